"""Brings the fast walk to G and E: it minimises a trace whose weights follow the worst cases."""

from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Ints
from factorwise.core.search.moves import GAIN, Trial
from factorwise.core.search.objectives import Trace, WorstCase
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Pulse
from factorwise.core.search.tabu import Walk
from factorwise.core.search.work import move_cost, step_cost

_STEPS_PER_ROUND = 6
_SHARPNESS = (1.0, 4.0)
# The share of the weights that each round renews.
_RENEWAL = 0.15


def refocused(problem: Problem, starts: Ints, work: float, rng: np.random.Generator, pulse: Pulse) -> Trial:
    """The best design that is met. Each walker has weights, and a sharpness, of its own."""
    objective = problem.objective
    assert isinstance(objective, WorstCase)
    designs = [Trial(problem, levels) for levels in starts]
    best = min(designs, key=lambda design: design.loss)
    sharpness = rng.uniform(*_SHARPNESS, len(starts))
    weights = np.array([objective.emphasis(design.information, 0) for design in designs])
    walk = Walk(replace(problem, objective=Trace(weights)), starts, rng)
    cost = (_STEPS_PER_ROUND + 4) * step_cost(replace(problem, objective=Trace(weights)), len(starts))
    for _ in range(int(work / (cost + len(starts) * (100 + 8 * move_cost(problem))))):
        if pulse(best.loss) or not all(np.isfinite(design.loss) for design in designs):
            break
        wanted = [
            objective.emphasis(each.information, power)
            for each, power in zip(designs, sharpness, strict=True)
        ]
        weights += _RENEWAL * (np.array(wanted) - weights)
        walk.aim(Trace(weights))
        walk.run(_STEPS_PER_ROUND, lambda _: False)
        designs = [Trial(problem, levels) for levels in walk.levels]
        least = min(designs, key=lambda design: design.loss)
        best = least if least.loss < best.loss - GAIN else best
    return best
