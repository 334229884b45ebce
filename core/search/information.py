"""A design's inverse information matrix, and what adding and removing runs does to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints

# A change that leaves less than this share of the determinant counts as making the design singular.
LEAST_RATIO = 1e-7
_LEAST_PIVOT = 1e-11
_UPDATES_BEFORE_REFACTORING = 40
_SMALL_MATRIX = 40


@dataclass(frozen=True, eq=False)
class Information:
    """`rows` is runs × observations × columns, and `ids` are equal for runs at the same point.

    `inverse` is that of `prior` + X'X. A singular design has a `log_det` of minus infinity.
    """

    prior: Floats
    rows: Floats
    ids: Ints
    inverse: Floats
    log_det: float
    updates: int = 0

    @property
    def is_singular(self) -> bool:
        return bool(self.log_det == -np.inf)

    def variances(self, rows: Floats) -> Floats:
        """d(x) = tr F'M⁻¹F for each of points × observations × columns."""
        return quadratic_forms(rows, self.inverse)

    def exchange(self, runs: Ints, rows: Floats, ids: Ints) -> "Changes":
        """Alternatives, one per row of `runs`, in each of which those runs give way to new ones."""
        signs = np.repeat([1.0, -1.0], runs.shape[1])
        both = np.concatenate([rows, self.rows[runs]], axis=1)
        return Changes(self, both, np.hstack([ids, self.ids[runs]]), signs)

    def exchanged(self, runs: Ints, rows: Floats, ids: Ints) -> "Information":
        all_rows, all_ids = self.rows.copy(), self.ids.copy()
        all_rows[runs], all_ids[runs] = rows, ids
        return self.after(self.exchange(runs[None], rows[None], ids[None]), all_rows, all_ids)

    def after(self, change: "Changes", rows: Floats, ids: Ints) -> "Information":
        """The design of these rows, one change away. Updates drift, so now and then it is refactored."""
        is_due = self.updates >= _UPDATES_BEFORE_REFACTORING or len(self.prior) <= _SMALL_MATRIX
        if is_due or not 1e-3 < change.ratios[0] < 1e3:
            return factorised(self.prior, rows, ids)
        log_det = self.log_det + float(np.log(change.ratios[0]))
        return Information(self.prior, rows, ids, change.inverses[0], log_det, self.updates + 1)


def factorised(prior: Floats, rows: Floats, ids: Ints) -> Information:
    flat = rows.reshape(-1, rows.shape[-1])
    matrix = prior + flat.T @ flat
    try:
        pivots = np.linalg.cholesky(matrix).diagonal() ** 2
        inverse = inverted(matrix)
    except np.linalg.LinAlgError:
        return Information(prior, rows, ids, np.zeros_like(matrix), -np.inf)
    # The search's columns have a size near one, so a column of rounding errors is caught as well.
    inflation = np.abs(inverse.diagonal()) * np.maximum(matrix.diagonal(), 1.0)
    if inflation.max() * _LEAST_PIVOT > 1:
        return Information(prior, rows, ids, np.zeros_like(matrix), -np.inf)
    return Information(prior, rows, ids, inverse, float(np.log(pivots).sum()))


def inverted(matrix: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrix), float)


def quadratic_forms(rows: Floats, matrix: Floats) -> Floats:
    flat = rows.reshape(len(rows), -1)
    return np.asarray(np.einsum("ij,ij->i", times(rows, matrix).reshape(flat.shape), flat))


def times(rows: Floats, matrix: Floats) -> Floats:
    """`rows @ matrix` in one BLAS call, however many leading axes the rows have."""
    return (rows.reshape(-1, rows.shape[-1]) @ matrix).reshape(*rows.shape[:-1], matrix.shape[1])


@dataclass(frozen=True, eq=False)
class Changes:
    """Alternative changes M + U'SU of one design, by the Woodbury identity.

    `rows` is alternatives × runs × observations × columns. `signs` is 1 for a run that is added and
    -1 for one that is removed.
    """

    design: Information
    rows: Floats
    ids: Ints
    signs: Floats

    @cached_property
    def pulled(self) -> Floats:
        """U M⁻¹."""
        return times(self._flat, self.design.inverse)

    @cached_property
    def ratios(self) -> Floats:
        """The new determinant over the old: det S · det(S + U M⁻¹ U')."""
        return np.asarray(np.linalg.det(self._core) * self._row_signs.prod())

    @cached_property
    def is_regular(self) -> Flags:
        return self.ratios > LEAST_RATIO

    @cached_property
    def pushed(self) -> Floats:
        """(S + U M⁻¹ U')⁻¹ U M⁻¹, so that the new inverse is M⁻¹ - pulled' pushed."""
        core = np.where(self.is_regular[:, None, None], self._core, np.diag(self._row_signs))
        return np.asarray(np.linalg.inv(core) @ self.pulled)

    @property
    def inverses(self) -> Floats:
        return self.design.inverse - self.pulled.mT @ self.pushed

    @cached_property
    def _flat(self) -> Floats:
        return self.rows.reshape(len(self.rows), -1, self.rows.shape[-1])

    @cached_property
    def _row_signs(self) -> Floats:
        return np.repeat(self.signs, self.rows.shape[2])

    @cached_property
    def _core(self) -> Floats:
        return self.pulled @ self._flat.mT + np.diag(self._row_signs)
