"""Finding points of a part: any at all, or many spread evenly over it."""

import math

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.region.boundary import crossings, thresholds
from factorwise.core.region.discrete import discrete_settings
from factorwise.core.region.grids import grid
from factorwise.core.region.part import Part

_TRIALS = 4_000
_LEAST_ACCEPTANCE = 0.02
_CHAINS = 1_000
_SHRINKS = 8


def proposals(part: Part, count: int, rng: np.random.Generator) -> Points:
    """Points spread evenly over a set that holds the part, and keeping its linear equalities."""
    points = part.low + part.span * rng.random((count, len(part.columns)))
    for column, factor in enumerate(part.study.factors):
        if factor.discrete_settings:
            points[:, column] = rng.choice(factor.discrete_settings, count)
    mixture = list(part.study.mixture_indices)
    room = part.study.mixture_total - part.low[mixture].sum()
    if mixture and len(part.linear.b_equal) == 1 and room > 0:
        log_simplex = (len(mixture) - 1) * math.log(room) - math.lgamma(len(mixture))
        if log_simplex < np.log(np.sort(part.span[mixture])[:-1]).sum():
            points[:, mixture] = part.low[mixture] + room * rng.dirichlet(np.ones(len(mixture)), count)
    return part.solved(points)


def some_points(part: Part) -> Points:
    """Points of the part, by ever more thorough means; none if it seems to be empty.

    That verdict is exact for linear constraints, and the result of a search for the others.
    """
    rng = np.random.default_rng(0)
    trials = proposals(part, _TRIALS, rng)
    if (inside := part.contains(trials)).any():
        return trials[inside]
    if not part.is_continuous.any():
        points, is_complete = discrete_settings(part)
        if is_complete or len(points):
            return points
    if part.slices:
        trials = np.vstack([trials, _between_vertices(part, trials, rng)])
    elif len(part.tied) and part.has_all_vertices:
        return trials[:0]
    levels = [
        factor.discrete_settings or [low, (low + high) / 2, high, *thresholds(part, column)]
        for column, (factor, low, high) in enumerate(
            zip(part.study.factors, part.low, part.high, strict=True)
        )
    ]
    partners = part.solved(np.where(part.is_continuous, rng.permutation(trials), trials))
    trials = np.vstack([trials, part.solved(grid(levels, 5 * _TRIALS)), crossings(part, trials, partners)])
    if not (inside := part.contains(trials)).any():
        trials = _evolved(part, trials, rng)
        inside = part.contains(trials)
    return trials[inside]


def _between_vertices(part: Part, trials: Points, rng: np.random.Generator) -> Points:
    """Trials whose factors in linear conditions are moved onto vertices and between them."""
    share = max(len(trials) // len(part.slices) // 2, 1)
    found = []
    for point, polytope in part.slices:
        corners = polytope.vertices[rng.integers(len(polytope.vertices), size=(share, len(part.tied) + 1))]
        blends = np.einsum("nv,nvk->nk", rng.dirichlet(np.ones(corners.shape[1]), share), corners)
        found.append(part.placed(point, np.vstack([blends, corners[:, 0]])))
    placed = np.vstack(found)
    return np.where(part.in_planes, placed, trials[: len(placed)])


def _evolved(part: Part, trials: Points, rng: np.random.Generator) -> Points:
    """Differential evolution (Storn and Price 1997) towards the least violation."""

    def cost(points: Points) -> Floats:
        outside = np.maximum(part.low - points, points - part.high).clip(min=0) / part.span
        return np.asarray(part.violation(points) + outside.sum(axis=1))

    population = trials[np.argsort(cost(trials))[:200]]
    costs = cost(population)
    for _ in range(300):
        if not costs.min():
            break
        step = rng.uniform(0.2, 0.9, (len(population), 1)) * (rng.permutation(population) - population)
        leaders = population[rng.choice(np.argsort(costs)[:20], len(population))]
        moved = np.where(part.is_continuous, leaders + step, leaders)
        moved = np.where(
            rng.random(moved.shape) < 0.5 / moved.shape[1], proposals(part, len(moved), rng), moved
        )
        moved = part.solved(moved.clip(part.low, part.high))
        better = (moved_costs := cost(moved)) <= costs
        population[better], costs[better] = moved[better], moved_costs[better]
    return population


def sample_part(part: Part, count: int, rng: np.random.Generator) -> Points:
    """Uniform points: by rejection, or by hit-and-run (Smith 1984) where few trials would be kept."""
    found: list[Points] = []
    while not found or sum(map(len, found)) < count:
        trials = proposals(part, max(_TRIALS, min(count, 50_000)), rng)
        found.append(trials[part.contains(trials)])
        if len(found) == 1 and len(found[0]) < min(count + 1, _LEAST_ACCEPTANCE * len(trials)):
            if not part.is_continuous.any() and len(listed := discrete_settings(part)[0]):
                return listed[rng.integers(len(listed), size=count)]
            return _walked(part, np.vstack([found[0], some_points(part)]), count, rng)
    return np.vstack(found)[:count]


def _walked(part: Part, starts: Points, count: int, rng: np.random.Generator) -> Points:
    points = starts[rng.integers(len(starts), size=min(max(count, 1), _CHAINS))]
    size = len(part.columns)
    found: list[Points] = []
    while not found or len(found) * len(points) < count:
        for _ in range(size + 2 if found else 10 * size + 30):
            points = _hit_and_run(part, points, rng)
            if not part.is_continuous.all():
                redrawn = ~part.is_continuous & (rng.random(points.shape) < 2 / (size + 2))
                moved = part.solved(np.where(redrawn, proposals(part, len(points), rng), points))
                points = np.where(part.contains(moved)[:, None], moved, points)
        found.append(points)
    return np.vstack(found)[:count]


def _hit_and_run(part: Part, points: Points, rng: np.random.Generator) -> Points:
    moves = rng.normal(size=points.shape) * part.span * part.is_continuous
    if part.slices:
        # Differences of vertices stay within a flat polytope and run along a thin one.
        vertices = part.slices[rng.integers(len(part.slices))][1].vertices
        ends = vertices[rng.integers(len(vertices), size=(2, len(points)))]
        moves[:, part.tied] = (ends[0] - ends[1]) * part.span[part.tied]
    rates = np.hstack([moves, -moves, moves @ part.linear.a.T])
    slack = np.hstack([part.high - points, points - part.low, part.linear.b - points @ part.linear.a.T])
    noise = 1e-10 * np.concatenate([part.span, part.span, np.abs(part.linear.a) @ part.span])
    steps = slack.clip(min=0) / np.maximum(np.abs(rates), noise)
    ahead = steps.min(axis=1, where=rates > noise, initial=1e3)
    behind = -steps.min(axis=1, where=rates < -noise, initial=1e3)
    points, waiting = points.copy(), np.arange(len(points))
    for _ in range(_SHRINKS if part.rules else 1):
        step = behind + (ahead - behind) * rng.random(len(waiting))
        moved = points[waiting] + step[:, None] * moves[waiting]
        inside = part.contains(moved)
        points[waiting[inside]] = moved[inside]
        behind, ahead = np.where(step < 0, step, behind)[~inside], np.where(step > 0, step, ahead)[~inside]
        waiting = waiting[~inside]
    return points
