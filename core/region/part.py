"""Factors that constraints tie together. A region is the product of such parts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.region.conditions import Comparison, Condition
from factorwise.core.region.grids import grid
from factorwise.core.region.polytope import Polytope, cut_cube
from factorwise.core.study.study import Study

_MOST_SLICES = 250


@dataclass(frozen=True, eq=False)
class Linear:
    """a x <= b and a_equal x = b_equal, in real units. The factors' ranges are not among the rows."""

    a: Floats
    b: Floats
    a_equal: Floats
    b_equal: Floats


@dataclass(frozen=True, eq=False)
class Part:
    """`study` has this part's factors alone, and so have the points here; `columns` places them."""

    study: Study
    columns: Ints
    conditions: tuple[Condition, ...]

    @cached_property
    def low(self) -> Floats:
        return self.study.bounds[0]

    @cached_property
    def high(self) -> Floats:
        return self.study.bounds[1]

    @cached_property
    def span(self) -> Floats:
        return np.where(self.high > self.low, self.high - self.low, 1.0)

    @cached_property
    def is_continuous(self) -> Flags:
        return np.array([not factor.discrete_settings for factor in self.study.factors])

    @cached_property
    def planes(self) -> tuple[Comparison, ...]:
        """The conditions that are linear in numeric factors."""
        is_numeric = np.array([not factor.labels for factor in self.study.factors])
        return tuple(
            each
            for each in self.conditions
            if isinstance(each, Comparison)
            and each.slopes is not None
            and each.operator != "!="
            and each.slopes[is_numeric].any()
        )

    @cached_property
    def rules(self) -> tuple[Condition, ...]:
        """The curved and logical conditions."""
        return tuple(each for each in self.conditions if each not in self.planes)

    @cached_property
    def linear(self) -> Linear:
        slopes = np.array([plane.slopes for plane in self.planes]).reshape(-1, len(self.columns))
        limits = np.array([-plane.offset - plane.margin for plane in self.planes])
        equal = np.array([plane.operator == "==" for plane in self.planes], bool)
        return Linear(slopes[~equal], limits[~equal], slopes[equal], limits[equal])

    @cached_property
    def in_planes(self) -> Flags:
        return np.asarray(self.linear.a.any(axis=0) | self.linear.a_equal.any(axis=0))

    @cached_property
    def tied(self) -> Ints:
        """The continuous factors of the linear conditions: the axes of the polytopes."""
        return np.flatnonzero(self.in_planes & self.is_continuous)

    def violation(self, points: Points) -> Floats:
        """Zero where all conditions hold, whatever the factors' ranges."""
        return sum((each.violation(points) for each in self.conditions), np.zeros(len(points)))

    def contains(self, points: Points) -> Flags:
        return within(points, self.low, self.high) & np.equal(self.violation(points), 0)

    def polytope_at(self, point: Points) -> Polytope:
        """What the linear conditions leave of the tied factors, at the discrete settings of `point`."""
        rows = np.vstack([self.linear.a, self.linear.a_equal])
        limits = np.append(self.linear.b, self.linear.b_equal)
        limits = limits - rows @ np.where(self.is_continuous, self.low, point)
        normals = (rows * self.span)[:, self.tied]
        used = normals.any(axis=1)
        key = limits[used].tobytes()
        if key not in self._polytopes:
            is_equality = np.arange(len(rows)) >= len(self.linear.b)
            self._polytopes[key] = cut_cube(normals[used], limits[used], is_equality[used])
        return self._polytopes[key]

    @cached_property
    def _polytopes(self) -> dict[bytes, Polytope]:
        return {}

    @cached_property
    def slices(self) -> tuple[tuple[Points, Polytope], ...]:
        """A polytope for each setting of the discrete factors in linear conditions that leaves one."""
        if not len(self.tied):
            return ()
        found = ((point, self.polytope_at(point)) for point in grid(self._slice_levels, _MOST_SLICES))
        return tuple((point, polytope) for point, polytope in found if len(polytope.vertices))

    @cached_property
    def _slice_levels(self) -> list[tuple[float, ...]]:
        return [
            factor.discrete_settings if factor.discrete_settings and used else (low,)
            for factor, used, low in zip(self.study.factors, self.in_planes, self.low, strict=True)
        ]

    @property
    def has_all_vertices(self) -> bool:
        """False if `slices` holds a sample of the discrete settings, or of a polytope's vertices."""
        has_all_slices = math.prod(map(len, self._slice_levels)) <= _MOST_SLICES
        return has_all_slices and all(polytope.is_complete for _, polytope in self.slices)

    def placed(self, point: Points, unit: Floats) -> Points:
        """Copies of `point` with the tied factors at places in its polytope."""
        points = np.tile(point, (len(unit), 1))
        points[:, self.tied] = self.low[self.tied] + unit * self.span[self.tied]
        return points

    @cached_property
    def pivots(self) -> Ints:
        """The continuous factors, as wide as possible, that the equalities fix once the others are set."""
        rows = self.linear.a_equal * self.span * self.is_continuous
        pivots = []
        for index, size in enumerate(np.abs(rows).sum(axis=1)):
            pivot = int(np.abs(rows[index]).argmax())
            if abs(rows[index, pivot]) > 1e-10 * size:
                rows = rows - np.outer(rows[:, pivot] / rows[index, pivot], rows[index])
                pivots.append(pivot)
        return np.array(pivots, np.intp)

    def solved(self, points: Points) -> Points:
        """The points with their pivots moved to where the equalities hold."""
        points = points.copy()
        if len(self.pivots):
            rows, span = self.linear.a_equal, self.span[self.pivots]
            sizes = np.abs(rows) @ self.span
            inverse = np.linalg.pinv(rows[:, self.pivots] * span / sizes[:, None])
            points[:, self.pivots] += (self.linear.b_equal - points @ rows.T) / sizes @ inverse.T * span
        return points


def within(points: Points, low: Floats, high: Floats) -> Flags:
    slack = 1e-9 * (high - low) + 1e-14 * np.maximum(np.abs(low), np.abs(high))
    return np.asarray(((points >= low - slack) & (points <= high + slack)).all(axis=1))
