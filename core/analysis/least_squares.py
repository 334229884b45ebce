"""Least squares by QR with iterative refinement (Björck 1967; Nagtegaal 3.4)."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats

# A column is dependent if less than this share of its length is new.
DEPENDENCE = 1e-10
_EPSILON = float(np.finfo(float).eps)
_MOST_REFINEMENTS = 5


@dataclass(frozen=True, eq=False)
class Solution:
    """`basis` = X `root` has orthonormal columns, so `root` `root`' is (X'X)⁻¹.

    `rounding` is the length that rounding errors alone can give the residuals.
    """

    coefficients: Floats
    residuals: Floats
    basis: Floats
    root: Floats
    rounding: float

    @property
    def rss(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def is_exact(self) -> bool:
        return self.rss <= self.rounding**2

    @property
    def leverage(self) -> Floats:
        return np.asarray((self.basis**2).sum(axis=1))


def least_squares(x: Floats, y: Floats) -> Solution:
    """Minimise |y - Xb|. The columns must be independent: see `independent_columns`."""
    scale = _column_scales(x)
    x = x / scale
    q, r = np.linalg.qr(x)
    coefficients, residuals = _refined(x, y, q, r)
    rounding = 16 * _EPSILON * float(np.linalg.norm(np.abs(y) + np.abs(x) @ np.abs(coefficients)))
    return Solution(coefficients / scale, residuals, q, np.linalg.inv(r) / scale[:, None], rounding)


def independent_columns(x: Floats) -> Flags:
    """Which columns add something to those before them."""
    r = np.asarray(np.linalg.qr(x / _column_scales(x), mode="r"))
    least = DEPENDENCE * np.linalg.norm(r, axis=0)
    if len(r) == x.shape[1] and (np.abs(np.diagonal(r)) > least).all():
        return np.ones(x.shape[1], bool)
    kept, basis, rank = np.zeros(x.shape[1], bool), np.zeros((len(r), len(r))), 0
    for index, column in enumerate(r.T):
        new = beyond(basis[:rank].T, column)
        if rank < len(r) and (length := np.linalg.norm(new)) > least[index]:
            kept[index], basis[rank] = True, new / length
            rank += 1
    return kept


def beyond(basis: Floats, columns: Floats) -> Floats:
    """The part of `columns` outside the span of an orthonormal basis; exactly zero if it is only rounding."""
    rest = columns - basis @ (basis.T @ columns)
    rest -= basis @ (basis.T @ rest)
    is_new = np.abs(rest).max(axis=0, initial=0) > DEPENDENCE / 100 * np.abs(columns).max(axis=0, initial=0)
    return np.asarray(rest * is_new)


def span(x: Floats) -> Floats:
    """An orthonormal basis of the columns, which may be dependent."""
    return np.asarray(np.linalg.qr(x[:, independent_columns(x)])[0], float)


def _column_scales(x: Floats) -> Floats:
    """Powers of two, so that dividing by them rounds nothing."""
    return np.asarray(np.ldexp(1.0, np.frexp(np.abs(x).max(axis=0, initial=0))[1]))


def _refined(x: Floats, y: Floats, q: Floats, r: Floats) -> tuple[Floats, Floats]:
    """Correct b and e together in e + Xb = y, X'e = 0, with the defects taken in extended precision."""
    coefficients = np.linalg.solve(r, q.T @ y)
    residuals = y - x @ coefficients
    wide, last = x.astype(np.longdouble), np.inf
    for _ in range(_MOST_REFINEMENTS):
        defect = (y - wide @ coefficients - residuals).astype(float)
        inside = q.T @ defect + np.linalg.solve(r.T, (residuals @ wide).astype(float))
        step = np.linalg.solve(r, inside)
        coefficients, residuals = coefficients + step, residuals + defect - q @ inside
        size = float(np.linalg.norm(step))
        if size <= 8 * _EPSILON * np.linalg.norm(coefficients) or size >= last / 8:
            break
        last = size
    return np.asarray(coefficients, float), np.asarray(residuals, float)
