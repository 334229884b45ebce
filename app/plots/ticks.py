"""Where an axis is labelled."""

import math

from factorwise.app.language import current_catalogue
from factorwise.app.plots.canvas import Axis

_PIXELS_PER_TICK = 42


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
