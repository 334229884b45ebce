"""Slices through the region: the rectangles and triangles that maps are drawn over."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.prediction.boundaries import clearance
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.settings import moved

# A run counts as lying in a plane if its other settings are within this share of their ranges.
_NEAR = 0.05
_FEWEST_STOPS = 50


@dataclass(frozen=True, eq=False)
class Plane:
    """Two `axes` span a rectangle, and three mixture components a triangle; the rest are as in `held`.

    A place on it is a row of two settings, or of three shares of what lies above the lower bounds.
    """

    experiment: Experiment
    axes: tuple[int, ...]
    held: Floats

    @property
    def is_triangle(self) -> bool:
        return len(self.axes) == 3

    @property
    def low(self) -> Floats:
        return self.experiment.low[list(self.axes)]

    @property
    def high(self) -> Floats:
        return self.experiment.high[list(self.axes)]

    @property
    def room(self) -> float:
        """How much of a mixture the triangle's components have to share out."""
        return max(float((self.held[list(self.axes)] - self.low).sum()), 0.0)

    def grid(self, size: int) -> Floats:
        """Places in an array of size × size. On a triangle its last line shrinks to the first corner."""
        across, up = np.meshgrid(*[np.linspace(0, 1, size)] * 2)
        if self.is_triangle:
            return np.stack([up, (1 - up) * (1 - across), (1 - up) * across], axis=-1)
        return self.low + np.stack([across, up], axis=-1) * (self.high - self.low)

    def points_at(self, places: Floats) -> Points:
        rows = places.reshape(-1, len(self.axes))
        points = np.tile(self.held, (len(rows), 1))
        if self.is_triangle:
            points[:, list(self.axes)] = self.low + rows * self.room
            return points
        for axis, settings in zip(self.axes, rows.T, strict=True):
            points = moved(self.experiment.study, points, axis, settings)
        return points

    def nearest_point(self, place: Floats) -> Floats:
        """The point for a place that was pointed at, which may lie beside the plane, in round settings."""
        if not self.is_triangle:
            settings = [
                nearest_setting(self.experiment, *pair) for pair in zip(self.axes, place, strict=True)
            ]
            return np.asarray(self.points_at(np.array(settings))[0])
        shares = place.clip(min=0)
        point, (first, second, last) = self.points_at(shares / shares.sum())[0], self.axes
        rounded = point.copy()
        rounded[[first, second]] = [nearest_setting(self.experiment, at, point[at]) for at in (first, second)]
        rounded[last] += (point - rounded).sum()
        return rounded if self.low[2] <= rounded[last] <= self.high[2] else self.held

    def places_of(self, points: Points) -> Floats:
        """Where points appear when seen along the other factors; NaN if they miss a triangle."""
        settings = points[:, list(self.axes)]
        if not self.is_triangle:
            return settings
        above = settings - self.low
        sums = above.sum(axis=1, keepdims=True)
        shares = above / np.where(sums > 1e-9 * self.experiment.study.mixture_total, sums, np.nan)
        return np.where((shares > -1e-6).all(axis=1, keepdims=True), shares, np.nan)

    def clearance_at(self, places: Floats) -> Floats:
        """Positive at the places that are allowed."""
        experiment, points = self.experiment, self.points_at(places)
        parts = list(experiment.study.mixture_indices)
        below_highs = (experiment.high[parts] - points[:, parts]) / experiment.study.mixture_total + 1e-9
        least = np.minimum(clearance(experiment.region, points), below_highs.min(axis=1, initial=np.inf))
        return np.asarray(least.reshape(places.shape[:-1]))

    def holds(self, points: Points, factors: Sequence[int]) -> Flags:
        """Whether points lie in this plane, as far as these factors go."""
        experiment = self.experiment
        is_named = np.array([bool(factor.labels) for factor in experiment.study.factors])
        slack = np.where(is_named, 0.0, _NEAR * (experiment.high - experiment.low))
        is_near = abs(self.points_at(self.places_of(points)) - points) <= slack
        return np.asarray(is_near[:, list(factors)].all(axis=1))


