"""Filled contours of a response, alone or in a grid over a third and a fourth factor."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from factorwise.app.findings import Figure
from factorwise.app.language import format_number, tr
from factorwise.app.plots.axis import Axis, ticks_of
from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.colour_scales import ColourScale
from factorwise.app.results.predict.maps import Map, grid_size, map_figure
from factorwise.app.results.predict.wording import digits_for, setting_text
from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats
from factorwise.core.prediction.planes import Plane, panel_settings
from factorwise.core.prediction.predictions import predicted_values
from factorwise.core.prediction.settings import moved

_NODES, _PANEL_NODES = 61, 35
# An axis of this many pixels has as many round steps as a plot should have bands.
_LEVEL_PIXELS, _SMALL_LEVEL_PIXELS = 560, 380


def contour_figure(plane: Plane, name: str, panels: Sequence[int] = (), marker: str = "") -> Figure:
    """`marker` names the held point, if it is to be shown."""
    fit = plane.experiment.fits[name]
    draw = partial(_draw_grid, plane, fit, panels) if panels else partial(_draw_one, plane, fit, marker)
    title = tr("Contours of {name}", name=name)
    across, up, *_ = (plane.experiment.study.factors[at] for at in plane.axes)
    if panels and not plane.is_triangle:
        title = tr("Contours of {name}: {x} across, {y} up", name=name, x=across.title, y=up.title)
    return map_figure(f"contour {name}", title, draw, plane, panels)


def round_levels(values: Floats, pixels: int = _LEVEL_PIXELS) -> Floats:
    """Equally spaced round numbers that enclose the values."""
    known = values[np.isfinite(values)]
    low, high = Axis(limits=(known.min(), known.max()) if len(known) else (0.0, 1.0)).range()
    first, second, *_ = ticks_of(Axis(limits=(low, high)), pixels)
    step = float(f"{second - first:.1g}")
    return np.array(
        [step * n for n in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)]
    )


def _values(plane: Plane, fit: Fit, size: int) -> tuple[Floats, Floats]:
    """The predictions on the grid, and those of them that are at allowed places."""
    places = plane.grid(size)
    values = predicted_values(fit, plane.points_at(places))
    return values, values[plane.clearance_at(places).ravel() > 0]


def _scale(fit: Fit, levels: Floats) -> ColourScale:
    return ColourScale(levels[0], levels[-1], fit.response.title, bands=len(levels) - 1)


def _draw_one(plane: Plane, fit: Fit, marker: str, canvas: Canvas) -> None:
    size = grid_size([fit], _NODES)
    values, allowed = _values(plane, fit, size)
    pixels = _SMALL_LEVEL_PIXELS if plane.is_triangle else _LEVEL_PIXELS
    levels, chart = round_levels(allowed if len(allowed) else values, pixels), Map(canvas, plane, size)
    _paint(chart, fit, values, levels)
    chart.frame()
    chart.runs(fit)
    if marker:
        chart.mark(plane.held, marker)
    canvas.colour_scale = _scale(fit, levels)


def _paint(chart: Map, fit: Fit, values: Floats, levels: Floats) -> None:
    scale, inner, digits = _scale(fit, levels), levels[1:-1].tolist(), digits_for(levels[0], levels[-1])
    chart.bands(values, inner, [scale((low + high) / 2) for low, high in pairwise(levels)])
    labels = {level: format_number(level, digits) for level in inner}
    chart.lines(values, labels, ink="#ffffff", around=fit.sample.points)
    chart.export({fit.response.title: values})


def _draw_grid(plane: Plane, fit: Fit, panels: Sequence[int], canvas: Canvas) -> None:
    experiment, size = plane.experiment, grid_size([fit] * 9, _PANEL_NODES)

    def placed(settings: Sequence[float]) -> tuple[str, Plane, Floats, Floats]:
        held = plane.held[None]
        for factor, setting in zip(panels, settings, strict=True):
            held = moved(experiment.study, held, factor, setting)
        own = replace(plane, held=held[0])
        title = "; ".join(setting_text(experiment, factor, held[0, factor]) for factor in panels)
        return title, own, *_values(own, fit, size)

    def draw_panel(own: Plane, values: Floats, panel: Canvas) -> None:
        chart = Map(panel, own, size, is_small=True)
        _paint(chart, fit, values, levels)
        chart.frame()
        chart.runs(fit)

    across = panel_settings(experiment, panels[0]).tolist()
    downs = [[down] for down in panel_settings(experiment, panels[1])[::-1].tolist()] if panels[1:] else [[]]
    lines = [[placed([setting, *down]) for setting in across] for down in downs]
    levels = round_levels(
        np.concatenate([allowed for line in lines for *_, allowed in line]), _SMALL_LEVEL_PIXELS
    )
    if len(lines) == 1 and len(across) > 2:
        lines = [lines[0][:2], lines[0][2:]]
    canvas.panels = [
        [Figure("", title, partial(draw_panel, own, values)) for title, own, values, _ in line]
        for line in lines
    ]
    canvas.colour_scale = _scale(fit, levels)
