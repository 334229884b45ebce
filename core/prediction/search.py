"""Finds the settings with the greatest merit, from many starts.

Good points of a seeded sample climb side by side by random steps, which need no slopes and cross
the gaps that logical constraints leave. The best are polished, and each neighbouring level is
tried with the other settings polished again. Precision comes last, by the same steps on its grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.prediction.aim import Aim
from factorwise.core.prediction.polish import polished
from factorwise.core.prediction.space import Space

# Points count as the same unless some factor differs by this share of its range.
_START_DISTANCE = 0.25
_SOLUTION_DISTANCE = 0.1
_STEPS_PER_ROUND = 24
_MOST_ROUNDS = 70
_MOST_HOPS = 6


@dataclass(frozen=True)
class Effort:
    """How many starts climb, how many points each stage polishes, and how many grid points are tried."""

    climbs: int
    polishes: int
    grid: int


THOROUGH = Effort(40, 8, 60_000)
BRIEF = Effort(20, 3, 3_000)


def best_points(space: Space, aim: Aim, effort: Effort = BRIEF, hints: Sequence[Points] = ()) -> Points:
    """Distinct local optima, the best first, whatever the precision. `hints` are further starts."""
    rng = np.random.default_rng(space.seed)
    pool = np.vstack([*(points[space.contains(points)] for points in hints), space.samples])
    starts = _distinct(space, aim, pool, _START_DISTANCE, effort.climbs)
    climbed = _distinct(space, aim, _climbed(space, aim, starts, rng), _SOLUTION_DISTANCE, effort.polishes)
    # Climbers tend to end on one peak; starts that have not climbed find the lower peaks as well.
    others = starts[: effort.polishes] if effort is THOROUGH else starts[:1]
    return _finished(space, aim, np.vstack([climbed, others]), space.continuous, effort)


def settable_points(space: Space, aim: Aim, ideal: Points, effort: Effort = BRIEF) -> Points:
    """Distinct optima that keep every factor's precision; none if no such point was found."""
    if not space.steps.any():
        return ideal
    rng = np.random.default_rng(space.seed)
    good = _distinct(space, aim, space.samples, _SOLUTION_DISTANCE, effort.climbs)
    # Where a response meets its target, the best point of the grid can be several steps from the ideal.
    near = space.grid_near(ideal, effort.grid // 3, rng)
    pool = np.vstack([space.rounded(np.vstack([ideal, good])), space.grid(effort.grid), near])
    if not len(pool):
        return pool
    starts = _distinct(space, aim, pool, 0.0, effort.climbs)
    starts = np.vstack([starts, _distinct(space, aim, pool, _START_DISTANCE, effort.polishes)])
    climbed = _climbed(space, aim, starts, rng, on_grid=True)
    climbed = _distinct(space, aim, climbed, _SOLUTION_DISTANCE, effort.polishes)
    return _finished(space, aim, climbed, space.continuous & (space.steps == 0), effort)


def _climbed(
    space: Space, aim: Aim, starts: Points, rng: np.random.Generator, *, on_grid: bool = False
) -> Points:
    points, merits, rows = starts.copy(), aim.merit(starts), np.arange(len(starts))
    movable = int((space.span > 0).sum())
    for _ in range(min(8 + 2 * movable, _MOST_ROUNDS) * (1 + on_grid) if movable else 0):
        tried = space.stepped(np.repeat(points, _STEPS_PER_ROUND, axis=0), rng, on_grid=on_grid)
        scores = np.where(space.contains(tried), aim.merit(tried), -np.inf)
        best = scores.reshape(len(points), -1).argmax(axis=1) + rows * _STEPS_PER_ROUND
        gains = scores[best] > merits
        points[gains], merits[gains] = tried[best[gains]], scores[best[gains]]
    return points


def _finished(space: Space, aim: Aim, starts: Points, free: Flags, effort: Effort) -> Points:
    """Polish, then go on from the best to neighbouring levels for as long as that gains."""
    found = np.array([polished(space, aim, start, free) for start in starts])
    for _ in range(_MOST_HOPS):
        merits = aim.merit(found)
        around = space.neighbours(found[merits.argmax()], ~free & np.isin(np.arange(len(free)), aim.factors))
        if not len(around):
            break
        around = around[np.argsort(-aim.merit(around), kind="stable")[: 2 * effort.polishes]]
        hopped = np.array([polished(space, aim, point, free) for point in around])
        found = np.vstack([found, hopped])
        if aim.merit(hopped).max() <= merits.max() + 1e-9:
            break
    return _distinct(space, aim, space.centred(found, aim.factors), _SOLUTION_DISTANCE, 2 * effort.polishes)


def _distinct(space: Space, aim: Aim, points: Points, distance: float, count: int) -> Points:
    """The best points that lie more than `distance` from every better one."""
    # In pieces, as the model matrix of a whole grid can be large.
    merits = np.concatenate([aim.merit(piece) for piece in np.array_split(points, 1 + len(points) // 5000)])
    rest = points[np.argsort(-merits, kind="stable")[:4000]]
    chosen: list[Floats] = []
    while len(rest) and len(chosen) < count:
        chosen.append(rest[0])
        rest = rest[space.distances(rest, rest[0], aim.factors) > distance]
    return np.array(chosen)
