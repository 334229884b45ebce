"""Goals as ramps from 0, unacceptable, to 1, fully met (Derringer and Suich 1980)."""

import math
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.study.responses import Response

# The width, as a share of the response's spread, of a ramp whose limit is the target itself.
_STEEPEST = 1e-7


@dataclass(frozen=True)
class Ramp:
    """Desirability is 0 at `zero`, 1 at `one` and linear between them."""

    zero: float
    one: float

    def share(self, values: Floats) -> Floats:
        """How far along the ramp values lie; below 0 or above 1 beyond its ends."""
        return (values - self.zero) / (self.one - self.zero)


@dataclass(frozen=True)
class Goal:
    """`spread` is how much the response varies over the region: the unit in which misses are compared."""

    response: Response
    ramps: tuple[Ramp, ...]
    spread: float

    def desirability(self, values: Floats) -> Floats:
        shares = np.min([ramp.share(values) for ramp in self.ramps], axis=0)
        return np.asarray(np.nan_to_num(shares).clip(0, 1))


def ramp_ends(response: Response) -> list[tuple[int, float | None, float | None]]:
    """Each ramp's direction, and the values of no and of full desirability where the user gave them."""
    low, target, high = response.min, response.target, response.max
    rising = (1, low, high if target is None else target)
    falling = (-1, high, low if target is None else target)
    by_goal = {"none": [], "maximize": [rising], "minimize": [falling], "target": [rising, falling]}
    return by_goal[response.goal]


def goal_of(response: Response, least: float, greatest: float, spread: float) -> Goal:
    """The least and the greatest prediction in the region stand in for limits that are missing."""
    ramps = []
    for direction, zero, one in ramp_ends(response):
        worst, best = (least, greatest)[::direction]
        start, end = worst if zero is None else zero, best if one is None else one
        steepest = max(_STEEPEST * spread, 4 * math.ulp(end))
        if (end - start) * direction < steepest:
            # No prediction lies on the ramp: the limit is out of reach, or the goal is met everywhere.
            if zero is not None and one is None:
                end = start + direction * spread
            else:
                start = end - direction * (spread if zero is None else steepest)
        ramps.append(Ramp(start, end))
    return Goal(response, tuple(ramps), spread)


def limits_of(response: Response) -> tuple[float, float]:
    """Between these a result is acceptable; infinite where there is no limit.

    The max of a response to maximise only says what is good enough, as does the min of one to minimise.
    """
    low = None if response.goal == "minimize" else response.min
    high = None if response.goal == "maximize" else response.max
    return -math.inf if low is None else low, math.inf if high is None else high


def has_limits(response: Response) -> bool:
    return any(map(math.isfinite, limits_of(response)))


def overall_desirability(each: Floats, weights: Floats) -> Floats:
    """The weighted geometric mean along the last axis."""
    return np.asarray(np.prod(each ** (weights / weights.sum()), axis=-1))


def limit_margins(response: Response, values: Floats) -> Floats:
    """How far values lie inside the limits, in shares of their own range; negative outside."""
    low, high = limits_of(response)
    known = values[np.isfinite(values)]
    return np.asarray(np.minimum(values - low, high - values) / ((np.ptp(known) if len(known) else 0) or 1))
