"""The neighbours of a design: one run changed, a whole plot reset, or two runs swapped between groups."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.information import Information
from factorwise.core.search.problem import Problem

# The least fall of a loss that is not put down to rounding.
GAIN = 1e-9
MOST_SWAPS = 500
_MOST_HARD_SETTINGS = 32
_KICKS_TRIED = 8
_HARDEST_KICK = 0.5
_MOST_ENTRIES = 2_000_000


@dataclass(frozen=True, eq=False)
class Moves:
    """Alternatives: in each, the runs in a row of `runs` take the `levels` (alternatives × runs × axes)."""

    runs: Ints
    levels: Ints


class Trial:
    """A design that a search is changing."""

    def __init__(self, problem: Problem, levels: Ints) -> None:
        self.problem = problem
        self.levels = levels.copy()
        self.information: Information = problem.information(levels)
        self.loss = problem.objective.loss(self.information)

    def losses(self, moves: Moves) -> Floats:
        """The loss after each move; infinite for one that changes nothing or breaks a rule."""
        problem, old_ids = self.problem, self.information.ids[moves.runs]
        ids = problem.space.ids_of(moves.levels)
        is_allowed = (ids != old_ids).any(axis=1)
        if not problem.allows_duplicates:
            is_freed = (ids[:, :, None] == old_ids[:, None, :]).any(axis=2)
            is_allowed &= (is_freed | ~problem.is_taken(ids, self.information.ids)).all(axis=1)
            is_allowed &= np.diff(np.sort(ids, axis=1)).all(axis=1)
        if problem.quota is not None:
            before, after = (
                np.sort(problem.space.balanced[levels].sum(axis=2), axis=1)
                for levels in (self.levels[moves.runs], moves.levels)
            )
            is_allowed &= (before == after).all(axis=1)
        losses = np.full(len(ids), np.inf)
        if is_allowed.any():
            runs = moves.runs[is_allowed]
            rows = problem.rows(moves.levels[is_allowed], runs)
            losses[is_allowed] = problem.objective.losses(
                self.information.exchange(runs, rows, ids[is_allowed])
            )
        return losses

    def make(self, moves: Moves, choice: int) -> None:
        runs, levels = moves.runs[choice], moves.levels[choice]
        self.levels[runs] = levels
        rows, ids = self.problem.rows(levels, runs), self.problem.space.ids_of(levels)
        self.information = self.information.exchanged(runs, rows, ids)
        self.loss = self.problem.objective.loss(self.information)

    def improve(self, moves: Moves) -> bool:
        """Make the best of the moves if it is a gain."""
        losses = self.losses(moves)
        if not len(losses) or not losses.min() < self.loss - GAIN:
            return False
        before = self.loss
        self.make(moves, int(losses.argmin()))
        return self.loss < before

    def single_moves(self, runs: Ints, axes: Ints, shifts: Ints) -> Moves:
        """Each of the runs with each of the slots."""
        levels = np.repeat(self.levels[runs, None], len(axes), axis=1)
        levels[:, np.arange(len(axes)), axes] = self.problem.space.shifted(self.levels[runs][:, axes], shifts)
        return Moves(np.repeat(runs, len(axes))[:, None], levels.reshape(-1, 1, self.levels.shape[1]))

    def plot_moves(self, rng: np.random.Generator) -> Iterator[Moves]:
        """Each whole plot at other settings of one hard-to-change axis; plots of one size come together."""
        plots, space = self.problem.plots, self.problem.space
        if plots is None or not space.hard_axes:
            return
        choices = np.concatenate([self._hard_settings(axis, rng) for axis in space.hard_axes])
        sizes, order = np.bincount(plots), np.argsort(plots, kind="stable")
        for size in np.unique(sizes):
            members = order[sizes[plots[order]] == size].reshape(-1, size)
            rows = 2 * size * self.problem.observations
            at_once = max(_MOST_ENTRIES // (len(choices) * rows * (rows + self.problem.columns)), 1)
            for first in range(0, len(members), at_once):
                runs = np.repeat(members[first : first + at_once], len(choices), axis=0)
                hosts, targets = self.levels[runs], np.resize(choices, len(runs))
                hosts[np.arange(len(runs)), :, space.axis_of[targets]] = targets[:, None]
                yield Moves(runs, space.rehoused(self.levels[runs], hosts))

    def _hard_settings(self, axis: int, rng: np.random.Generator) -> Ints:
        span = self.problem.space.spans[axis]
        firsts = span.start + np.unique(self.problem.space.hard[span], return_index=True)[1]
        return rng.permutation(firsts)[:_MOST_HARD_SETTINGS]

    def swaps(self, rng: np.random.Generator) -> Moves:
        """Pairs of runs in different groups that trade all but their hard-to-change settings."""
        cells, count = self.problem.cells, self.problem.runs
        if count * (count - 1) <= 2 * MOST_SWAPS:
            pairs = np.column_stack(np.triu_indices(count, 1))
        else:
            pairs = rng.integers(count, size=(MOST_SWAPS, 2))
        pairs = pairs[cells[pairs[:, 0]] != cells[pairs[:, 1]]]
        return Moves(pairs, self.problem.space.rehoused(self.levels[pairs[:, ::-1]], self.levels[pairs]))

    def regroup(self, rng: np.random.Generator) -> bool:
        """Make the best move of each kind that involves groups, and say whether any was a gain."""
        if not self.problem.is_grouped:
            return False
        has_gained = False
        for moves in self.plot_moves(rng):
            has_gained |= self.improve(moves)
        return self.improve(self.swaps(rng)) or has_gained

    def kicked(self, rng: np.random.Generator) -> Ints:
        """The levels after a random move between groups that leaves the design regular."""
        levels, kinds = self.levels.copy(), [*self.plot_moves(rng)] or [self.swaps(rng)]
        moves = kinds[rng.integers(len(kinds))]
        some = rng.permutation(len(moves.runs))[:_KICKS_TRIED]
        moves = Moves(moves.runs[some], moves.levels[some])
        for choice in np.flatnonzero(self.losses(moves) < self.loss + _HARDEST_KICK)[:1]:
            levels[moves.runs[choice]] = moves.levels[choice]
        return levels
