"""For the tabu search: x'Sx, y'Sy and x'Sy of each run x and each point y that could replace it.

Several designs are kept side by side, along the first axis of every array. The tables follow a change
S + P'KP of the matrix from the products of P with the runs and the points alone.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.problem import Problem

Table = NDArray[Any]
BARRED = -1e30
_MOST_CHANGE_ENTRIES = 8_000_000
_MOST_SLOTS = 64


@dataclass(eq=False)
class Form:
    """`own`, `variance` and `cross` are x'Sx, y'Sy and x'Sy for `matrix` S, shaped to broadcast."""

    matrix: Floats
    own: Table
    variance: Table
    cross: Table


class Neighbourhood(ABC):
    """`levels` and `rows` belong to the search, which changes them in place."""

    def __init__(self, problem: Problem, levels: Ints, rows: Floats, precision: type[np.floating]) -> None:
        self.problem, self.levels, self.rows, self.precision = problem, levels, rows, precision
        self.each = np.arange(len(levels))

    @abstractmethod
    def form(self, matrix: Floats) -> Form: ...

    def outer(self, of_runs: Table, of_points: Table, out: Table) -> Table:
        return np.asarray(np.multiply(of_runs, of_points, out=out))

    @abstractmethod
    def bar(self, scores: Table, step: int) -> None:
        """Give `BARRED` to the moves that are tabu or change nothing."""

    @abstractmethod
    def decode(self, choices: Ints) -> tuple[Ints, Ints]:
        """The run and its new levels, for a flat index into each design's table."""

    @abstractmethod
    def remember(self, choices: Ints, step: int, luck: Floats) -> None:
        """Make the way back from the moves about to be made tabu; `luck` is uniform on 0..1."""

    @abstractmethod
    def follow(self, forms: list[Form], runs: Ints, vectors: Floats, kernels: list[Floats]) -> None:
        """Follow the new `runs`, and the change of each form's matrix, which is itself still the old one.

        Row 2f of `vectors` is the new run times the matrix of form f.
        """


