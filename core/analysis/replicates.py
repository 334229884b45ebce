"""Runs with equal settings: the pure error that they show, and the lack of fit beyond it."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.estimate import FTest
from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.least_squares import beyond, span
from factorwise.core.analysis.strata import rotated
from factorwise.core.analysis.system import System
from factorwise.core.arrays import Floats, Ints, Points


@dataclass(frozen=True, eq=False)
class Replicates:
    """`setting` numbers each run's settings in order of appearance; `deviations` are from their mean.

    `squares` and `df` are the pure error of the values. That behind `lack_of_fit`, `error_squares`, also
    counts slopes. The test's `df` is zero where the model has a parameter for every setting.
    """

    setting: Ints
    deviations: Floats
    squares: float
    df: int
    error_squares: float
    lack_of_fit: FTest


def analyse_replicates(fit: Fit, system: System, raw: Floats) -> Replicates:
    """`raw` are the residuals of the values."""
    found, runs = fit.estimate, len(fit.sample)
    cell = _cells(fit, system)
    weights = found.weights[system.kind]
    deviations = _deviations(system.y * weights, cell)
    error, error_df = float(deviations @ deviations), len(cell) - int(cell.max()) - 1
    if fit.sample.group is not None and error_df:
        x = system.x[:, found.columns] * weights[:, None]
        rss, df = _within_groups(x, system.y * weights, fit.sample.group)
    elif fit.sample.further and found.residual_df:
        rss, df = found.variance * found.residual_df, found.residual_df
    else:
        rss, df = float(raw @ raw), found.residual_df if fit.sample.group is None else 0
    lack, lack_df = max(rss - error, 0.0), max(df - error_df, 0)
    can_test = lack_df > 0 and error > found.rounding**2
    f = lack / lack_df / (error / error_df) if can_test else np.nan
    own = deviations[:runs]
    return Replicates(
        cell[:runs],
        own,
        float(own @ own),
        runs - int(cell[:runs].max()) - 1,
        error,
        FTest(lack, lack_df, error_df, f),
    )


def _cells(fit: Fit, system: System) -> Ints:
    """Rows share a number if their kind, settings, block and whole plot are the same."""
    sample, model = fit.sample, fit.model
    counted = [
        at for at, factor in enumerate(model.factors) if factor.is_designed or at in model.used_factors
    ]
    points = np.vstack([sample.points, *(each.points for each in sample.further)])[:, counted]
    groups = np.zeros((len(points), 2))
    for column, numbers in enumerate((sample.block, sample.group)):
        groups[: len(sample), column] = 0 if numbers is None else numbers
    keys = np.column_stack([system.kind, groups, _comparable(points)])
    order = np.lexsort(keys.T)
    starts = np.concatenate([[True], np.diff(keys[order], axis=0).any(axis=1)])
    first = np.empty(len(keys), np.intp)
    first[order] = order[starts][starts.cumsum() - 1]
    return np.unique(first, return_inverse=True)[1]


def _comparable(points: Points) -> Floats:
    """Settings that differ by rounding alone become equal. An unknown setting equals no other."""
    low, high = np.fmin.reduce(points), np.fmax.reduce(points)
    shares = ((points - low) / np.where(high > low, high - low, 1)).round(10)
    return np.where(np.isnan(shares), 2 + np.arange(len(points))[:, None], shares)


def _deviations(values: Floats, cell: Ints) -> Floats:
    # Taking off each cell's first value keeps equal results exactly equal.
    shifted = values - values[np.unique(cell, return_index=True)[1]][cell]
    return shifted - (np.bincount(cell, shifted) / np.bincount(cell))[cell]


def _within_groups(x: Floats, y: Floats, group: Ints) -> tuple[float, int]:
    """The residuals with a free level per group, whose test is exact at any variance ratio."""
    rows, size = rotated(np.column_stack([x, y]), group)
    inside, y = rows[size == 0, :-1], rows[size == 0, -1]
    basis = span(inside[:, np.abs(inside).max(axis=0) > 1e-12 * np.abs(x).max(axis=0)])
    return float((beyond(basis, y) ** 2).sum()), len(y) - basis.shape[1]
