"""The step that sums up how good the fit is."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, Section, Table
from factorwise.app.language import format_number, format_p, tr
from factorwise.app.results.fit.run_points import fitted_scale
from factorwise.core.analysis.advice import GOOD_Q2, GOOD_REPRODUCIBILITY, GOOD_VALIDITY
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.pls import Projection
from factorwise.core.analysis.summary import Summary

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

# Q² and validity have no lower bound; the bars stop here.
_FLOOR = -0.2


def summary_step(analysis: Analysis) -> Section:
    figures = [Figure("summary-of-fit", tr("Summary of fit"), partial(_draw_summary, analysis.summary))]
    tables = [_summary_table(analysis)]
    if (components := analysis.fit.variance_components) is not None:
        tables.insert(0, _variance_table(analysis, *components))
    if analysis.fit.sample.slopes:
        rows: list[list[Cell]] = [[column, sigma] for column, sigma in analysis.sigmas.items()]
        tables.append(
            Table(
                tr("Noise in values and slopes"),
                [Column(tr("Column")), Column(tr("Standard deviation"))],
                rows,
            )
        )
    if (projection := analysis.fit.projection) is not None:
        caption = tr(
            "Components used: {count}. Fitted together: {names}.",
            count=projection.components,
            names=projection.responses,
        )
        figures.append(
            Figure("pls-components", tr("PLS components"), partial(_draw_components, projection), caption)
        )
    return Section("", notes=list(map(tr, analysis.summary.notes)), figures=figures, tables=tables)


def _draw_summary(summary: Summary, canvas: "Canvas") -> None:
    bars = {
        "R²": (summary.r2, GOOD_Q2),
        "Q²": (summary.q2, GOOD_Q2),
        tr("Model validity"): (summary.model_validity, GOOD_VALIDITY),
        tr("Reproducibility"): (summary.reproducibility, GOOD_REPRODUCIBILITY),
    }
    canvas.x.name_places(list(bars))
    canvas.y.limits = (_FLOOR if any(value < 0 for value, _ in bars.values()) else 0, 1.12)
    for place, (name, (value, wanted)) in enumerate(bars.items()):
        text = tr("undefined") if math.isnan(value) else format_number(value, 3)
        canvas.text(place, value if value > 0 else 0, text, anchor=(0.5, 1.1), boxed=True)
        if not math.isnan(value):
            ink = "main" if value >= wanted else "accent"
            canvas.bars([place], [max(value, _FLOOR)], ink=ink, width=0.55, tips=[f"{name}: {text}"])
            legend = tr("Least for a good model") if place == 0 else ""
            canvas.line(
                [place - 0.38, place + 0.38], [wanted] * 2, ink="text", width=1.3, dashed=True, name=legend
            )
    canvas.data = [[tr("Measure"), tr("Value")]]
    canvas.data += [[name, value] for name, (value, _) in bars.items()]


def _draw_components(projection: Projection, canvas: "Canvas") -> None:
    canvas.axes(tr("PLS components"), "")
    canvas.x.is_whole = True
    counts = np.arange(1, len(projection.r2) + 1)
    canvas.rule(x=projection.components)
    for ink, (name, values) in enumerate({"R²": projection.r2, "Q²": projection.q2}.items()):
        canvas.line(counts, values, ink=ink)
        tips = [f"{name}: {format_number(value)}" for value in values]
        canvas.points(counts, values, ink=ink, name=name, symbol="os"[ink], tips=tips)


def _summary_table(analysis: Analysis) -> Table:
    summary = analysis.summary
    rows: list[list[Cell]] = [
        ["R²", summary.r2, tr("The share of the variation that the model explains")],
        [tr("Adjusted R²"), summary.r2_adjusted, tr("The same, allowing for the number of terms")],
        ["Q²", summary.q2, tr("The share that it predicts in runs left out of the fit")],
        [tr("Model validity"), summary.model_validity, tr("Below 0.25, the model misses something")],
        [tr("Lack of fit, p"), format_p(summary.lack_of_fit_p), tr("The test behind the validity")],
        [tr("Reproducibility"), summary.reproducibility, tr("1 if repeated runs agree exactly")],
        [tr("Residual standard deviation"), summary.rsd, fitted_scale(analysis)],
        [tr("Runs used"), len(analysis.fit.sample), ""],
        [tr("Residual degrees of freedom"), analysis.fit.residual_df, ""],
    ]
    return Table(
        tr("Summary of fit"), [Column(tr("Measure")), Column(tr("Value")), Column(tr("Meaning"))], rows
    )


def _variance_table(analysis: Analysis, group: float, residual: float) -> Table:
    settings = analysis.study.analysis
    method = tr("Estimated by {method}, with Kenward-Roger tests.", method=settings.likelihood.upper())
    variances = {tr("Between whole plots or blocks"): group, tr("Within them (residual)"): residual}
    return Table(
        tr("Variance components"),
        [Column(tr("Source")), Column(tr("Variance")), Column(tr("Standard deviation"))],
        [[name, variance, math.sqrt(variance)] for name, variance in variances.items()],
        caption=method if settings.variance_ratio is None else "",
    )
