"""A system rotated so that its errors are independent, and shortened without losing information."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.system import System
from factorwise.core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Strata:
    """A row's variance is σ²(1 + ratio · size): `size` is a group's run count for its sum, else zero.

    Each row stands for `count` of the system's. `kind` and `sigmas` are as in the system.
    """

    x: Floats
    y: Floats
    kind: Ints
    size: Floats
    count: Floats
    sigmas: Floats

    @property
    def observations(self) -> int:
        return round(float(self.count.sum()))

    @property
    def is_plain(self) -> bool:
        """Whether ordinary least squares is all that is needed."""
        return not self.kind.any() and not self.size.any()


def group_sums(rows: Floats, group: Ints) -> Floats:
    """The sum of each group's rows. Groups are numbered from zero without gaps."""
    order = np.argsort(group, kind="stable")
    return np.add.reduceat(rows[order], np.flatnonzero(np.diff(group[order], prepend=-1)))


def rotated(rows: Floats, group: Ints | None) -> tuple[Floats, Floats]:
    """Reflect each group's rows into their scaled sum and contrasts; also give each new row's size.

    This diagonalises V = I + ratio · ZZ' for every ratio at once. Rows beyond `group` stay as they are.
    """
    size = np.zeros(len(rows))
    if group is None:
        return rows, size
    _, first, counts = np.unique(group, return_index=True, return_counts=True)
    root = np.sqrt(counts)[:, None]
    sums = group_sums(rows[: len(group)], group) / root
    turned = rows.copy()
    turned[: len(group)] -= ((sums + rows[first]) / (root + 1))[group]
    turned[first], size[first] = sums, counts
    return turned, size


def stratify(system: System, group: Ints | None, *, shorten: bool) -> Strata:
    """With `shorten`, rows of equal variance give way to their triangular factor."""
    rows, size = rotated(np.column_stack([system.x, system.y]), group)
    kind, count = system.kind, np.ones(len(rows))
    if shorten:
        keys = kind * (len(rows) + 1) + size
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        parts = [np.linalg.qr(rows[keys == keys[index]], mode="r") for index in first]
        lengths = [len(part) for part in parts]
        rows = np.vstack(parts)
        kind, size = np.repeat(kind[first], lengths), np.repeat(size[first], lengths)
        count = np.repeat(counts / lengths, lengths)
    return Strata(rows[:, :-1], rows[:, -1], kind, size, count, system.sigmas)
