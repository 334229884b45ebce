"""Rounding to the factors' precision without leaving the region."""

from decimal import Decimal

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.region.grids import tidy
from factorwise.core.region.part import Part
from factorwise.core.study.study import Study

_CHUNK = 2_000_000
_MOST_PAIRED = 20_000_000


def precisions(study: Study) -> Floats:
    """The step of each factor that is rounded, and zero for the others."""
    return np.array(
        [(f.precision or 0.0) * (f.is_designed and not f.discrete_settings) for f in study.factors]
    )


def to_precision(points: Points, study: Study) -> Points:
    """The nearest multiples. A setting within its factor's range stays within it."""
    result = points.copy()
    low, high = study.bounds
    steps = precisions(study)
    for column in np.flatnonzero(steps):
        step = float(steps[column])
        multiples = points[..., column] / step
        first, last = low[column] / step - 1e-9, high[column] / step + 1e-9
        nearest = np.floor(multiples + 0.5 + 1e-9)
        inside = (multiples >= first) & (multiples <= last)
        nearest = np.where(inside, nearest.clip(np.ceil(first), np.floor(last)), nearest)
        decimals = -int(Decimal(repr(step)).as_tuple().exponent)
        result[..., column] = (nearest * step).round(max(decimals, 0)) + 0.0
    return result


def repaired(part: Part, points: Points) -> Points:
    """Rounded points, moved step by step until they are in the part again. A few may fail to get there.

    For a mixture of one precision this is the method of largest remainders.
    """
    current = to_precision(points.clip(part.low, part.high), part.study)
    size = len(part.columns)
    waiting = np.flatnonzero(part.violation(current) > 0)
    pair_budget = _MOST_PAIRED
    for turn in range(2 * size + 10):
        if not len(waiting):
            break
        before = part.violation(current[waiting])
        for rows in np.array_split(waiting, 1 + len(waiting) * 6 * size**2 // _CHUNK):
            moves = _moves(part, current[rows], leaps=turn > size // 2)
            current[rows] = _best(part, current[rows, None] + moves, points[rows])
        stuck = waiting[part.violation(current[waiting]) >= before] if turn > size // 2 else waiting[:0]
        for row in stuck:
            moves = _moves(part, current[[row]], leaps=True)[0]
            if (pair_budget := pair_budget - max(len(moves) ** 2 * size, 20_000)) > 0:
                pairs = (moves[:, None] + moves).reshape(1, -1, size)
                current[row] = _best(part, current[row] + pairs, points[[row]])[0]
        after = part.violation(current[waiting])
        waiting = waiting[(after > 0) & ((after < before) | (turn <= size // 2))]
    return tidy(current, part.study)


def _moves(part: Part, points: Points, *, leaps: bool) -> Floats:
    """Per point: no move, a step up and down in each factor, and moves onto the most broken plane."""
    steps = precisions(part.study)
    strides = np.where(steps > 0, steps, part.span * (0.03 if leaps else 0.002))
    lengths = [
        np.broadcast_to(strides * times, points.shape) for times in (1, -1, 2, -2)[: 4 if leaps else 2]
    ]
    if part.planes and (leaps or not steps[part.is_continuous].all()):
        worst = np.argmax([plane.violation(points) for plane in part.planes], axis=0)
        gaps = np.array([plane.gap(points) + plane.margin for plane in part.planes])
        slopes = np.array([plane.slopes for plane in part.planes])[worst]
        onto = -gaps[worst, np.arange(len(points)), None] / np.where(slopes != 0, slopes, np.inf)
        lengths.append(onto * (leaps | (steps == 0)))
    axes = np.eye(len(steps))[part.is_continuous]
    return np.hstack([np.zeros_like(points)[:, None], *(length[:, None] * axes for length in lengths)])


def _best(part: Part, trials: Floats, targets: Points) -> Points:
    """Of each point's trials, the nearest to its target among those that break the constraints least."""
    trials = to_precision(trials.clip(part.low, part.high), part.study)
    violations = part.violation(trials.reshape(-1, trials.shape[2])).reshape(trials.shape[:2])
    unit = np.where(precisions(part.study) > 0, precisions(part.study), part.span)
    distances = (((trials - targets[:, None]) / unit) ** 2).sum(axis=2).round(9)
    distances[violations > violations.min(axis=1, keepdims=True) * (1 + 1e-6)] = np.inf
    return np.asarray(trials[np.arange(len(trials)), distances.argmin(axis=1)])


def settable(part: Part, points: Points) -> Points:
    """Those of the points that can be rounded within the part, rounded."""
    points = repaired(part, points) if precisions(part.study).any() else tidy(points, part.study)
    return points[part.contains(points)]
