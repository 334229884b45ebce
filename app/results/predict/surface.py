"""A response surface seen from any side: flat tiles, painted from the back to the front."""

from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from factorwise.app.findings import Figure, RunKey
from factorwise.app.language import format_number, tr
from factorwise.app.plots.axis import Axis, ticks_of
from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.colour_scales import ColourScale
from factorwise.app.plots.ternary import CORNERS
from factorwise.app.results.predict.contours import round_levels
from factorwise.app.results.predict.maps import Map, map_figure, run_tips
from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats
from factorwise.core.prediction.planes import Plane
from factorwise.core.prediction.predictions import predicted_values

_NODES = 21
_SHADES = 60
_HEIGHT = 0.7
_SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
_TRIANGLE_SIZE = 1.25


@dataclass(frozen=True)
class Viewpoint:
    """Degrees around the vertical axis, and above the floor."""

    turn: float = 35.0
    tilt: float = 25.0

    def moved(self, turn: float, tilt: float) -> "Viewpoint":
        return Viewpoint((self.turn + turn) % 360, min(max(self.tilt + tilt, 5.0), 80.0))

    def seen(self, floor: Floats, height: Floats | float) -> Floats:
        """Rows of across, up and distance for spots on the floor, raised to heights from 0 to 1."""
        turn, tilt = np.radians([self.turn, self.tilt])
        cos, sin, level, down = np.cos(turn), np.sin(turn), np.cos(tilt), np.sin(tilt)
        x, y = floor[..., 0], floor[..., 1]
        away = x * sin + y * cos
        up = away * down + (height - 0.5) * _HEIGHT * level
        return np.stack(np.broadcast_arrays(x * cos - y * sin, up, away), axis=-1)


def surface_figure(plane: Plane, name: str, viewpoint: Viewpoint) -> Figure:
    draw = partial(_draw, plane, plane.experiment.fits[name], viewpoint)
    return map_figure(f"surface {name}", tr("Surface of {name}", name=name), draw, plane)


def _draw(plane: Plane, fit: Fit, viewpoint: Viewpoint, canvas: Canvas) -> None:
    viewpoint = viewpoint.moved(_turn_to_low_side(plane, fit), 0)
    chart, sample = Map(canvas, plane, _NODES), fit.sample
    values = predicted_values(fit, plane.points_at(chart.places)).reshape(_NODES, _NODES)
    runs = np.flatnonzero(plane.holds(sample.points, fit.model.used_factors))[:300]
    levels = round_levels(np.append(values[chart.is_allowed], sample.measured[runs]))
    low, high = levels[0], levels[-1]
    reach = float(viewpoint.seen(np.zeros(2), 1.0)[1] + 0.72 * np.sin(np.radians(viewpoint.tilt)))
    canvas.has_axes, canvas.has_equal_units = False, True
    canvas.x.limits, canvas.y.limits = (-1.3, 1.3), (-reach - 0.1, reach + 0.03)
    corners = _on_floor(plane, np.eye(3)) if plane.is_triangle else _SQUARE
    _draw_walls(canvas, viewpoint, corners, Axis(fit.response.title, (low, high)))
    (_name_corners if plane.is_triangle else _name_edges)(canvas, viewpoint, corners, plane)
    heights = (values - low) / (high - low)
    seen = viewpoint.seen(_on_floor(plane, chart.places), heights)
    nodes = np.dstack([seen, heights, plane.clearance_at(chart.places)])
    _draw_tiles(canvas, nodes)
    spots = _on_floor(plane, plane.places_of(sample.points[runs]))
    canvas.points(
        *viewpoint.seen(spots, (sample.measured[runs] - low) / (high - low))[:, :2].T,
        ink="accent",
        name=tr("Runs"),
        tips=run_tips(plane, fit, runs),
        keys=[RunKey(number) for number in sample.exp_no[runs].tolist()],
    )
    chart.export({fit.response.title: values})


def _draw_tiles(canvas: Canvas, nodes: Floats) -> None:
    """`nodes` is a grid of across, up, distance, height and clearance from the forbidden."""
    shade = cache(ColourScale(0, _SHADES))
    corners = [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]]
    tiles = np.stack(corners, axis=2).reshape(-1, 4, 5)
    tiles = tiles[np.isfinite(tiles).all(axis=(1, 2)) & (tiles[..., 4] > 0).any(axis=1)]
    for tile in tiles[np.argsort(-tiles[..., 2].sum(axis=1))]:
        kept = tile if tile[:, 4].min() > 0 else _allowed_part(tile)
        canvas.area([kept[:, :2]], ink=shade(round(_SHADES * kept[:, 3].mean())), edge="#40ffffff")


