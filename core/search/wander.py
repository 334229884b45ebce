"""Tabu search for any criterion and any number of observations, by the Woodbury identity."""

import numpy as np

from factorwise.core.arrays import Flags, Ints
from factorwise.core.search.moves import GAIN, Moves, Trial
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Pulse
from factorwise.core.search.work import move_cost

_MOST_SLOTS = 48
_BATCH_MICROSECONDS = 1_500
_OVERHEAD_MICROSECONDS = 200


def wander(
    problem: Problem, start: Ints, microseconds: float, rng: np.random.Generator, pulse: Pulse
) -> Trial:
    """Sweep over the runs, a batch at a time, making each gain. A sweep without one makes the least loss."""
    design, cost = Trial(problem, start), move_cost(problem)
    best_levels, best_loss = design.levels.copy(), design.loss
    memory = _Memory(problem, rng)
    while microseconds > 0 and np.isfinite(design.loss):
        slots = problem.space.slots(_MOST_SLOTS, rng)
        batches = min(int(np.ceil(problem.runs * len(slots[0]) * cost / _BATCH_MICROSECONDS)), problem.runs)
        least: tuple[float, Moves, int] | None = None
        has_gained = False
        for runs in np.array_split(rng.permutation(problem.runs), batches):
            moves = design.single_moves(runs, *slots)
            losses = design.losses(moves)
            losses[memory.is_tabu(moves) & (losses > best_loss - GAIN)] = np.inf
            choice = int(losses.argmin())
            if losses[choice] < design.loss - GAIN:
                memory.make(design, moves, choice)
                has_gained = True
            elif losses[choice] < (least[0] if least else np.inf):
                least = losses[choice], moves, choice
            if design.loss < best_loss - GAIN:
                best_levels, best_loss = design.levels.copy(), design.loss
            microseconds -= _OVERHEAD_MICROSECONDS + cost * len(losses)
            if pulse(best_loss) or microseconds <= 0 or not np.isfinite(design.loss):
                return Trial(problem, best_levels)
        if not has_gained:
            if least is None:
                memory.forget()
            else:
                memory.make(design, *least[1:])
    return Trial(problem, best_levels)


class _Memory:
    """A point that has left the design may not return, nor a run change again, for a few moves."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._space, self._rng = problem.space, rng
        self._left: list[tuple[int, int]] = []
        self._free_at = np.zeros(problem.runs, np.intp)
        self._moves = 0

    def is_tabu(self, moves: Moves) -> Flags:
        left = np.array([point for point, _ in self._left], np.intp)
        has_left = (self._space.ids_of(moves.levels) == left).any(axis=1)
        return np.asarray(has_left | (self._free_at[moves.runs[:, 0]] > self._moves))

    def make(self, design: Trial, moves: Moves, choice: int) -> None:
        run = moves.runs[choice, 0]
        self._moves += 1
        self._left = [entry for entry in self._left if entry[1] > self._moves]
        self._left.append((design.information.ids[run], self._moves + int(self._rng.integers(1, 7))))
        self._free_at[run] = self._moves + self._rng.integers(2 + len(self._free_at) // 8)
        design.make(moves, choice)

    def forget(self) -> None:
        self._left, self._free_at[:] = [], 0
