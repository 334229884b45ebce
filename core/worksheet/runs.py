"""Settings with their grouping: what a design is made of and what an evaluation judges."""

from dataclasses import dataclass

from factorwise.core.arrays import Flags, Ints, Points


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