class ListNeighbourhood(Neighbourhood):
    """Any run for any candidate. Tables are designs × runs × candidates."""

    def __init__(self, problem: Problem, levels: Ints, rows: Floats, precision: type[np.floating]) -> None:
        super().__init__(problem, levels, rows, precision)
        self._columns = np.ascontiguousarray(problem.tables[:, 0].T, precision)
        self._run_free_at = np.zeros(levels.shape[:2], np.intp)
        self._point_free_at = np.zeros((len(levels), len(problem.tables)), np.intp)
        self._point_free_at[:, problem.is_taken(problem.space.ids, levels[:0, 0, 0])] = np.iinfo(np.intp).max
        self._row_starts = np.arange(levels[:, :, 0].size).reshape(levels.shape[:2]) * len(problem.tables)
        self._scratch = np.empty((*levels.shape[:2], len(problem.tables)), precision)
        self._left = np.zeros((*levels.shape[:2], 2), precision)
        self._right = np.zeros((len(levels), 2, len(problem.tables)), precision)
        self._longest = min(9, len(problem.tables) // 3)

    def form(self, matrix: Floats) -> Form:
        pulled = matrix.astype(self.precision) @ self._columns
        own = np.einsum("bnp,bnp->bn", self.rows @ matrix, self.rows).astype(self.precision)
        variance = np.einsum("bpj,pj->bj", pulled, self._columns)
        return Form(matrix, own[:, :, None], variance[:, None], self.rows.astype(self.precision) @ pulled)

    def outer(self, of_runs: Table, of_points: Table, out: Table) -> Table:
        """BLAS is faster than broadcasting, but NumPy calls it only for an inner size of two or more."""
        self._left[:, :, :1], self._right[:, :1] = of_runs, of_points
        return np.asarray(np.matmul(self._left, self._right, out=out))

    def bar(self, scores: Table, step: int) -> None:
        is_barred = self._point_free_at > step
        if not self.problem.allows_duplicates:
            is_barred[self.each[:, None], self.levels[:, :, 0]] = True
        scores.mT[is_barred] = BARRED
        scores[self._run_free_at > step] = BARRED
        scores.put(self._row_starts + self.levels[:, :, 0], BARRED)

    def decode(self, choices: Ints) -> tuple[Ints, Ints]:
        runs, points = np.divmod(choices, self._columns.shape[1])
        return runs, points[:, None]

    def remember(self, choices: Ints, step: int, luck: Floats) -> None:
        runs = choices // self._columns.shape[1]
        self._point_free_at[self.each, self.levels[self.each, runs, 0]] = step + 3 + luck[0] * self._longest
        self._run_free_at[self.each, runs] = step + 1 + luck[1] * (1 + self.problem.runs / 8)

    def follow(self, forms: list[Form], runs: Ints, vectors: Floats, kernels: list[Floats]) -> None:
        on_runs = (vectors @ self.rows.mT).astype(self.precision)
        flat = vectors.reshape(-1, vectors.shape[2]).astype(self.precision)
        on_points = (flat @ self._columns).reshape(*vectors.shape[:2], -1)
        for index, (form, kernel) in enumerate(zip(forms, kernels, strict=True)):
            form.cross[self.each, runs] = on_points[:, 2 * index]
            form.own[self.each, runs, 0] = on_runs[self.each, 2 * index, runs]
            kernel, rank = kernel.astype(self.precision), kernel.shape[1]
            x, y = on_runs[:, :rank], on_points[:, :rank]
            weighted = kernel @ x
            form.own[:, :, 0] += np.einsum("brn,brn->bn", weighted, x)
            form.variance[:, 0] += np.einsum("brj,brj->bj", kernel @ y, y)
            form.cross += np.matmul(weighted.mT, y, out=self._scratch)


class AxisNeighbourhood(Neighbourhood):
    """Each run with one axis at another level. Tables are designs × slots × runs.

    Such a move changes only the columns that depend on the axis, so only those are stored.
    """

    def __init__(
        self,
        problem: Problem,
        levels: Ints,
        rows: Floats,
        precision: type[np.floating],
        rng: np.random.Generator,
    ) -> None:
        super().__init__(problem, levels, rows, precision)
        self._axes, self._shifts = problem.space.slots(slots_per_axis(problem), rng)
        width = int(problem.depends.sum(axis=1).max())
        self._columns = np.argsort(~problem.depends, axis=1, kind="stable")[self._axes, :width]
        distinct = self._columns[:1] if problem.space.axes == 1 else self._columns
        self._pairs = distinct[:, :, None] * problem.columns + distinct[:, None, :]
        self._factors = problem.factors_of[:, self._columns]
        self._is_moved = self._factors == self._axes[:, None]
        self._changes = np.empty((len(levels), *self._columns.shape, problem.runs), precision)
        for run in range(problem.runs):
            self._changes[..., run] = self._changes_at(levels[:, run])
        self._free_at = np.zeros((len(levels), len(self._axes), problem.runs), np.int32)
        self._same_axis = self._axes[:, None] == self._axes
        current = levels[:, :, self._axes]
        self._free_at[(problem.space.shifted(current, self._shifts) == current).mT] = np.iinfo(np.int32).max
        # The best tenure was measured to grow like this with the moves; each design gets its own near it.
        moves = len(self._axes) * problem.runs
        tenure = max(min(moves / 65, 0.55 * moves**0.5), min(5, problem.runs * problem.space.axes / 5))
        self._tenures = tenure * np.exp(rng.uniform(-0.3, 0.3, len(levels)))

    def _changes_at(self, levels: Ints) -> Floats:
        """Designs × slots × columns: a neighbour's row minus the run's."""
        tables, entries = self.problem.tables, self.problem.columns
        moved = self.problem.space.shifted(levels[:, self._axes], self._shifts)
        if self.problem.space.axes == 1:
            return np.asarray(tables[moved, 0] - tables[levels, 0])[:, :, self._columns[0]]
        before = (levels * entries)[:, self._factors] + self._columns
        after = np.where(self._is_moved, (moved * entries)[:, None, :, None] + self._columns, before)
        return np.asarray(tables.take(after).prod(axis=1) - tables.take(before).prod(axis=1))

    def _blocks(self, matrix: Floats) -> Floats:
        return matrix.reshape(len(matrix), -1).take(self._pairs, axis=1)

    def form(self, matrix: Floats) -> Form:
        pulled = matrix @ self.rows.mT
        own = np.einsum("bpn,bnp->bn", pulled, self.rows).astype(self.precision)[:, None]
        mixed = np.einsum("bswn,bswn->bsn", pulled.astype(self.precision)[:, self._columns], self._changes)
        blocks = self._blocks(matrix).astype(self.precision)
        square = np.einsum("bswn,bswn->bsn", blocks @ self._changes, self._changes)
        return Form(matrix, own, own + 2 * mixed + square, own + mixed)

    def bar(self, scores: Table, step: int) -> None:
        np.putmask(scores, self._free_at > step, BARRED)

    def decode(self, choices: Ints) -> tuple[Ints, Ints]:
        slots, runs = np.divmod(choices, self.problem.runs)
        levels, axes = self.levels[self.each, runs], self._axes[slots]
        levels[self.each, axes] = self.problem.space.shifted(levels[self.each, axes], self._shifts[slots])
        return runs, levels

    def remember(self, choices: Ints, step: int, luck: Floats) -> None:
        slots, runs = np.divmod(choices, self.problem.runs)
        until = (step + 2 + self._tenures * (0.3 + 1.3 * luck[0])).astype(np.int32)
        barred = self._same_axis[slots] * until[:, None]
        self._free_at[self.each, :, runs] = np.maximum(self._free_at[self.each, :, runs], barred)

    def follow(self, forms: list[Form], runs: Ints, vectors: Floats, kernels: list[Floats]) -> None:
        changes = self._changes_at(self.levels[self.each, runs])
        self._changes[self.each, :, :, runs] = changes
        on_runs = (vectors @ self.rows.mT).astype(self.precision)
        gathered = vectors.astype(self.precision)[:, :, self._columns].swapaxes(1, 2)
        on_points = np.empty((*vectors.shape[:2], *self._free_at.shape[1:]), self.precision)
        np.matmul(gathered, self._changes, out=on_points.swapaxes(1, 2))
        on_points += on_runs[:, :, None]
        for index, (form, kernel) in enumerate(zip(forms, kernels, strict=True)):
            own, cross = on_runs[self.each, 2 * index, runs], on_points[self.each, 2 * index, :, runs]
            square = np.vecdot((changes[:, :, None] @ self._blocks(form.matrix))[:, :, 0], changes)
            form.own[self.each, 0, runs] = own
            form.cross[self.each, :, runs] = cross
            form.variance[self.each, :, runs] = 2 * cross - own[:, None] + square
            kernel, rank = kernel.astype(self.precision), kernel.shape[1]
            x, y = on_runs[:, :rank], on_points[:, :rank]
            weighted = kernel @ x
            form.own[:, 0] += np.einsum("brn,brn->bn", weighted, x)
            form.cross += np.einsum("brn,brsn->bsn", weighted, y)
            flat = y.reshape(len(y), rank, -1)
            form.variance += np.einsum("brj,brj->bj", kernel @ flat, flat).reshape(form.variance.shape)


def slots_per_axis(problem: Problem) -> int:
    width = int(problem.depends.sum(axis=1).max())
    return int(np.clip(_MOST_CHANGE_ENTRIES // (problem.runs * width * problem.space.axes), 2, _MOST_SLOTS))
