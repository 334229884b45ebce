"""The first two steps, which look at the results themselves: replicates, then their distribution."""

from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Figure, Section
from factorwise.app.language import format_number, tr
from factorwise.app.results.fit.run_points import draw_runs, fitted_scale, thinning_caption
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.box_cox import BoxCox

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_STROKES = 300
# How far below its maximum the Box-Cox curve is followed, in multiples of the interval's depth.
_CURVE_DEPTH = 10


def replicate_step(analysis: Analysis) -> Section:
    figure = Figure(
        "replicates",
        tr("Results, with repeated runs above each other"),
        partial(_draw_replicates, analysis),
        thinning_caption(analysis),
    )
    return Section("", figures=[figure])


def distribution_step(analysis: Analysis) -> Section:
    figures = [Figure("histogram", tr("Histogram"), partial(_draw_histogram, analysis))]
    if isinstance(profile := analysis.box_cox, BoxCox):
        caption = tr(
            "Powers from {low:.2f} to {high:.2f} fit about equally well. 1 is no transform, 0 the logarithm.",
            low=profile.low,
            high=profile.high,
        )
        figures.append(
            Figure("box-cox", tr("Best power (Box-Cox)"), partial(_draw_box_cox, profile), caption)
        )
    return Section("", figures=figures)


def _draw_replicates(analysis: Analysis, canvas: "Canvas") -> None:
    setting, values = analysis.replicates.setting, analysis.fit.sample.values
    canvas.axes(tr("Distinct setting"), fitted_scale(analysis))
    canvas.x.is_whole = True
    is_repeated = np.bincount(setting) > 1
    if 0 < len(places := np.flatnonzero(is_repeated)) <= _MOST_STROKES:
        low, high = np.full((2, len(is_repeated)), np.nan)
        np.fmin.at(low, setting, values)
        np.fmax.at(high, setting, values)
        canvas.intervals(places + 1, low[places], high[places], ink="accent")
    names = (tr("Single run"), tr("Repeated run"))
    draw_runs(
        canvas,
        analysis,
        setting.astype(float) + 1,
        values,
        marked=is_repeated[setting],
        names=names,
        labelled=False,
    )


def _draw_histogram(analysis: Analysis, canvas: "Canvas") -> None:
    counts, edges = analysis.histogram
    canvas.axes(fitted_scale(analysis), tr("Runs"))
    canvas.y.is_whole = True
    tips = [
        f"{format_number(low)} … {format_number(high)}: {count:.0f}"
        for (low, high), count in zip(pairwise(edges), counts, strict=True)
    ]
    canvas.bars((edges[:-1] + edges[1:]) / 2, counts, width=0.94 * (edges[1] - edges[0]), tips=tips)


def _draw_box_cox(profile: BoxCox, canvas: "Canvas") -> None:
    canvas.axes(tr("Exponent"), tr("Log-likelihood"))
    floor = max(float(profile.curve.min()), _CURVE_DEPTH * profile.limit)
    floor = min(floor, 1.5 * profile.limit)
    canvas.x.limits, canvas.y.limits = (-2, 2), (floor, -0.08 * floor)
    canvas.band([profile.low, profile.high], [floor] * 2, [-floor] * 2, name=tr("Confidence interval"))
    canvas.rule(y=profile.limit)
    canvas.line(profile.powers, np.maximum(profile.curve, 100 * floor))
    canvas.points([profile.best], [0], ink="accent", name=tr("Best power"))
