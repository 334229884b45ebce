"""Coefficients and their tests by ordinary, weighted or generalised least squares."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc, fdtrc

from factorwise.core.analysis.freedom import Freedom, KenwardRoger, OneStratum, kenward_roger
from factorwise.core.analysis.least_squares import Solution, least_squares
from factorwise.core.analysis.strata import Strata
from factorwise.core.analysis.variance_ratio import error_contrasts, likeliest_ratio
from factorwise.core.arrays import Floats, Ints
from factorwise.core.study.analysis_settings import AnalysisSettings

_MOST_REWEIGHTINGS = 100


@dataclass(frozen=True)
class FTest:
    """`squares` is the weighted sum of squares that the tested parameters explain."""

    squares: float
    df: int
    error_df: float
    f: float

    @property
    def p(self) -> float:
        if self.error_df == np.inf:
            return float(chdtrc(self.df, self.f * self.df))
        return float(fdtrc(self.df, self.error_df, self.f))


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """The coefficients of the system's `columns`; `variance` · `root` `root`' is their plain covariance.

    `ratio` is the group variance over `variance`. `weights` multiply each kind of row. `rounding` is
    the length of residuals that means nothing. `variance` is NaN if nothing is left to estimate it.
    """

    columns: Ints
    coefficients: Floats
    root: Floats
    variance: float
    residual_df: int
    freedom: Freedom
    rounding: float = 0.0
    ratio: float = 0.0
    weights: Floats = field(default_factory=lambda: np.ones(1))
    has_settled: bool = True

    @property
    def is_exact(self) -> bool:
        return self.variance == 0

    @property
    def spread(self) -> Floats:
        """A factor of the covariance, adjusted for estimated variances: covariance = spread spread'."""
        root = self.root
        if isinstance(self.freedom, KenwardRoger):
            root = root @ np.linalg.cholesky(self.freedom.inflation)
        return np.asarray(root * np.sqrt(self.variance))

    def degrees_of_freedom(self, rows: Floats) -> Floats:
        directions = (rows @ self.root).T
        lengths = np.linalg.norm(directions, axis=0)
        is_zero = lengths == 0
        return np.where(is_zero, self.freedom.df, self.freedom.each(directions / (lengths + is_zero)))

    def test(self, rows: Floats) -> FTest:
        """Wald's test that these combinations are all zero. In an exact fit F is zero or infinite."""
        directions, triangle = np.linalg.qr((rows @ self.root).T)
        scores = np.linalg.solve(triangle.T, rows @ self.coefficients)
        squares = adjusted = float(scores @ scores)
        if isinstance(self.freedom, KenwardRoger):
            inflation = directions.T @ self.freedom.inflation @ directions
            adjusted = float(scores @ np.linalg.solve(inflation, scores))
        df, factor = self.freedom.joint(directions)
        if self.is_exact:
            return FTest(squares, len(rows), df, np.inf if squares > self.rounding**2 else 0.0)
        f = np.nan if np.isnan(df) else factor * adjusted / len(rows) / self.variance
        return FTest(squares, len(rows), df, float(f))

    def test_columns(self, columns: Ints) -> FTest:
        """The test of those of the system's columns that were fitted."""
        rows = 1.0 * (columns[:, None] == self.columns)
        rows = rows[rows.any(axis=1)]
        return self.test(rows) if len(rows) else FTest(0.0, 0, np.nan, np.nan)


def estimate(strata: Strata, columns: Ints, settings: AnalysisSettings) -> Estimate:
    """Fit independent columns. Unknown sigmas of slopes are found by reweighting (Nagtegaal 3.3.2)."""
    unknown = np.isnan(strata.sigmas)
    start = float(np.linalg.norm(strata.y)) / np.sqrt(strata.observations) or 1.0
    sigmas = np.where(unknown, start, strata.sigmas)
    for _ in range(_MOST_REWEIGHTINGS):
        found, solution = _weighted(strata, columns, sigmas[0] / sigmas, settings)
        if len(sigmas) == 1 or not unknown.any() or found.is_exact or not found.residual_df:
            return found
        # Each kind of measurement loses the degrees of freedom that it gives to the fit.
        df = np.bincount(strata.kind, strata.count - solution.leverage)
        squares = np.bincount(strata.kind, solution.residuals**2)
        renewed = np.sqrt(squares / np.maximum(df, 1e-9)) / found.weights
        renewed = np.where(unknown & (df > 1e-6), np.maximum(renewed, 1e-7 * renewed.max()), sigmas)
        if np.allclose(renewed, sigmas, rtol=1e-7, atol=0):
            return found
        sigmas = renewed
    return replace(found, has_settled=False)


def _weighted(
    strata: Strata, columns: Ints, weights: Floats, settings: AnalysisSettings
) -> tuple[Estimate, Solution]:
    x, y = strata.x[:, columns] * weights[strata.kind, None], strata.y * weights[strata.kind]
    size, df = strata.size, strata.observations - len(columns)
    solution = least_squares(x, y)
    ratio, freedom, divisor = _variance_structure(strata, solution, settings)
    is_exact = solution.is_exact
    if ratio:
        deviation = np.sqrt(1 + ratio * size)
        solution = least_squares(x / deviation[:, None], y / deviation)
    if size.any() and settings.variance_ratio is None and ratio is not None:
        freedom = kenward_roger(solution.basis, size, strata.count, ratio, df)
    variance = np.nan if not df else 0.0 if is_exact else solution.rss / divisor
    if not df and not np.isnan(strata.sigmas).any() and ratio is not None:
        variance, freedom = strata.sigmas[0] ** 2, Freedom(np.inf)
    is_crumb = np.abs(solution.coefficients) <= solution.rounding * np.linalg.norm(solution.root, axis=1) / 4
    found = Estimate(
        columns=columns,
        coefficients=np.where(is_crumb, 0.0, solution.coefficients) if is_exact else solution.coefficients,
        root=solution.root,
        variance=float(variance),
        residual_df=df,
        freedom=freedom,
        rounding=solution.rounding,
        ratio=ratio or 0.0,
        weights=weights,
    )
    return found, solution


def _variance_structure(
    strata: Strata, unweighted: Solution, settings: AnalysisSettings
) -> tuple[float | None, Freedom, int]:
    """The variance ratio (None if the runs cannot tell it), the tests' freedom, and the divisor of RSS."""
    size, df = strata.size, strata.observations - len(unweighted.coefficients)
    plain = Freedom(df or np.nan)
    if not size.any():
        return 0.0, plain, df
    if settings.variance_ratio is not None or not df or unweighted.is_exact:
        return settings.variance_ratio, plain, df
    contrasts = error_contrasts(unweighted.basis, unweighted.residuals, size, strata.count)
    if (common := contrasts.common_size) is not None:
        return None, OneStratum(df, common, unweighted.basis.T @ (size[:, None] * unweighted.basis)), df
    if settings.likelihood == "ml":
        return likeliest_ratio(contrasts, size, strata.count), plain, strata.observations
    return likeliest_ratio(contrasts, contrasts.size, contrasts.count), plain, df
