"""The triangle on which three mixture components are drawn."""

from collections.abc import Sequence

import numpy as np

from factorwise.app.language import format_number
from factorwise.app.plots.axis import Axis, ticks_of
from factorwise.app.plots.canvas import Canvas
from factorwise.core.arrays import Floats

# The first component is pure at the top, the second at the bottom left.
CORNERS = np.array([[0.5, 3**0.5 / 2], [0.0, 0.0], [1.0, 0.0]])
_SIDE_PIXELS = 270


def to_triangle(shares: Floats) -> Floats:
    """Rows of three shares that add up to one, as (x, y) rows."""
    return np.asarray(shares @ CORNERS)


def from_triangle(places: Floats) -> Floats:
    """The shares at (x, y) rows; one is negative outside the triangle."""
    homogeneous = np.concatenate([places, np.ones_like(places[..., :1])], axis=-1)
    return np.asarray(homogeneous @ np.linalg.inv(np.column_stack([CORNERS, np.ones(3)])))


def draw_triangle(canvas: Canvas, names: Sequence[str], lows: Sequence[float], span: float) -> None:
    """The frame, on which component i runs from lows[i] on one side to lows[i] + span in its corner."""
    canvas.has_axes, canvas.has_equal_units = False, True
    canvas.x.limits, canvas.y.limits = (-0.17, 1.17), (-0.17, 0.98)
    tick_anchors = ((-0.15, 0.5), (1.15, 0.5), (0.5, -0.15))
    name_places = (((0.5, 0.88), (0.5, 1.0)), ((-0.15, -0.08), (0.0, 0.0)), ((1.15, -0.08), (1.0, 0.0)))
    for index, name in enumerate(names):
        corner, following, preceding = np.roll(CORNERS, -index, axis=0)
        for value, tick in ticks_of(Axis(limits=(lows[index], lows[index] + span)), _SIDE_PIXELS).items():
            share = (value - lows[index]) / span
            if not 0.04 < share < 0.96:
                continue
            ends = share * corner + (1 - share) * np.array([following, preceding])
            canvas.line(ends[:, 0], ends[:, 1], ink="faint", width=0.4)
            canvas.text(ends[1, 0], ends[1, 1], tick, ink=index, anchor=tick_anchors[index])
        place, anchor = name_places[index]
        canvas.text(*place, f"{name} = {format_number(lows[index] + span)}", ink=index, anchor=anchor)
    outline = CORNERS[[0, 1, 2, 0]]
    canvas.line(outline[:, 0], outline[:, 1], ink="muted", width=1.2)
