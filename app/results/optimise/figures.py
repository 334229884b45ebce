"""The plots of the Optimise view: the goals' ramps, the sweet spot and the map of risk."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit, logit

from factorwise.app.findings import Figure, Section
from factorwise.app.language import tr
from factorwise.app.plots.canvas import Canvas
from factorwise.app.results.predict.maps import Map, grid_size, map_figure
from factorwise.app.results.predict.profiler import factor_pages, profiler_figure
from factorwise.app.results.predict.wording import format_risk, response_column, response_text
from factorwise.core.arrays import Floats, Points
from factorwise.core.prediction.design_space import DesignSpace, no_limits
from factorwise.core.prediction.desirability import Goal, has_limits, limit_margins, limits_of
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.optimum import Solution
from factorwise.core.prediction.planes import Plane, plane_axes
from factorwise.core.prediction.predictions import predict, predicted_values

_NODES = 81
PANELS_PER_ROW = 4
_RISK_LINES = (0.001, 0.01, 0.05, 0.2, 0.5, 0.9)
_SAFE_INKS = ("#c6e2f2", "#8fc4e4", "#5aa5d4", "#2b86c2")
_UNSAFE_INKS = ("#fdeee0", "#fad7b8", "#f4ba8a", "#ea9a5c", "#dd7c36")


def goals_figure(experiment: Experiment, goals: Sequence[Goal], solution: Solution) -> Figure:
    def draw_goal(goal: Goal, canvas: Canvas) -> None:
        name = goal.response.name
        value, met = solution.predicted[name], solution.desirabilities[name]
        alpha = experiment.study.analysis.alpha
        interval = predict(experiment.fits[name], solution.point[None], alpha).prediction
        corners = [end for ramp in goal.ramps for end in (ramp.zero, ramp.one)]
        canvas.x.cover([*corners, value, *interval[:, 0]])
        x = np.sort([*corners, *canvas.x.range()])
        canvas.x.limits, canvas.y.limits = canvas.x.range(), (-0.08, 1.12)
        canvas.axes(response_text(experiment, name, value), tr("Desirability"))
        canvas.line(x, goal.desirability(x))
        canvas.intervals([met], *interval, ink="accent", horizontal=True)
        canvas.points([value], [met], ink="accent")

    def draw(canvas: Canvas) -> None:
        canvas.panels = _in_rows(partial(draw_goal, goal) for goal in goals)

    caption = tr("The dot is the prediction, and the stroke its prediction interval.")
    return Figure("goals", tr("How well each goal is met"), draw, caption)


def sweet_spot_section(experiment: Experiment, point: Floats, marker: str) -> Section:
    """The plane through a point, or with too few numeric factors the curves through it."""
    study, title = experiment.study, tr("Sweet spot")
    names = [name for name in experiment.fits if has_limits(study.response(name))]
    if not names:
        return Section(title, tr(no_limits()))
    if not (axes := plane_axes(experiment, study.optimization.axes)):
        figures = [profiler_figure(experiment, point, page, names) for page in factor_pages(experiment)]
        return Section(
            title, tr("All limits are met where no curve has crossed its red lines."), figures=figures
        )
    plane, size = Plane(experiment, axes, point), grid_size([experiment.fits[name] for name in names], _NODES)
    places = plane.grid(size)
    values = {name: predicted_values(experiment.fits[name], plane.points_at(places)) for name in names}
    margins = np.min([limit_margins(study.response(name), each) for name, each in values.items()], axis=0)
    is_met = np.any((margins >= 0) & (plane.clearance_at(places).ravel() > 0))

    def draw(canvas: Canvas) -> None:
        chart = Map(canvas, plane, size)
        chart.fill(margins, 0.0, np.inf, "good", name=tr("All limits met"), opacity=0.35)
        for ink, (name, each) in enumerate(values.items()):
            spell, limits = response_column(experiment, name).format, limits_of(study.response(name))
            labels = {at: f"{name} {sign} {spell(at)}" for at, sign in zip(limits, "≥≤", strict=True)}
            finite = {at: text for at, text in labels.items() if np.isfinite(at)}
            chart.lines(each, finite, ink=ink, width=2, name=name)
        chart.frame()
        chart.mark(point, marker)
        chart.export({study.response(name).title: each for name, each in values.items()})

    if is_met:
        sentence = tr("In the green area every prediction keeps its limits.")
    else:
        sentence = tr("No part of this plot meets all limits.")
    return Section(title, sentence, figures=[map_figure("sweet spot", title, draw, plane)])


def risk_figure(experiment: Experiment, space: DesignSpace) -> Figure:
    acceptable = experiment.study.optimization.acceptable_risk
    figure = Figure(
        "design space", tr("Risk of missing a limit"), partial(_draw_risk_curves, experiment, space)
    )
    if space.plane is None:
        return figure
    caption = tr("Blue is the design space, where the risk is at most {risk}.", risk=format_risk(acceptable))
    draw = partial(_draw_risk_map, space.plane, space.map, acceptable)
    figure = map_figure(figure.name, figure.title, draw, space.plane)
    return replace(figure, caption=caption)


def _draw_risk_map(plane: Plane, log_odds: Floats, acceptable: float, canvas: Canvas) -> None:
    chart = Map(canvas, plane, len(log_odds))
    safe = [risk for risk in _RISK_LINES if risk < acceptable / 1.5][-3:]
    unsafe = [risk for risk in _RISK_LINES if risk > acceptable * 1.5][:4]
    inks = [*_SAFE_INKS[len(safe) :: -1], *_UNSAFE_INKS[: len(unsafe) + 1]]
    chart.bands(log_odds, logit([*safe, acceptable, *unsafe]).tolist(), inks)
    chart.lines(log_odds, {logit(acceptable): format_risk(acceptable)}, ink="#1c2530", width=1.8)
    chart.lines(log_odds, {logit(risk): format_risk(risk) for risk in safe + unsafe}, ink="#ffffff")
    chart.frame()
    chart.mark(plane.held, tr("Most robust"))
    chart.export({tr("Risk of missing a limit"): expit(log_odds)})


def _draw_risk_curves(experiment: Experiment, space: DesignSpace, canvas: Canvas) -> None:
    def draw_curve(index: int, points: Points, risks: Floats, panel: Canvas) -> None:
        factor = experiment.study.factors[index]
        shown = np.where(experiment.is_outside(points), np.nan, 100 * risks)
        panel.axes(factor.title, tr("Risk (%)"))
        panel.rule(y=100 * experiment.study.optimization.acceptable_risk, ink="bad")
        if factor.labels:
            panel.x.name_places(factor.labels)
            panel.bars(points[:, index], shown)
        else:
            panel.line(points[:, index], shown)
        panel.points([space.set_point[index]], [100 * space.risk], ink="text", symbol="star", size=19)

    canvas.panels = _in_rows(partial(draw_curve, index, *curve) for index, curve in space.curves.items())


def _in_rows(drawings: Iterable[Callable[[Canvas], None]]) -> list[list[Figure]]:
    panels = [Figure("", "", draw) for draw in drawings]
    return [panels[at : at + PANELS_PER_ROW] for at in range(0, len(panels), PANELS_PER_ROW)]
