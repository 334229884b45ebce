"""How much work a search gets and what its steps cost.

Every figure is reckoned from the problem's size and never measured, so that the same study gives the
same design on any machine load. The constants are microseconds of one current core.
"""

import math

import numpy as np

from factorwise.core.search.objectives import Trace
from factorwise.core.search.problem import Problem
from factorwise.core.search.tables import slots_per_axis
from factorwise.core.search.tabu import uses_list

_NORMAL_ATTEMPTS = 4
# Attempts grow longer, by a factor of two after each group of _NORMAL_ATTEMPTS.
_MOST_DOUBLINGS = 4
_ATTEMPTS_IN_TIME_LIMIT = 5
_MOST_NORMAL_SECONDS = 20.0


def normal_seconds(problem: Problem) -> float:
    size = problem.columns * math.sqrt(problem.columns * problem.runs)
    is_plain = problem.objective.guide is problem.objective and problem.observations == 1
    factor = (1 if is_plain else 6) * (2 if problem.is_grouped else 1)
    return min(factor * (0.025 + size / 10_000), _MOST_NORMAL_SECONDS)


def multiple_before(attempt: float) -> float:
    """The work of all attempts before this one, as a multiple of the normal."""
    groups = attempt / _NORMAL_ATTEMPTS
    doubled = int(min(groups, _MOST_DOUBLINGS))
    return float(2**doubled - 1 + (groups - doubled) * 2**doubled)


def attempts_for(multiple: float) -> int:
    """The reverse of `multiple_before`, rounded up."""
    doubled = min(int(math.log2(multiple + 1)), _MOST_DOUBLINGS)
    groups = doubled + (multiple - 2**doubled + 1) / 2**doubled
    return max(math.ceil(_NORMAL_ATTEMPTS * groups - 1e-9), 1)


def attempts_to_skip(problem: Problem, seconds: float) -> int:
    """Long attempts find more, so a search with this time limit leaves out the short ones."""
    fitting = seconds / _ATTEMPTS_IN_TIME_LIMIT / (normal_seconds(problem) / _NORMAL_ATTEMPTS)
    return _NORMAL_ATTEMPTS * min(int(math.log2(max(fitting, 1))), _MOST_DOUBLINGS)


def step_cost(problem: Problem, walkers: int) -> float:
    """One step of the tabu walk with this many designs side by side."""
    is_trace = isinstance(problem.objective.guide, Trace)
    if uses_list(problem):
        overhead, table = 55, len(problem.tables) * (problem.runs * 0.0008 + problem.columns * 0.0002)
    else:
        slots = int(np.minimum(problem.space.choices, slots_per_axis(problem)).sum())
        width = int(problem.depends.sum(axis=1).max())
        gathered = width * (0.001 if problem.space.axes > 1 else 0.0001)
        overhead, table = 120, slots * (problem.runs * (0.004 + width * 0.0003) + width * (0.02 + gathered))
    each = 1 + (2.6 if is_trace else 1) * (table + problem.columns**2 * 0.001)
    return overhead * (1.5 if is_trace else 1) + walkers * each


def move_cost(problem: Problem) -> float:
    """Judging one run's change by the Woodbury identity."""
    rows, columns = problem.observations, problem.columns
    update = 0.3 + columns / 60 + columns**2 / 8e3
    return rows * (update + problem.objective.cost(problem.runs, columns)) + rows**3 / 20
