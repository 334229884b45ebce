"""A search problem in numbers alone: which rows can be chosen, and what makes a choice good."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.search.information import Information, factorised
from factorwise.core.search.objectives import Objective
from factorwise.core.search.space import Space


@dataclass(frozen=True, eq=False)
class Problem:
    """A design is an array of levels, runs × axes, of the runs that are still to be chosen.

    A run's rows are the product of its levels' `tables` (levels × observations × columns) plus its
    `offsets`, the columns of its block and whole plot. `prior` holds what is known beforehand: earlier
    runs, potential terms and the variance of random groups. `transform` takes the model's own columns
    to these. `cells` numbers each run's combination of block and whole plot, and `quota` is the number
    of runs that each level of the balanced factor must get.
    """

    space: Space
    tables: Floats
    transform: Floats
    prior: Floats
    objective: Objective
    cells: Ints
    plots: Ints | None = None
    offsets: Floats | None = None
    quota: Ints | None = None
    taken_ids: Ints | None = None

    @property
    def runs(self) -> int:
        return len(self.cells)

    @property
    def observations(self) -> int:
        return int(self.tables.shape[1])

    @property
    def columns(self) -> int:
        return int(self.tables.shape[2])

    @property
    def allows_duplicates(self) -> bool:
        """Otherwise `taken_ids` are the points of the earlier runs."""
        return self.taken_ids is None

    @cached_property
    def is_grouped(self) -> bool:
        return self.plots is not None or bool((self.cells != self.cells[0]).any())

    @cached_property
    def depends(self) -> Flags:
        """Axes × entries of a run's rows: whether the entry changes with the axis."""
        flat = self.tables.reshape(len(self.tables), -1)
        return np.array([(flat[span] != 1).any(axis=0) for span in self.space.spans])

    @cached_property
    def factors_of(self) -> Ints:
        """Per entry of a run's rows, a column of axes that holds all it depends on."""
        depth = max(int(self.depends.sum(axis=0).max()), 1)
        return np.argsort(~self.depends, axis=0, kind="stable")[:depth]

    def rows(self, levels: Ints, runs: Ints | slice = slice(None)) -> Floats:
        """The rows, … × observations × columns, that these runs have at these levels."""
        if self.space.axes == 1:
            rows = self.tables[levels[..., 0]]
        else:
            entries = self.factors_of.shape[1]
            rows = np.ones((*levels.shape[:-1], entries))
            for axes in self.factors_of:
                rows *= self.tables.take((levels * entries)[..., axes] + np.arange(entries))
            rows = rows.reshape(*levels.shape[:-1], *self.tables.shape[1:])
        return rows if self.offsets is None else rows + self.offsets[runs]

    def information(self, levels: Ints) -> Information:
        return factorised(self.prior, self.rows(levels), self.space.ids_of(levels))

    def loss(self, levels: Ints) -> float:
        return self.objective.loss(self.information(levels))

    def is_taken(self, ids: Ints, in_design: Ints) -> Flags:
        """Which of the points may not be added to a design, because duplicates are forbidden."""
        if self.taken_ids is None:
            return np.zeros(ids.shape, bool)
        return np.isin(ids, np.append(in_design, self.taken_ids))
