"""The automatic search: tabu walks from sequential, random and constructed starts."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.coordinates import coordinates_exchanged
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.moves import GAIN, MOST_SWAPS, Trial
from factorwise.core.search.objectives import WorstCase
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.refocus import refocused
from factorwise.core.search.starts import filled, fitted, random_start, repaired
from factorwise.core.search.tables import slots_per_axis
from factorwise.core.search.tabu import Walk, uses_list
from factorwise.core.search.wander import wander
from factorwise.core.search.work import move_cost, multiple_before, normal_seconds, step_cost

_SHORT_LIST, _LONGEST_LIST = 100, 4_096
_WALKERS, _WALKERS_WITH_GROUPS = (1, 16), (2, 5)
_FEWEST_STEPS_PER_RUN = 6
_WORK_WORTH_A_SPRINT = 40_000
_LARGEST_FOR_SEQUENTIAL = 150
_POOL = 8
# Constructed starts come round again after this many attempts.
_CYCLE = 8
_SHARE_FOR_GUIDE, _SHARE_FOR_REFOCUS = (0.1, 0.35), (0.25, 0.75)
_REFOCUSED = 2
_ROUNDS_WITH_GROUPS = 4


def suitable_problems(formulation: Formulation) -> tuple[Problem, ...]:
    """The list reaches more designs in a step, and the axes make a step cheaper. Between them both serve."""
    by_axes, count = formulation.by_axes, len(formulation.points)
    if not formulation.candidates.is_complete or (count > _LONGEST_LIST and not _is_sampled(by_axes)):
        return (by_axes,)
    listed = formulation.listed
    if by_axes is listed or _is_sampled(listed):
        return (by_axes,)
    if uses_list(listed) and count <= (_LONGEST_LIST if _is_sampled(by_axes) else _SHORT_LIST):
        return (listed,)
    return tuple(sorted((by_axes, listed), key=lambda each: step_cost(each, _WALKERS[1] // 2)))


def _is_sampled(problem: Problem) -> bool:
    """Whether a walk sees only some of a run's neighbours."""
    return not uses_list(problem) and bool(problem.space.choices.max() > slots_per_axis(problem))


