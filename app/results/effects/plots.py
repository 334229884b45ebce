"""The plots that show the effects with the overall verdict."""

from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Figure
from factorwise.app.language import tr
from factorwise.app.results.effects.shown import Shown
from factorwise.core.analysis.effects.daniel import half_normal_quantiles, normal_quantiles
from factorwise.core.arrays import Floats

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas


def half_normal_plot(shown: Shown) -> Figure:
    def draw(canvas: "Canvas") -> None:
        quantiles = half_normal_quantiles(shown.values)
        canvas.axes(shown.axis_title(is_size=True), tr("Half-normal quantile"))
        canvas.x.cover([0])
        draw_noise_line(canvas, shown.judgement.noise, np.array([0, quantiles.max()]))
        shown.draw_points(canvas, np.abs(shown.values), quantiles, shown.overall, np.arange(len(quantiles)))

    caption = tr("Noise follows the line. Real effects lie to its right.") if shown.judgement.noise else ""
    return shown.figure("half-normal", tr("Half-normal plot"), draw, caption)


def normal_plot(shown: Shown) -> Figure:
    def draw(canvas: "Canvas") -> None:
        quantiles = normal_quantiles(shown.values)
        canvas.axes(shown.axis_title(is_size=False), tr("Normal quantile"))
        draw_noise_line(canvas, shown.judgement.noise, np.array([quantiles.min(), quantiles.max()]))
        shown.draw_points(canvas, shown.values, quantiles, shown.overall, np.arange(len(quantiles)))

    return shown.figure(
        "normal", tr("Normal plot"), draw, tr("A gap in the noise near zero points to a faulty run.")
    )


def draw_noise_line(canvas: "Canvas", scale: float, quantiles: Floats) -> None:
    if scale > 0:
        canvas.line(scale * quantiles, quantiles, ink="faint", width=1.4)


def pareto_chart(shown: Shown) -> Figure:
    def draw(canvas: "Canvas") -> None:
        canvas.y.title = shown.axis_title(is_size=True)
        shown.draw_bars(canvas, np.abs(shown.values), shown.overall, by_size=True)

    return shown.figure("pareto", tr("Pareto chart"), draw, shown.bars_caption)
