"""How likely the 5% test of each term is to find a real effect, and how much its variance is inflated."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from factorwise.core.arrays import Floats
from factorwise.core.evaluation.error_df import error_degrees
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.parameters import PlacedTerm, placed_terms
from factorwise.core.limits import MAX_DESIGNED_RUNS

TEST_LEVEL = 0.05
WANTED_POWER = 0.8
# Far past the point where the power is one; the distribution's series fails beyond it.
_MOST_NONCENTRALITY = 1e6


@dataclass(frozen=True)
class TermTest:
    """The F test of one term. `variance` is that of its coefficient in sigma², NaN if it has no estimate.

    `df_per_copy` is what a further copy of the design would add to `error_df`. `columns` has the
    test of each single column, for a term with qualitative factors.
    """

    label: str
    variance: float
    df: int
    error_df: float
    df_per_copy: float
    inflation: float
    is_whole_plot: bool = False
    is_intercept: bool = False
    columns: tuple["TermTest", ...] = ()


def power_of(tests: tuple[TermTest, ...], effect_size: float, copies: ArrayLike = 1.0) -> Floats:
    """A power per test, NaN where there is none. `copies` of the design may be a column of fractions."""
    figures = np.array([(test.variance, test.df, test.error_df, test.df_per_copy) for test in tests])
    variance, df, error_df, per_copy = figures.reshape(-1, 4).T
    times = np.asarray(copies, float)
    error_df = error_df + (times - 1) * per_copy
    error_df = np.where(error_df > 0.5, error_df, np.nan)
    noncentrality = np.minimum(times * effect_size**2 / variance, _MOST_NONCENTRALITY)
    critical = special.fdtri(df, error_df, 1 - TEST_LEVEL)
    missed = special.ncfdtr(df, error_df, noncentrality, critical)
    # Where the chance of a miss underflows, the distribution function gives NaN.
    return np.asarray(1 - np.where(np.isnan(missed) & (noncentrality > critical), 0.0, missed))


def lowest_power(tests: tuple[TermTest, ...], effect_size: float) -> float:
    """Of the terms other than the intercept. NaN if one of them cannot be tested."""
    terms = tuple(test for test in tests if not test.is_intercept)
    return float(power_of(terms, effect_size).min()) if terms else np.nan


def weakest_tests(tests: tuple[TermTest, ...]) -> tuple[TermTest, ...]:
    """The least precise test of each kind: the only ones that can have the lowest power."""
    by_variance = sorted(tests, key=lambda test: np.nan_to_num(test.variance, nan=np.inf))
    return tuple({(test.df, test.error_df, test.df_per_copy): test for test in by_variance}.values())


def runs_for_wanted_power(tests: tuple[TermTest, ...], effect_size: float, runs: int) -> int | None:
    """The fewest runs at which designs as efficient as this one give every test the wanted power."""

    weakest = weakest_tests(tests)

    def suffices(count: int) -> bool:
        return bool((power_of(weakest, effect_size, count / runs) >= WANTED_POWER).all())

    if not tests or not suffices(MAX_DESIGNED_RUNS):
        return None
    return bisect_left(range(MAX_DESIGNED_RUNS), True, lo=1, key=suffices)


def term_tests(information: Information) -> tuple[TermTest, ...]:
    placed = placed_terms(information.model)
    error_df = error_degrees(information, placed)
    estimable = information.estimable
    return tuple(
        _test(information, each, error_df[each.columns], bool(estimable[each.columns].all()))
        for each in placed
    )


def _test(information: Information, placed: PlacedTerm, error_df: Floats, is_estimable: bool) -> TermTest:
    covariance = information.covariance[placed.columns, placed.columns]
    in_sigmas = covariance / placed.owner.sigma**2 if is_estimable else covariance * np.nan
    is_whole_plot, per_copy = _stratum(information, placed)
    is_intercept = placed.columns.start == placed.intercept_column
    columns = zip(placed.column_labels, in_sigmas.diagonal().tolist(), error_df.tolist(), strict=True)
    return TermTest(
        label=placed.label,
        variance=_least_precise_contrast(in_sigmas, placed.levels),
        df=len(covariance),
        error_df=float(error_df.min()),
        df_per_copy=per_copy,
        inflation=_inflation(information, placed) if is_estimable and not is_intercept else np.nan,
        is_whole_plot=is_whole_plot,
        is_intercept=is_intercept,
        columns=tuple(
            TermTest(label, variance, 1, df, per_copy, np.nan)
            for label, variance, df in columns
            if placed.levels
        ),
    )


def _least_precise_contrast(covariance: Floats, levels: tuple[int, ...]) -> float:
    """The greatest variance of half the difference between two levels (of differences, for interactions).

    It gives the least power that a difference of two effect sizes can have, in whatever order the
    levels are listed. With two levels it is the coefficient's own variance.
    """
    if not levels:
        return float(covariance[0, 0])
    variances = covariance.reshape(*(count - 1 for count in levels * 2))
    for done in range(len(levels)):
        # The axes run: this and later factors' rows, their columns, the pairs of earlier factors.
        variances = np.moveaxis(variances, (0, len(levels) - done), (0, 1))
        for axis in (0, 1):
            variances = np.concatenate([-variances.sum(axis, keepdims=True), variances], axis)
        first, second = np.triu_indices(len(variances), 1)
        own = variances[first, first] + variances[second, second]
        variances = np.moveaxis(own - variances[first, second] - variances[second, first], 0, -1) / 4
    return float(variances.max())


def _inflation(information: Information, placed: PlacedTerm) -> float:
    """Fox and Monette's (1992) generalised variance inflation, per degree of freedom."""
    columns = information.whitened[:, placed.columns]
    if placed.intercept_column is not None:
        ones = information.whitened[:, placed.intercept_column]
        columns = columns - np.outer(ones, ones @ columns) / (ones @ ones)
    product = information.covariance[placed.columns, placed.columns] @ (columns.T @ columns)
    return float(np.exp(np.linalg.slogdet(product)[1] / len(product)))


def _stratum(information: Information, placed: PlacedTerm) -> tuple[bool, float]:
    """Whether a term changes between whole plots only, and the size of the stratum that tests it."""
    measured = sum(
        entry.first_column == placed.owner.first_column for entry in information.model.observations
    )
    count, plots = len(information.runs), information.runs.whole_plot
    if plots is None:
        return False, count * measured
    values = information.matrix[:, placed.columns].reshape(count, -1)
    firsts = np.unique(plots, return_index=True)[1]
    if np.allclose(values, values[firsts[plots]], rtol=1e-9, atol=0):
        return True, len(firsts) * measured
    return False, (count - len(firsts)) * measured
