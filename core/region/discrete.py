"""The allowed combinations of levels in a part whose factors all have a list of them."""

import numpy as np

from factorwise.core.arrays import Points
from factorwise.core.region.part import Part

_MOST_SETTINGS = 200_000
_MOST_ENTRIES = 4_000_000


def discrete_settings(part: Part) -> tuple[Points, bool]:
    """The combinations, and whether they are all of them or, of very many, a seeded sample.

    Factors are set one by one, and a beginning is dropped once no ending can keep the linear
    constraints, so that a few allowed combinations among millions are all found.
    """
    linear = part.linear
    rows = np.vstack([linear.a, linear.a_equal, -linear.a_equal])
    limits = np.concatenate([linear.b, linear.b_equal, -linear.b_equal]) + 1e-9 * np.abs(rows) @ part.span
    least = np.minimum(rows * part.low, rows * part.high)
    rng = np.random.default_rng(0)
    most = min(_MOST_SETTINGS, _MOST_ENTRIES // len(part.columns))
    points, is_complete = np.empty((1, 0)), True
    for count, factor in enumerate(part.study.factors, 1):
        levels = factor.discrete_settings
        points = np.column_stack([np.tile(points, (len(levels), 1)), np.repeat(levels, len(points))])
        points = points[(points @ rows[:, :count].T + least[:, count:].sum(axis=1) <= limits).all(axis=1)]
        if len(points) > most:
            points, is_complete = points[np.sort(rng.choice(len(points), most, replace=False))], False
    return points[part.contains(points)], is_complete
