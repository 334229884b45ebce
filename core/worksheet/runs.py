"""Settings with their grouping: what a design is made of and what an evaluation judges."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points


@dataclass(frozen=True, eq=False)
class Runs:
    """`block` and `whole_plot` number each run's group from zero."""

    points: Points
    block: Ints | None = None
    whole_plot: Ints | None = None

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Ints | Flags) -> "Runs":
        return Runs(
            self.points[rows],
            None if self.block is None else self.block[rows],
            None if self.whole_plot is None else self.whole_plot[rows],
        )


def numbered(labels: Iterable[Hashable]) -> Ints:
    """A number from zero for each distinct label, in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.intp)


def indicators(groups: Ints) -> Floats:
    """A column per group, one for its runs and zero elsewhere."""
    return np.asarray(groups[:, None] == np.unique(groups), float)
