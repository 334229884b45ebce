"""An axis: its range, and where it is labelled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from factorwise.app.findings import Cell
from factorwise.app.language import current_catalogue

_PIXELS_PER_TICK = 42


@dataclass
class Axis:
    title: str = ""
    limits: tuple[float, float] | None = None
    categories: dict[float, str] = field(default_factory=dict)
    is_whole: bool = False
    covered: list[float] = field(default_factory=list)

    def cover(self, values: ArrayLike) -> None:
        """Widen the automatic range to hold these values."""
        array = np.asarray(values, float)
        finite = array[np.isfinite(array)]
        if finite.size:
            self.covered += [float(finite.min()), float(finite.max())]

    def name_places(self, names: Sequence[str], places: ArrayLike | None = None) -> None:
        """Words instead of numbers, by default at 0, 1, 2 …"""
        at = np.arange(len(names), dtype=float) if places is None else np.asarray(places, float)
        self.categories = dict(zip(at.tolist(), names, strict=True))
        if places is None:
            self.cover([-0.5, len(names) - 0.5])

    def range(self) -> tuple[float, float]:
        low, high = self.limits or (min(self.covered, default=0.0), max(self.covered, default=1.0))
        size = max(abs(low), abs(high))
        if abs(high - low) <= 1e-12 * size:
            return low - (size / 10 or 1), high + (size / 10 or 1)
        margin = 0.0 if self.limits else (high - low) * (0.01 if self.categories else 0.05)
        return low - margin, high + margin

    def cell(self, value: float) -> Cell:
        return self.categories.get(round(value), value) if self.categories and np.isfinite(value) else value


def ticks_of(axis: Axis, pixels: float) -> dict[float, str]:
    """Labels by place: the axis's words, or round numbers in steps of 1, 2 or 5."""
    low, high = sorted(axis.range())
    if axis.categories:
        return {place: text for place, text in axis.categories.items() if low <= place <= high}
    rough = (high - low) / max(pixels / _PIXELS_PER_TICK, 3)
    exponent = math.floor(math.log10(rough))
    step = next(size * 10.0**exponent for size in (1, 2, 5, 10) if size * 10.0**exponent >= rough * 0.85)
    step = max(step, 1.0) if axis.is_whole else step
    places = [
        index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    spec = f".{decimals}f" if decimals <= 5 and max(-low, high) < 1e7 else ".12g"
    if spec == ".12g" and step >= 1e6:
        spec = f".{len(str(round(max(-low, high) / step))) + 1}g"
    point = current_catalogue().decimal_point
    return {place: format(place, spec).replace(".", point).replace("-", "−") for place in places}
