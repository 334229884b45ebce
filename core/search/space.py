"""The points that a search may choose, as a product of axes.

An axis is a group of factors with a list of their joint settings, its levels. A run takes one level
of each axis, so it cannot leave the region. A candidate list is a space with a single axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.study.study import Study

_ID_STEPS = 2.0**22


@dataclass(frozen=True, eq=False)
class Space:
    """Levels are numbered through all axes; those of axis a run from `edges[a]` to `edges[a + 1]`.

    Per level: `settings` (zero for the other axes' factors) and `coded`, the same on a range of one;
    `hard`, which numbers the settings of the hard-to-change factors; `balanced`, the level of the
    balanced factor; and `ids`. Within an axis the levels are sorted by `hard`, then by `balanced`.
    """

    edges: Ints
    settings: Floats
    coded: Floats
    hard: Ints
    balanced: Ints
    ids: Ints
    unset: Floats

    @property
    def axes(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def spans(self) -> tuple[slice, ...]:
        return tuple(map(slice, self.edges[:-1].tolist(), self.edges[1:].tolist()))

    @cached_property
    def axis_of(self) -> Ints:
        return np.repeat(np.arange(self.axes), np.diff(self.edges))

    @cached_property
    def hard_axes(self) -> tuple[int, ...]:
        return tuple(axis for axis, span in enumerate(self.spans) if self.hard[span].any())

    def points(self, levels: Ints) -> Points:
        return np.asarray(self.unset + sum(self.settings[column] for column in levels.T))

    def ids_of(self, levels: Ints) -> Ints:
        return np.asarray(self.ids[levels].sum(axis=-1))

    @cached_property
    def kinds(self) -> tuple[Ints, Ints]:
        """Per level, the first and the number of those that a run may change to on its own."""
        keys = np.column_stack([self.axis_of, self.hard, self.balanced])
        starts = np.flatnonzero(np.r_[True, (keys[1:] != keys[:-1]).any(axis=1)])
        sizes = np.diff(np.r_[starts, len(keys)])
        return np.repeat(starts, sizes), np.repeat(sizes, sizes)

    @cached_property
    def choices(self) -> Ints:
        """Per axis, the most other levels that a run may change to."""
        return np.array([self.kinds[1][span].max() - 1 for span in self.spans], np.intp)

    def shifted(self, levels: Ints, shifts: Ints) -> Ints:
        """The levels that lie `shifts` further on, round and round, among those of the same kind."""
        firsts, sizes = self.kinds
        first = firsts[levels]
        return np.asarray(first + (levels - first + shifts) % sizes[levels])

    def slots(self, most: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """The axes and shifts that lead to a run's neighbours: all, or `most` per axis drawn at random."""
        counts = self.choices.tolist()
        shifts = [1 + (rng.permutation(each)[:most] if each > most else np.arange(each)) for each in counts]
        if not any(counts):
            return np.zeros(1, np.intp), np.zeros(1, np.intp)
        return np.repeat(np.arange(self.axes), [len(each) for each in shifts]), np.concatenate(shifts)

    def rehoused(self, levels: Ints, hosts: Ints) -> Ints:
        """The runs nearest to `levels` that have the hard-to-change settings of `hosts`."""
        result = levels.copy()
        for axis in self.hard_axes:
            result[..., axis] = self._nearest_by_hard[axis][
                levels[..., axis] - self.edges[axis], self.hard[hosts[..., axis]]
            ]
        return result

    @cached_property
    def _nearest_by_hard(self) -> dict[int, Ints]:
        tables = {}
        for axis in self.hard_axes:
            span = self.spans[axis]
            # A change of the balanced factor counts for more than any other.
            places = np.column_stack([self.coded[span], 100.0 * self.balanced[span]])
            ends = np.searchsorted(self.hard[span], np.arange(self.hard[span].max() + 2))
            found = [first + _nearest(places, places[first:end]) for first, end in pairwise(ends)]
            tables[axis] = span.start + np.column_stack(found)
        return tables

    def nearest(self, coded: Floats) -> Ints:
        """The levels nearest to points that are coded like `coded`."""
        return np.column_stack([span.start + _nearest(coded, self.coded[span]) for span in self.spans])


def _nearest(places: Floats, choices: Floats) -> Ints:
    return np.asarray(((choices**2).sum(axis=1) - 2 * places @ choices.T).argmin(axis=1))


def coded_points(study: Study, points: Points) -> Floats:
    """Settings from 0 to 1, rounded so that their units leave no trace. Unset factors are 0."""
    low, high = study.bounds
    designed = [factor.is_designed for factor in study.factors]
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(designed, np.round((points - low) / (high - low) * _ID_STEPS) / _ID_STEPS, 0.0)


def point_ids(coded: Floats) -> Ints:
    """A hash that is the sum of its factors' parts."""
    multipliers = np.random.default_rng(0).integers(2**62, size=coded.shape[-1])
    return np.asarray(((coded * _ID_STEPS).astype(np.intp) * multipliers).sum(axis=-1))


def make_space(
    study: Study, axes: Sequence[tuple[int, ...]], lists: Sequence[Floats], is_hard: Flags
) -> Space:
    """`lists` holds each axis's settings of its own factors."""
    count = len(study.factors)
    balance = [study.factor_index(study.design.balance)] if study.design.balance else []
    parts = []
    for axis, values in zip(axes, lists, strict=True):
        settings, is_own = np.zeros((len(values), count)), np.isin(np.arange(count), axis)
        settings[:, axis] = values
        hard = np.zeros(len(values), np.intp)
        if (is_hard & is_own).any():
            hard = np.unique(settings[:, is_hard & is_own], axis=0, return_inverse=True)[1].ravel()
        balanced = settings[:, balance].sum(axis=1).astype(np.intp)
        order = np.lexsort((balanced, hard))
        coded = coded_points(study, settings) * is_own
        parts.append((settings[order], coded[order], hard[order], balanced[order]))
    settings, coded, hard, balanced = map(np.concatenate, zip(*parts, strict=True))
    unset = np.where([factor.is_designed for factor in study.factors], 0.0, study.bounds[0])
    unset[[factor.type == "uncontrolled" for factor in study.factors]] = np.nan
    edges = np.cumsum([0, *map(len, lists)])
    return Space(edges, settings, coded, hard, balanced, point_ids(coded), unset)
