"""The automatic search: tabu walks from sequential, random and constructed starts."""

import math
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.moves import GAIN, Design
from factorwise.core.search.objectives import Trace
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.starts import filled, fitted, random_start, repaired
from factorwise.core.search.tables import slots_per_axis
from factorwise.core.search.tabu import Walk, uses_list
from factorwise.core.search.wander import wander

NORMAL_ATTEMPTS = 4
# Attempts grow longer, by a factor of two after each group of NORMAL_ATTEMPTS.
_MOST_DOUBLINGS = 3
_STEP_OVERHEAD = 70.0
_MOST_WALKERS = 16
_SHORT_LIST, _LONGEST_LIST = 100, 4_096
_LARGEST_FOR_SEQUENTIAL = 250


def normal_seconds(problem: Problem) -> float:
    """The normal work for a problem of this size, in seconds of a current core."""
    size = problem.columns * np.sqrt(problem.columns * problem.runs)
    is_plain = problem.objective.guide is problem.objective and problem.observations == 1
    factor = (1 if is_plain else 8) * (3 if problem.is_grouped else 1)
    return float(min(factor * (0.01 + size / 6_500), 25.0))


def attempts_for(multiple: float) -> int:
    """How many attempts make this multiple of the normal work."""
    doubled = min(int(math.log2(multiple + 1)), _MOST_DOUBLINGS)
    groups = doubled + (multiple - 2**doubled + 1) / 2**doubled
    return max(math.ceil(NORMAL_ATTEMPTS * groups - 1e-9), 1)


def walker_cost(problem: Problem) -> float:
    """The microseconds, roughly, that one more design adds to a step of the tabu walk."""
    forms = 2.6 if isinstance(problem.objective.guide, Trace) else 1
    if uses_list(problem):
        table = len(problem.tables) * (problem.runs * 0.0008 + problem.columns * 0.0002)
    else:
        slots = np.minimum(
            np.maximum.reduceat(problem.space.kinds[1], problem.space.edges[:-1]) - 1, slots_per_axis(problem)
        ).sum()
        width = problem.depends.sum(axis=1).max()
        table = slots * (problem.runs * (0.004 + width * 0.0003) + width * (0.02 + width * 0.001))
    return float(1 + forms * (table + problem.columns**2 * 0.001))


def suitable_problems(formulation: Formulation) -> tuple[Problem, ...]:
    """The list reaches more designs in a step, and the axes make a step cheaper."""
    candidates = formulation.candidates
    if not candidates.is_complete or candidates.count > _LONGEST_LIST:
        return (formulation.by_axes,)
    listed = formulation.listed
    if candidates.count <= _SHORT_LIST or formulation.by_axes is listed:
        return (listed,)
    return formulation.by_axes, listed


@dataclass(frozen=True, eq=False)
class Automatic:
    """Attempts take turns among `problems`. `constructed` holds coded designs to start from."""

    problems: tuple[Problem, ...]
    constructed: tuple[Floats, ...] = ()

    def seconds_before(self, index: float) -> float:
        groups = index / NORMAL_ATTEMPTS
        doubled = int(min(groups, _MOST_DOUBLINGS))
        return normal_seconds(self.problems[0]) * float(2**doubled - 1 + (groups - doubled) * 2**doubled)

    def search(self, index: int, rng: np.random.Generator, pulse: Pulse) -> Found:
        problem = self.problems[index % len(self.problems)]
        work = 1e6 * (self.seconds_before(index + 1) - self.seconds_before(index))
        is_exact = problem.objective.guide is problem.objective
        if problem.observations > 1:
            starts = self._starts(problem, index, 1, rng)
        else:
            walkers = int(np.clip(2 * _STEP_OVERHEAD / walker_cost(problem), 1, _MOST_WALKERS))
            share = work if is_exact else work / 5
            starts, work = (
                _walked(problem, self._starts(problem, index, walkers, rng), share, rng, pulse),
                work - share,
            )
        best = Design(problem, min(starts, key=problem.loss))
        if work > 0 and not pulse(best.loss):
            best = _wandered(best, work, rng, pulse)
        return Found(best.loss, problem.space.points(best.levels))

    def _starts(self, problem: Problem, index: int, count: int, rng: np.random.Generator) -> Ints:
        turn = index % (2 * NORMAL_ATTEMPTS)
        starts = np.array([random_start(problem, rng) for _ in range(count)])
        if turn % 2 == 0 and turn // 2 < len(self.constructed):
            made = (count + 1) // 2
            starts[:made] = [fitted(problem, self.constructed[turn // 2], rng) for _ in range(made)]
        elif problem.columns <= _LARGEST_FOR_SEQUENTIAL:
            starts = filled(problem, starts, 0, 8, rng)
        return np.array([repaired(problem, start, rng) for start in starts])


def _walked(problem: Problem, starts: Ints, work: float, rng: np.random.Generator, pulse: Pulse) -> Ints:
    steps = max(int(work / (_STEP_OVERHEAD + len(starts) * walker_cost(problem))), problem.runs // 2)
    if not problem.is_grouped:
        walk = Walk(problem, starts, rng)
        walk.run(steps, pulse)
        return walk.best_levels
    best = starts
    for _ in range(max(steps // (6 * problem.runs), 2)):
        walk = Walk(problem, best, rng)
        walk.run(3 * problem.runs, pulse)
        designs = [Design(problem, levels) for levels in walk.best_levels]
        for design in designs:
            while not pulse(design.loss) and design.regroup(rng):
                pass
        best = np.array([design.levels for design in designs])
        if pulse(np.inf):
            break
    return best


def _wandered(best: Design, work: float, rng: np.random.Generator, pulse: Pulse) -> Design:
    rounds = 3 if best.problem.is_grouped else 1
    for _ in range(rounds):
        found = wander(best.problem, best.levels, work / rounds, rng, pulse)
        while not pulse(found.loss) and found.regroup(rng):
            pass
        best = found if found.loss < best.loss - GAIN else best
    return best