@dataclass(frozen=True, eq=False)
class Automatic:
    """Attempts take turns among `problems`. `constructed` holds coded designs to start from.

    The first attempt is as long as if `skipped` had gone before it.
    """

    problems: tuple[Problem, ...]
    constructed: tuple[Floats, ...] = ()
    skipped: int = 0

    def seconds_before(self, index: float) -> float:
        return normal_seconds(self.problems[0]) * (
            multiple_before(self.skipped + index) - multiple_before(self.skipped)
        )

    def search(self, index: int, rng: np.random.Generator, pulse: Pulse) -> Found:
        problem = self.problems[index % len(self.problems)]
        work = 1e6 * (self.seconds_before(index + 1) - self.seconds_before(index))
        if problem.observations > 1:
            best = _wandered(Trial(problem, self._starts(problem, index, 1, rng)[0]), work, rng, pulse)
        elif problem.objective.guide is problem.objective:
            best = Trial(problem, min(self._walked(problem, index, work, rng, pulse), key=problem.loss))
        else:
            best = self._guided(problem, index, work, rng, pulse)
        return Found(best.loss, problem.space.points(best.levels))

    def _guided(
        self, problem: Problem, index: int, work: float, rng: np.random.Generator, pulse: Pulse
    ) -> Trial:
        """For a criterion without fast updates. The best split of the work differs, so it is drawn."""
        guided, share = replace(problem, objective=problem.objective.guide), rng.uniform(*_SHARE_FOR_GUIDE)
        starts = self._walked(guided, index, work * share, rng, lambda _: pulse(np.inf))
        starts, work = np.array(sorted(starts, key=problem.loss)), work * (1 - share)
        if not isinstance(problem.objective, WorstCase):
            return _wandered(Trial(problem, starts[0]), work, rng, pulse)
        share = rng.uniform(*_SHARE_FOR_REFOCUS)
        best = refocused(problem, starts[:_REFOCUSED], work * share, rng, pulse)
        return _wandered(best, work * (1 - share), rng, pulse)

    def _starts(self, problem: Problem, index: int, count: int, rng: np.random.Generator) -> Ints:
        turn, is_odd = divmod(index % _CYCLE, 2)
        starts = np.array([random_start(problem, rng) for _ in range(count)])
        if not is_odd and turn < len(self.constructed):
            made = min((count + 1) // 2, 3)
            starts[:made] = [fitted(problem, self.constructed[turn], rng) for _ in range(made)]
        elif problem.columns <= _LARGEST_FOR_SEQUENTIAL:
            starts = filled(problem, starts, 0, _POOL, rng)
        return np.array([repaired(problem, start, rng) for start in starts])

    def _walked(
        self, problem: Problem, index: int, work: float, rng: np.random.Generator, pulse: Pulse
    ) -> Ints:
        """The best design of each walker. There are as many as cost little and can still walk far enough."""
        overhead = step_cost(problem, 0)
        room = np.clip(work / (_FEWEST_STEPS_PER_RUN * problem.runs) - overhead, 0.6 * overhead, 2 * overhead)
        fewest, most = _WALKERS_WITH_GROUPS if problem.is_grouped else _WALKERS
        walkers = int(np.clip(room / (step_cost(problem, 1) - overhead), fewest, most))
        starts = self._starts(problem, index, walkers, rng)
        if index == 0 and walkers > 2 and work > _WORK_WORTH_A_SPRINT:
            # One design alone climbs sooner, in case the search is cut short.
            sprint = Walk(problem, starts[:1], rng)
            sprint.run(2 * problem.runs, pulse)
            starts[0] = sprint.best_levels[0]
            if pulse(float(sprint.best_losses[0])):
                return starts[:1]
        if problem.is_grouped or _is_sampled(problem):
            return _bred(problem, starts, work, rng, pulse)
        walk = Walk(problem, starts, rng)
        walk.run(max(int(work / step_cost(problem, walkers)), problem.runs // 2), pulse)
        return walk.best_levels


def _bred(problem: Problem, starts: Ints, work: float, rng: np.random.Generator, pulse: Pulse) -> Ints:
    """Short walks, each with fresh neighbours, and moves between groups after them.

    A walk cannot reset a whole plot, so the worse half of the designs gives way to copies of the better
    half with one plot reset at random.
    """
    steps = 3 * problem.runs
    swaps = min(problem.runs**2 / 2, MOST_SWAPS) * 3 * move_cost(problem) + 600 if problem.is_grouped else 0
    rounds = max(round(work / (steps * step_cost(problem, len(starts)) + len(starts) * swaps)), 1)
    best = Trial(problem, starts[0])
    for _ in range(rounds):
        walk = Walk(problem, starts, rng)
        walk.run(steps, pulse)
        better = np.argsort(walk.best_losses, kind="stable")[: (len(starts) + 1) // 2]
        kept = [_regrouped(Trial(problem, walk.best_levels[index]), rng, pulse) for index in better]
        least = min(kept, key=lambda design: design.loss)
        best = least if least.loss < best.loss - GAIN else best
        if pulse(best.loss):
            return best.levels[None]
        starts = np.array([*(each.levels for each in kept), *(each.kicked(rng) for each in kept)])[
            : len(starts)
        ]
    return (coordinates_exchanged(best, rng, pulse) if _is_sampled(problem) else best).levels[None]


def _regrouped(design: Trial, rng: np.random.Generator, pulse: Pulse) -> Trial:
    while not pulse(design.loss) and design.regroup(rng):
        pass
    return design


def _wandered(best: Trial, work: float, rng: np.random.Generator, pulse: Pulse) -> Trial:
    rounds, start = _ROUNDS_WITH_GROUPS if best.problem.is_grouped else 1, best.levels
    for _ in range(rounds):
        if pulse(best.loss):
            break
        found = _regrouped(wander(best.problem, start, work / rounds, rng, pulse), rng, pulse)
        best = found if found.loss < best.loss - GAIN else best
        start = best.kicked(rng)
    return best
