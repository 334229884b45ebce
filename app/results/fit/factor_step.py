"""The last step: main-effect and interaction plots."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Column, Figure, Section
from factorwise.app.language import tr
from factorwise.app.results.spelling import named_value
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.factor_effects import FactorEffect
from factorwise.core.study.factors import Factor

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_PER_FIGURE = 3
_SYMBOLS = ("o", "s", "t1", "d", "x", "+", "star")


def factor_step(analysis: Analysis) -> Section:
    caption = tr("The other factors are held in the middle of the runs. Bands are confidence intervals.")
    if analysis.study.mixture_indices:
        caption += " " + tr("As one component grows, the others keep their ratios.")
    figures = [
        *_figures(analysis, analysis.main_effects, "main-effects", tr("Main effects"), caption),
        *_figures(analysis, analysis.interactions, "interactions", tr("Interactions"), ""),
    ]
    notes = [tr("Only the largest effects are drawn.")] if analysis.omits_effects else []
    return Section("", notes=notes, figures=figures)


def _figures(
    analysis: Analysis, effects: Sequence[FactorEffect], name: str, title: str, caption: str
) -> list[Figure]:
    """Rows of panels on one common scale, so that slopes can be compared."""
    heights = np.concatenate(
        [[], *(line for e in effects for c in e.curves for line in (c.values, c.low, c.high))]
    )
    heights = heights[np.isfinite(heights)]
    if not len(heights):
        return []
    reach = [float(heights.min()), float(heights.max())]
    size = math.ceil(len(effects) / math.ceil(len(effects) / _PER_FIGURE))

    def draw(part: Sequence[FactorEffect], canvas: "Canvas") -> None:
        y_title = analysis.fit.response.title
        canvas.panels = [[Figure(name, "", partial(_draw_effect, each, y_title, reach)) for each in part]]

    return [
        Figure(
            f"{name}-{start // size + 1}",
            title,
            partial(draw, effects[start : start + size]),
            "" if start else caption,
        )
        for start in range(0, len(effects), size)
    ]


def _draw_effect(effect: FactorEffect, y_title: str, reach: list[float], canvas: "Canvas") -> None:
    factor, settings = effect.factor, effect.settings
    canvas.axes(factor.title, y_title)
    canvas.y.cover(reach)
    if factor.labels:
        canvas.x.name_places(factor.labels)
    for ink, curve in enumerate(effect.curves):
        name = "" if effect.other is None else _setting_text(effect.other, curve.level)
        # Intervals at one level stand side by side.
        places = settings + 0.08 * (ink - (len(effect.curves) - 1) / 2) if factor.labels else settings
        if factor.labels:
            canvas.intervals(places, curve.low, curve.high, ink=ink)
        else:
            canvas.band(places, curve.low, curve.high, ink=ink)
        canvas.line(places, curve.values, ink=ink, dashed=bool(factor.labels))
        dots = slice(None) if factor.labels else slice(None, None, len(settings) - 1)
        canvas.points(places[dots], curve.values[dots], ink=ink, name=name, symbol=_SYMBOLS[ink], size=8)


def _setting_text(factor: Factor, setting: float) -> str:
    return named_value(factor.name, Column("").text(factor.shown(setting)), factor.unit)
