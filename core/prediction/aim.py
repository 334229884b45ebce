"""What a search for settings maximises."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.prediction.desirability import Goal, overall_desirability
from factorwise.core.prediction.predictions import predicted_values


@dataclass(frozen=True, eq=False)
class Ramps:
    """Margin j gives full desirability at `widths[j]`, and belongs to the goal `goals[j]`."""

    widths: Floats
    goals: Ints
    weights: Floats

    def desirabilities(self, margins: Floats) -> Floats:
        """A column per goal."""
        firsts = np.flatnonzero(np.diff(self.goals, prepend=-1))
        return np.asarray(np.minimum.reduceat(margins / self.widths, firsts, axis=1).clip(0, 1))


@dataclass(frozen=True, eq=False)
class Aim:
    """`margins` gives a row of smooth figures, of a size near 1, for each point.

    The merit of a point is its least margin. With `ramps` it is the overall desirability wherever
    that is above zero, so the merit still shows the way where desirability is flat at zero.
    `factors` are those that it depends on, and a gain below `accuracy` is not worth a step.
    """

    margins: Callable[[Points], Floats]
    factors: Sequence[int]
    ramps: Ramps | None = None
    accuracy: float = 1e-13

    def merit(self, points: Points) -> Floats:
        margins = self.margins(points)
        merit = margins.min(axis=1)
        if self.ramps is not None:
            overall = overall_desirability(self.ramps.desirabilities(margins), self.ramps.weights)
            merit = np.where(merit > 0, overall, merit)
        return np.where(np.isfinite(merit), merit, -np.inf)


def desirability_aim(fits: Mapping[str, Fit], goals: Sequence[Goal]) -> Aim:
    owners = np.array([index for index, goal in enumerate(goals) for _ in goal.ramps])
    zeros, ones = np.array([(ramp.zero, ramp.one) for goal in goals for ramp in goal.ramps]).T
    units = np.array([goal.spread for goal in goals])[owners] * np.sign(ones - zeros)
    used = [fits[goal.response.name] for goal in goals]

    def margins(points: Points) -> Floats:
        values = np.column_stack([predicted_values(fit, points) for fit in used])
        return np.asarray((values[:, owners] - zeros) / units)

    ramps = Ramps((ones - zeros) / units, owners, np.array([goal.response.weight for goal in goals]))
    return Aim(margins, factors_of(used), ramps)


def extreme_aim(fit: Fit, level: float, unit: float) -> Aim:
    """The greatest prediction, or with a negative `unit` the least. `level` is a typical one."""
    return Aim(lambda points: (predicted_values(fit, points)[:, None] - level) / unit, fit.model.used_factors)


def factors_of(fits: Sequence[Fit]) -> list[int]:
    return sorted({index for fit in fits for index in fit.model.used_factors})
