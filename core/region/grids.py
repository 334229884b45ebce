"""Crossing lists of settings, and keeping their numbers tidy."""

import math
from collections.abc import Sequence

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.study.study import Study


def crossed_indices(sizes: Sequence[int], most: int | None = None) -> Ints:
    """Every combination of indices, the first changing fastest; past `most`, a seeded sample of them."""
    count = math.prod(sizes)
    rng = np.random.default_rng(0)
    if most is not None and count > max(most, 2**60):
        return rng.integers(sizes, size=(most, len(sizes)), dtype=np.intp)
    numbers = np.arange(count) if most is None or count <= most else np.sort(rng.choice(count, most, False))
    strides = np.cumprod([1, *sizes])[:-1]
    return np.asarray(numbers[:, None] // strides % np.array(sizes, np.intp), np.intp)


def crossed(lists: Sequence[tuple[Ints, Points]], most: int | None = None) -> Points:
    """Every combination of a row from each list; a list comes with the columns that it fills."""
    picks = crossed_indices([len(rows) for _, rows in lists], most)
    points = np.empty((len(picks), sum(len(columns) for columns, _ in lists)))
    for (columns, rows), pick in zip(lists, picks.T, strict=True):
        points[:, columns] = rows[pick]
    return points


def grid(levels: Sequence[Sequence[float] | Floats], most: int | None = None) -> Points:
    return crossed([(np.array([at]), np.array(each, float)[:, None]) for at, each in enumerate(levels)], most)


def distinct(points: Points, study: Study) -> Points:
    """The first of each set of points that differ only by rounding error."""
    low, high = study.bounds
    is_continuous = np.array([not factor.discrete_settings for factor in study.factors])
    # The odd multiplier keeps the fractions that designs favour away from the rounding boundaries.
    keys = np.where(
        is_continuous, np.rint((points - low) / np.where(high > low, high - low, 1) * 999_999_937.3), points
    )
    rows = np.ascontiguousarray(np.nan_to_num(keys) + 0.0).view(f"V{8 * points.shape[1]}").ravel()
    return points[np.sort(np.unique(rows, return_index=True)[1])]


def tidy(points: Points, study: Study) -> Points:
    """Short decimals in place of values that miss them by rounding error, such as 24.000000000000004."""
    result = points.copy()
    for column, factor in enumerate(study.factors):
        if factor.is_designed and not factor.discrete_settings:
            low, high = study.range_of(factor)
            values = points[:, column]
            noise = 1e-13 * (high - low) + 1e-15 * max(abs(low), abs(high))
            for short in (values.round(9 - math.ceil(math.log10(high - low))), low, high):
                result[:, column] = np.where(np.abs(short - values) <= noise, short, result[:, column])
    return result + 0.0