def numeric_factors(experiment: Experiment) -> list[int]:
    """The factors that can be the axis of a map, those that matter first."""
    varied = [at for at in experiment.varied_factors if not experiment.study.factors[at].labels]
    return sorted(varied, key=lambda at: at not in experiment.used_factors)


def plane_axes(experiment: Experiment, wanted: Sequence[str]) -> tuple[int, ...]:
    """The wanted axes as far as they make a plane, filled up with others; empty if there is no plane."""
    study, numeric = experiment.study, numeric_factors(experiment)
    parts = [at for at in numeric if at in study.mixture_indices]
    asked = [at for name in wanted for at in numeric if study.factor_names[at] == name]
    order = list(dict.fromkeys([*asked, *(parts if len(parts) > 2 and not asked else ()), *numeric]))
    ordered_parts = [at for at in order if at in parts]
    if len(parts) > 2 and set(order[:2]) <= set(parts):
        return tuple(ordered_parts[:3])
    axes = [at for at in order if at not in ordered_parts[1:]]
    return tuple(axes[:2]) if len(axes) > 1 else ()


def panel_factors(experiment: Experiment, axes: Sequence[int], wanted: Sequence[str]) -> tuple[int, ...]:
    """Those of the wanted factors, at most two, that a grid of maps can be laid out over."""
    names, offered = experiment.study.factor_names, panel_choices(experiment, axes)
    chosen = list(dict.fromkeys(at for name in wanted for at in offered if names[at] == name))
    parts = [at for at in chosen if at in experiment.study.mixture_indices]
    return tuple(at for at in chosen if at not in parts[1:])[:2]


def panel_choices(experiment: Experiment, axes: Sequence[int]) -> list[int]:
    """A mixture component is left out where moving along the map would change it."""
    parts = set(experiment.study.mixture_indices)
    moving = parts if len(axes) == 2 and parts.intersection(axes) else set()
    return [at for at in experiment.varied_factors if at not in axes and at not in moving]


def panel_settings(experiment: Experiment, factor: int) -> Floats:
    """Up to four levels, or else low, middle and high."""
    if levels := experiment.study.factors[factor].discrete_settings:
        return np.array([levels[at] for at in sorted({round(i * (len(levels) - 1) / 3) for i in range(4)})])
    low, high = experiment.low[factor], experiment.high[factor]
    if factor in experiment.study.mixture_indices:
        # A component that takes all there is leaves no triangle for the others.
        parts = list(experiment.study.mixture_indices)
        high = min(high, low + 2 / 3 * (experiment.study.mixture_total - experiment.low[parts].sum()))
    return np.linspace(low, high, 3)


def slider_settings(experiment: Experiment, factor: int) -> Floats:
    """A factor's levels; or its ends, and round settings or multiples of its precision between them."""
    own, low, high = experiment.study.factors[factor], experiment.low[factor], experiment.high[factor]
    if own.discrete_settings:
        return np.array(own.discrete_settings)
    decade = 10.0 ** math.floor(math.log10((high - low) / _FEWEST_STOPS))
    step = max(
        size * decade for size in (1, 2, 5) if size * decade <= (high - low) / _FEWEST_STOPS * (1 + 1e-9)
    )
    if own.precision:
        step = own.precision * math.ceil(step / own.precision - 1e-9)
    multiples = np.arange(math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6))
    return np.array([low, *(float(f"{each:.14g}") for each in multiples * step), high])


def nearest_setting(experiment: Experiment, factor: int, setting: float) -> float:
    stops = slider_settings(experiment, factor)
    return float(stops[abs(stops - setting).argmin()])


def profile_points(experiment: Experiment, held: Floats, factor: int, count: int = 41) -> Points:
    """The held point with one factor taken through its range, or through its named levels."""
    own = experiment.study.factors[factor]
    low, high = experiment.low[factor], experiment.high[factor]
    settings = np.array(own.discrete_settings) if own.labels else np.linspace(low, high, count)
    return moved(experiment.study, held[None], factor, settings)