def _turn_to_low_side(plane: Plane, fit: Fit) -> float:
    """Seen from its foot, a slope hides nothing. It is judged at the centre, so that no slider turns it."""
    central = replace(plane, held=plane.experiment.centre)
    places = central.grid(5).reshape(-1, len(plane.axes))
    values = predicted_values(fit, central.points_at(places))
    known = np.isfinite(values)
    floor = _on_floor(plane, places[known])
    slope = np.linalg.lstsq(np.column_stack([floor, np.ones(len(floor))]), values[known])[0]
    uphill, step = np.degrees(np.arctan2(slope[0], slope[1])), 60 if plane.is_triangle else 90
    return float(step * round((uphill - Viewpoint().turn) / step) - 15 * plane.is_triangle)


def _on_floor(plane: Plane, places: Floats) -> Floats:
    if plane.is_triangle:
        return np.asarray(places @ (CORNERS - CORNERS.mean(axis=0)) * _TRIANGLE_SIZE)
    return (places - plane.low) / (plane.high - plane.low) - 0.5


def _allowed_part(tile: Floats) -> Floats:
    """The tile, cut where its last column passes through zero (Sutherland and Hodgman 1974)."""
    kept = []
    for corner, following in pairwise([*tile, tile[0]]):
        if corner[-1] > 0:
            kept.append(corner)
        if (corner[-1] > 0) != (following[-1] > 0):
            kept.append(corner + (following - corner) * corner[-1] / (corner[-1] - following[-1]))
    return np.array(kept)


def _edges(viewpoint: Viewpoint, corners: Floats) -> list[tuple[Floats, bool]]:
    """The two ends of each edge of the floor, and whether it faces the viewer."""
    ends = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    return [(pair, bool(viewpoint.seen(pair.mean(axis=0), 0.0)[2] < 0)) for pair in ends]


def _draw_walls(canvas: Canvas, viewpoint: Viewpoint, corners: Floats, heights: Axis) -> None:
    floor = viewpoint.seen(corners, 0.0)
    canvas.area([floor[:, :2]], ink="stripe", edge="faint")
    (low, high), leftmost = heights.range(), corners[floor[:, 0].argmin()]
    for value, text in ticks_of(heights, 220).items():
        height = (value - low) / (high - low)
        for ends, is_in_front in _edges(viewpoint, corners):
            if not is_in_front:
                canvas.line(*viewpoint.seen(ends, height)[:, :2].T, ink="border", width=0.7)
        if viewpoint.tilt < 65 and height > 0.05:
            x, y, _ = viewpoint.seen(leftmost, height)
            canvas.text(x - 0.02, y, text, ink="muted", anchor=(1.0, 0.7))
    canvas.line(*viewpoint.seen(leftmost, np.array([0.0, 1.0]))[:, :2].T, ink="faint", width=1)
    x, y, _ = viewpoint.seen(leftmost, 1.0)
    canvas.text(x, y, heights.title, anchor=(0.8, 1.8))


def _name_edges(canvas: Canvas, viewpoint: Viewpoint, corners: Floats, plane: Plane) -> None:
    for ends, is_in_front in _edges(viewpoint, corners):
        along, outward = int(ends[0, 0] == ends[1, 0]), 2 * ends.mean(axis=0)
        length = np.linalg.norm(np.diff(viewpoint.seen(ends, 0.0)[:, :2], axis=0))
        if not is_in_front:
            continue
        across, up, _ = viewpoint.seen(outward, 0.5)
        anchor = (
            0.5 - 0.5 * float(np.clip(2 * across, -1, 1)),
            0.5 - 0.5 * float(abs(up) > 0.1 * abs(across)),
        )
        low, high = plane.low[along], plane.high[along]
        for value, text in ticks_of(Axis(limits=(low, high)), 230 * length).items() if length > 0.3 else ():
            spot = outward * 0.53
            spot[along] = (value - low) / (high - low) - 0.5
            if abs(spot[along]) < 0.49 or along == 0:
                x, y, _ = viewpoint.seen(spot, 0.0)
                canvas.text(x, y, text, ink="muted", anchor=anchor)
        x, y, _ = viewpoint.seen(outward * 0.53, 0.0)
        title = plane.experiment.study.factors[plane.axes[along]].title
        canvas.text(x + 0.12 * across, y - 0.09 * abs(np.sqrt(max(1 - across**2, 0))), title, anchor=anchor)


def _name_corners(canvas: Canvas, viewpoint: Viewpoint, corners: Floats, plane: Plane) -> None:
    for index, (corner, axis) in enumerate(zip(corners, plane.axes, strict=True)):
        is_behind = viewpoint.seen(corner, 0.0)[2] > 0.3
        x, y, _ = viewpoint.seen(corner, float(is_behind))
        if is_behind:
            canvas.line(*viewpoint.seen(corner, np.array([0.0, 1.0]))[:, :2].T, ink="faint", width=1)
        text = f"{plane.experiment.study.factor_names[axis]} = {format_number(plane.low[index] + plane.room)}"
        canvas.text(x, y, text, ink=index, anchor=(0.5, 1.2 if is_behind else -0.6))
