"""How well the variance of a contrast is known: its degrees of freedom.

Contrasts are given as orthonormal `directions`, a column each, in the basis of the weighted fit.
"""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Freedom:
    """One error variance, with `df` degrees of freedom for every contrast."""

    df: float

    def each(self, directions: Floats) -> Floats:
        return np.full(directions.shape[1], self.df)

    def joint(self, directions: Floats) -> tuple[float, float]:
        """The denominator's degrees of freedom in an F test of all directions, and the factor on F."""
        return float(self.each(directions).min()), 1.0


@dataclass(frozen=True, eq=False)
class OneStratum(Freedom):
    """The residuals tell only σ²(1 + ratio · size). Contrasts with another variance have no test."""

    size: float
    sizes: Floats

    def each(self, directions: Floats) -> Floats:
        own = (directions * (self.sizes @ directions)).sum(axis=0)
        return np.where(np.abs(own - self.size) < 1e-7, self.df, np.nan)


@dataclass(frozen=True, eq=False)
class KenwardRoger(Freedom):
    """Kenward and Roger (1997) with the expected information. In this basis their Φ is the identity.

    `slopes` are their P, one per variance, `weights` their W, and `inflation` the adjusted Φ.
    """

    slopes: Floats
    weights: Floats
    inflation: Floats

    def each(self, directions: Floats) -> Floats:
        traces = (directions * (self.slopes @ directions)).sum(axis=1)
        return np.asarray(2 / np.maximum((traces * (self.weights @ traces)).sum(axis=0), 1e-300))

    def joint(self, directions: Floats) -> tuple[float, float]:
        q = directions.shape[1]
        inner = directions.T @ self.slopes @ directions
        traces = np.trace(inner, axis1=1, axis2=2)
        a1, a2 = traces @ self.weights @ traces, np.einsum("ij,iab,jab", self.weights, inner, inner)
        # Where all directions lie in one stratum this is exact, and the general formula may be 0/0.
        simple = float(2 * q / a2), 1.0
        if a1 > q * a2 * (1 - 1e-9):
            return simple
        with np.errstate(all="ignore"):
            b = (a1 + 6 * a2) / (2 * q)
            g = ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2)
            c1, c2, c3 = np.array([g, q - g, q + 2 - g]) / (3 * q + 2 * (1 - g))
            rho = ((1 - a2 / q) / (1 - c2 * b)) ** 2 * (1 + c1 * b) / (1 - c3 * b) / q
            df = 4 + (q + 2) / (q * rho - 1)
            factor = df * (1 - a2 / q) / (df - 2)
        # The formula matches moments that an F distribution with few degrees of freedom does not have.
        return (float(df), float(factor)) if 2 < df < np.inf and factor > 0 and simple[0] > 2 else simple


def kenward_roger(basis: Floats, size: Floats, count: Floats, ratio: float, df: float) -> KenwardRoger:
    """`basis` spans the weighted model matrix; `size` and `count` describe its rows, as in `Strata`."""
    shares = np.stack([size * (1 + ratio), np.ones(len(size))]) / (1 + ratio * size)
    weighted = shares[:, :, None] * basis
    slopes = basis.T @ weighted
    outside = weighted - basis @ slopes
    leverage = (basis**2).sum(axis=1)
    diagonal_part = (shares * (count - 2 * leverage)) @ shares.T
    information = (diagonal_part + np.einsum("iab,jab->ij", slopes, slopes)) / 2
    weights = np.linalg.pinv(information, hermitian=True)
    bias = sum(weights[i, j] * outside[i].T @ outside[j] for i in range(2) for j in range(2))
    return KenwardRoger(df, slopes, weights, np.eye(basis.shape[1]) + 2 * bias)
