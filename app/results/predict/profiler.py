"""The profiler: each response along each factor, with the others held."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from factorwise.app.findings import Figure
from factorwise.app.language import tr
from factorwise.app.plots.axis import Axis
from factorwise.app.plots.canvas import Canvas
from factorwise.app.results.predict.wording import response_column
from factorwise.core.arrays import Flags, Floats
from factorwise.core.prediction.desirability import limits_of
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import profile_points
from factorwise.core.prediction.predictions import predict

_FACTORS_PER_PAGE = 5


def factor_pages(experiment: Experiment) -> list[list[int]]:
    """The factors that matter, in about equal groups that fit side by side."""
    varied = experiment.varied_factors
    factors = [at for at in experiment.used_factors if at in varied] or varied
    return [
        page.tolist() for page in np.array_split(factors, math.ceil(len(factors) / _FACTORS_PER_PAGE) or 1)
    ]


def profiler_figure(
    experiment: Experiment,
    held: Floats,
    factors: Sequence[int],
    names: Sequence[str],
    active: int | None = None,
) -> Figure:
    """A row for each of the responses `names`. The `active` factor's line is set off."""
    caption = tr(
        "Bands are {level:.4g}% confidence intervals. Red lines are limits; dashed curves are not allowed.",
        level=100 * (1 - experiment.study.analysis.alpha),
    )
    return Figure(
        "profiler", tr("Profiler"), partial(_draw, experiment, held, factors, names, active), caption
    )


def _draw(
    experiment: Experiment,
    held: Floats,
    factors: Sequence[int],
    names: Sequence[str],
    active: int | None,
    canvas: Canvas,
) -> None:
    along = [profile_points(experiment, held, factor) for factor in factors]
    points, ends = np.vstack([*along, held]), np.cumsum([len(each) for each in along])
    allowed = np.split(~experiment.is_outside(points), ends)

    def draw_panel(name: str, at: int, curves: Floats, now: float, y: Axis, panel: Canvas) -> None:
        factor = experiment.study.factors[factors[at]]
        panel.y.limits = y.range()
        panel.axes(factor.title if name == names[-1] else "", y.title if at == 0 else "")
        _draw_curve(panel, along[at][:, factors[at]], curves, allowed[at], factor.labels)
        for limit in filter(np.isfinite, limits_of(experiment.study.response(name))):
            panel.rule(y=limit, ink="bad")
        panel.rule(x=held[factors[at]], ink="accent" if factors[at] == active else "muted", dashed=False)
        panel.points([held[factors[at]]], [now], ink="accent")
        if at == 0:
            label = response_column(experiment, name).format(now)
            panel.text(held[factors[at]], now, label, anchor=(0.5, 1.45), boxed=True)

    for name in names:
        found = predict(experiment.fits[name], points, experiment.study.analysis.alpha)
        *curves, here = np.split(np.vstack([found.value, found.confidence]), ends, axis=1)
        y = Axis(experiment.study.response(name).title)
        # The measured range keeps the scale steady while the settings move.
        y.cover(np.append(experiment.fits[name].sample.measured, here))
        for each, is_allowed in zip(curves, allowed, strict=False):
            y.cover(each[0, is_allowed])
        drawings = (partial(draw_panel, name, at, each, here[0, 0], y) for at, each in enumerate(curves))
        canvas.panels.append([Figure("", "", draw) for draw in drawings])


def _draw_curve(panel: Canvas, x: Floats, curves: Floats, allowed: Flags, labels: Sequence[str]) -> None:
    value, low, high = curves
    if labels:
        panel.x.name_places(labels)
        panel.intervals(x[allowed], low[allowed], high[allowed], ink="main")
        panel.points(x[allowed], value[allowed])
        panel.points(x[~allowed], value[~allowed], ink="faint", hollow=True)
        return
    panel.band(x, np.where(allowed, low, np.nan), high)
    if not allowed.all():
        panel.line(x, value, ink="faint", width=1.2, dashed=True)
    panel.line(x, np.where(allowed, value, np.nan))
