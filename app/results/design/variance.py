"""The variance of predictions over the region and at the candidates."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from factorwise.app.findings import Column, Figure, Section
from factorwise.app.language import format_number, tr
from factorwise.app.results.design.points import points_table
from factorwise.app.results.spelling import decimals
from factorwise.core.arrays import Floats
from factorwise.core.evaluation.assessment import FRACTIONS, Assessment
from factorwise.core.study.study import Study

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_OTHERS = 5


def variance_section(
    study: Study,
    chosen: Assessment,
    others: Sequence[tuple[str, Assessment]] = (),
    *,
    most_rows: int | None = None,
) -> Section:
    title = tr("Prediction variance")
    if chosen.space_variances is None or chosen.candidates is None or chosen.candidate_variances is None:
        return Section(title, tr("These runs cannot estimate the model."))
    properties = chosen.properties
    nearest = sorted(others, key=lambda other: abs(other[1].properties.runs - properties.runs))
    curves = [(name, each.space_variances) for name, each in nearest if each.space_variances is not None]
    figure = fraction_figure((tr("This design"), chosen.space_variances), curves[:_MOST_OTHERS])
    sentence = tr(
        "The prediction variance is below {median} σ² in half of the region, and {worst} σ² at "
        "the worst candidate.",
        median=format_number(chosen.space_variances[len(FRACTIONS) // 2], 3),
        worst=format_number(chosen.candidate_variances[0], 3),
    )
    table = points_table(
        tr("Variance at the candidates, worst first"),
        study,
        chosen.candidates[:most_rows],
        {Column(tr("Variance (σ²)"), decimals(3)): chosen.candidate_variances[:most_rows]},
        tr(properties.g_points),
    )
    return Section(title, sentence, figures=[figure], tables=[table])


def fraction_figure(own: tuple[str, Floats], others: Sequence[tuple[str, Floats]]) -> Figure:
    """Each curve comes with its name."""
    caption = tr(
        "The share of the region in which the variance stays below each value. Low and flat is best; "
        "1 is the variance of a single run."
    )
    return Figure(
        "fraction-of-design-space",
        tr("Fraction of design space"),
        partial(_draw_fractions, own, others),
        caption,
    )


def _draw_fractions(own: tuple[str, Floats], others: Sequence[tuple[str, Floats]], canvas: "Canvas") -> None:
    canvas.axes(tr("Share of the region (%)"), tr("Variance (σ²)"))
    canvas.y.cover([0])
    for number, (name, variances) in enumerate(others, 1):
        canvas.line(100 * FRACTIONS, variances, ink=number, name=name, width=1.3, dashed=True)
    canvas.line(100 * FRACTIONS, own[1], width=2.6, name=own[0] if others else "")
