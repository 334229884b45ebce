"""Names the goals that stand in each other's way."""

from collections.abc import Mapping, Sequence

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats
from factorwise.core.messages import Message, msg
from factorwise.core.prediction.aim import desirability_aim
from factorwise.core.prediction.desirability import Goal
from factorwise.core.prediction.polish import polished
from factorwise.core.prediction.predictions import predicted_values
from factorwise.core.prediction.search import best_points
from factorwise.core.prediction.space import Space

# A smaller loss of desirability is not worth a sentence.
_NOTICEABLE = 0.02


def conflicts(
    space: Space, fits: Mapping[str, Fit], goals: Sequence[Goal], optimum: Floats
) -> tuple[Message, ...]:
    """Limits that cannot be met, alone or together; or else the goals that give way to others."""

    def value(goal: Goal, point: Floats) -> Floats:
        return predicted_values(fits[goal.response.name], point[None])

    def desirability(goal: Goal, point: Floats) -> float:
        return float(goal.desirability(value(goal, point))[0])

    is_met = all(desirability(goal, optimum) > 0 for goal in goals)
    found, reachable = [], []
    for goal in goals:
        name, now = goal.response.name, desirability(goal, optimum)
        alone = optimum if now > 1 - _NOTICEABLE or len(goals) == 1 else _alone(space, fits, goal, optimum)
        best, rivals = float(value(goal, alone)[0]), []
        if desirability(goal, alone) == 0:
            found.append(
                msg("{name} cannot reach its limit: at best it is {best:.4g}.", name=name, best=best)
            )
            continue
        reachable.append(goal)
        if is_met and desirability(goal, alone) > now + _NOTICEABLE:
            rivals = [
                each for each in goals if desirability(each, alone) < desirability(each, optimum) - 1e-6
            ]
        if rivals:
            sentence = msg(
                "{name} is in conflict with {others}: on its own it could reach {best:.4g}.",
                name=name,
                others=tuple(rival.response.name for rival in rivals),
                best=best,
            )
            found.append(sentence)
    if not is_met and (together := _irreconcilable(space, fits, reachable)):
        found.append(
            msg("These goals are in conflict, as no settings meet all their limits: {names}.", names=together)
        )
    return tuple(found)


def _alone(space: Space, fits: Mapping[str, Fit], goal: Goal, optimum: Floats) -> Floats:
    """A goal's own best point; if it has several, one near the optimum, which disturbs the others least."""
    aim = desirability_aim(fits, [goal])
    near, anywhere = polished(space, aim, optimum, space.continuous), best_points(space, aim)[0]
    merits = aim.merit(np.array([near, anywhere]))
    if merits[0] >= merits[1] - 1e-6:
        return near
    own = sorted({*aim.factors, *space.study.mixture_indices})
    blended = optimum.copy()
    blended[own] = anywhere[own]
    return blended if space.contains(blended[None])[0] else anywhere


def _irreconcilable(space: Space, fits: Mapping[str, Fit], goals: Sequence[Goal]) -> tuple[str, ...]:
    """Goals that cannot all be met, none of which can be spared, found by dropping one at a time."""

    def can_be_met(some: Sequence[Goal]) -> bool:
        if len(some) < 2:
            return True
        aim = desirability_aim(fits, some)
        return bool(aim.merit(best_points(space, aim))[0] > 0)

    if can_be_met(goals):
        return ()
    kept = list(goals)
    for goal in goals:
        without = [each for each in kept if each is not goal]
        if not can_be_met(without):
            kept = without
    return tuple(goal.response.name for goal in kept)
