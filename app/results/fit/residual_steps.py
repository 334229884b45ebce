"""The steps that look at single runs: residuals, then observed against predicted."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Column, Figure, RunKey, Section, Table
from factorwise.app.language import tr
from factorwise.app.results.fit.run_points import draw_runs, fitted_scale, thinning_caption
from factorwise.core.analysis.advice import outlier_limit
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.arrays import Flags, Floats

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_ROWS = 500


def residual_step(analysis: Analysis) -> Section:
    residuals = analysis.residuals
    if not np.isfinite(residuals.studentised).any():
        return Section("")
    order = analysis.fit.sample.run_order.astype(float)
    plots = (
        ("residuals-normal", tr("Normal plot of residuals"), partial(_draw_normal, analysis)),
        (
            "residuals-predicted",
            tr("Residuals against predicted"),
            partial(_draw_against, analysis, residuals.fitted, _predicted_title(analysis), False),
        ),
        (
            "residuals-run-order",
            tr("Residuals against run order"),
            partial(_draw_against, analysis, order, tr("Run order"), True),
        ),
        ("influence", tr("Influence of each run"), partial(_draw_influence, analysis)),
    )
    return Section("", figures=[Figure(*plot, thinning_caption(analysis)) for plot in plots])


def prediction_step(analysis: Analysis) -> Section:
    figure = Figure(
        "observed-predicted",
        tr("Observed against predicted"),
        partial(_draw_observed, analysis),
        thinning_caption(analysis),
    )
    return Section("", figures=[figure], tables=[_run_table(analysis)])


def _predicted_title(analysis: Analysis) -> str:
    return tr("Predicted {name}", name=fitted_scale(analysis))


def _outliers(analysis: Analysis) -> Flags:
    return np.abs(analysis.residuals.studentised) > outlier_limit(analysis)


def _draw_normal(analysis: Analysis, canvas: "Canvas") -> None:
    residuals = analysis.residuals
    canvas.axes(tr("Normal quantile"), tr("Studentised residual"))
    ends = [np.nanmin(residuals.scores), np.nanmax(residuals.scores)]
    canvas.line(ends, ends, ink="muted", width=1.3, dashed=True)
    draw_runs(canvas, analysis, residuals.scores, residuals.studentised, marked=_outliers(analysis))


def _draw_against(analysis: Analysis, x: Floats, title: str, is_whole: bool, canvas: "Canvas") -> None:
    values, limit = analysis.residuals.studentised, outlier_limit(analysis)
    canvas.axes(title, tr("Studentised residual"))
    canvas.x.is_whole = is_whole
    canvas.rule(y=0, dashed=False)
    # A limit far beyond the points would squeeze them into a line.
    if limit < 2.5 * np.nanmax(np.abs(values)):
        canvas.rule(y=limit, ink="accent", name=tr("Outlier limit"))
        canvas.rule(y=-limit, ink="accent")
    draw_runs(canvas, analysis, x, values, marked=_outliers(analysis))


def _draw_influence(analysis: Analysis, canvas: "Canvas") -> None:
    influence = analysis.residuals.influence
    canvas.axes(tr("Run"), tr("Cook's distance"))
    canvas.x.is_whole = True
    canvas.rule(y=0, dashed=False)
    if (influence > 0.5).any():
        canvas.rule(y=1, ink="accent", name=tr("Strong influence"))
    draw_runs(canvas, analysis, analysis.fit.sample.exp_no.astype(float), influence, marked=influence > 1)


def _draw_observed(analysis: Analysis, canvas: "Canvas") -> None:
    fitted, values = analysis.residuals.fitted, analysis.fit.sample.values
    canvas.axes(_predicted_title(analysis), tr("Observed {name}", name=fitted_scale(analysis)))
    ends = [min(fitted.min(), values.min()), max(fitted.max(), values.max())]
    canvas.line(ends, ends, ink="muted", width=1.3, dashed=True)
    draw_runs(canvas, analysis, fitted, values, marked=_outliers(analysis))


def _run_table(analysis: Analysis) -> Table:
    residuals, sample = analysis.residuals, analysis.fit.sample
    rows = np.sort(np.argsort(-np.abs(residuals.raw))[:_MOST_ROWS])
    columns = {
        Column(tr("Run")): sample.exp_no,
        Column(tr("Observed")): sample.values,
        Column(tr("Predicted")): residuals.fitted,
        Column(tr("Residual")): residuals.raw,
        Column(tr("Studentised residual"), tip=tr("The residual in standard errors")): residuals.studentised,
        Column(tr("Leverage"), tip=tr("1 if the model must pass through this run")): residuals.leverage,
        Column(tr("Cook's distance"), tip=tr("How far the fit moves without this run")): residuals.influence,
    }
    return Table(
        tr("Runs"),
        list(columns),
        list(zip(*(values[rows].tolist() for values in columns.values()), strict=True)),
        list(map(RunKey, sample.exp_no[rows].tolist())),
        frozenset(np.flatnonzero(_outliers(analysis)[rows]).tolist()),
        tr("The {count} largest residuals are listed.", count=len(rows)) if len(rows) < len(sample) else "",
    )
