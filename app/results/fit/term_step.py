"""The step that looks at the terms: coefficients, selection and the analysis of variance."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from factorwise.app.findings import Cell, Column, Figure, Section, Table, TermKey
from factorwise.app.language import format_number, format_p, tr
from factorwise.app.results.fit.run_points import fitted_scale
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.anova import Source
from factorwise.core.analysis.coefficients import Coefficient
from factorwise.core.analysis.model_choice import blending_terms
from factorwise.core.analysis.selection import Step
from factorwise.core.study.terms import INTERCEPT, Term

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_BARS = 40


def term_step(analysis: Analysis) -> Section:
    tables = [_steps_table(analysis.fit.steps)] if analysis.fit.steps else []
    tables.append(_coefficient_table(analysis, tr("Scaled coefficients"), analysis.coefficients, 4))
    if analysis.anova:
        tables.append(_anova_table(analysis))
    if analysis.real_coefficients:
        title = tr("Coefficients in real units")
        tables.append(_coefficient_table(analysis, title, analysis.real_coefficients, 7))
    return Section("", notes=list(map(tr, analysis.fit.notes)), figures=_figures(analysis), tables=tables)


def _figures(analysis: Analysis) -> list[Figure]:
    bars = [
        each
        for each in analysis.coefficients
        if each.term not in (None, INTERCEPT) and not math.isnan(each.estimate)
    ]
    caption = ""
    if len(bars) > _MOST_BARS:
        largest = set(sorted(bars, key=lambda each: -abs(each.estimate))[:_MOST_BARS])
        bars = [each for each in bars if each in largest]
        caption = tr("The {count} largest are drawn.", count=_MOST_BARS)
    title = tr("Coefficients with {level:.4g}% confidence intervals", level=_level(analysis))
    figure = Figure("coefficients", title, partial(_draw_coefficients, analysis, bars), caption)
    return [figure] if bars else []


def _draw_coefficients(analysis: Analysis, bars: list[Coefficient], canvas: "Canvas") -> None:
    alpha, blends = analysis.study.analysis.alpha, blending_terms(analysis.study)
    canvas.axes("", fitted_scale(analysis))
    canvas.x.name_places([each.label for each in bars])
    groups: dict[tuple[str, str], list[int]] = {}
    for place, each in enumerate(bars):
        if each.term in blends:
            look = "good", tr("Pure component")
        elif math.isnan(each.p):
            look = "muted", tr("No test")
        else:
            look = ("main", tr("Clear effect")) if each.p < alpha else ("faint", tr("No clear effect"))
        groups.setdefault(look, []).append(place)
    for (ink, name), places in groups.items():
        own = [bars[place] for place in places]
        tips = [f"{each.label}: {format_number(each.estimate)}\np: {format_p(each.p)}" for each in own]
        keys = [_key(each.term) for each in own]
        canvas.bars(places, [each.estimate for each in own], ink=ink, name=name, tips=tips, keys=keys)
        # A bar of almost no height needs something to click on.
        canvas.points(places, [each.estimate for each in own], ink="text", size=6, tips=tips, keys=keys)
    canvas.rule(y=0, dashed=False)
    canvas.intervals(range(len(bars)), [each.low for each in bars], [each.high for each in bars])
    canvas.data = [[tr("Term"), tr("Coefficient"), tr("Lower end"), tr("Upper end"), "p"]]
    canvas.data += [[each.label, each.estimate, each.low, each.high, each.p] for each in bars]


def _level(analysis: Analysis) -> float:
    return 100 * (1 - analysis.study.analysis.alpha)


def _key(term: Term | None) -> TermKey | None:
    return None if term is None else TermKey(term.label)


def _p_column() -> Column:
    return Column("p", format_p, tr("How often noise alone would give an effect as large as this."))


def _coefficient_table(
    analysis: Analysis, title: str, coefficients: Sequence[Coefficient], digits: int
) -> Table:
    limit = tr("Of the {level:.4g}% confidence interval.", level=_level(analysis))
    blends = blending_terms(analysis.study)
    return Table(
        title,
        [
            Column(tr("Term")),
            Column(tr("Coefficient"), partial(format_number, digits=digits)),
            Column(tr("Standard error")),
            Column(tr("Lower end"), tip=limit),
            Column(tr("Upper end"), tip=limit),
            Column(tr("df"), tip=tr("Degrees of freedom")),
            _p_column(),
        ],
        [[c.label, c.estimate, c.std_error, c.low, c.high, c.df, c.p] for c in coefficients],
        [_key(each.term) for each in coefficients],
        frozenset(
            index
            for index, each in enumerate(coefficients)
            if each.p < analysis.study.analysis.alpha and each.term not in (INTERCEPT, *blends)
        ),
    )


def _steps_table(steps: Sequence[Step]) -> Table:
    def action(step: Step) -> str:
        if step.needed_by is not None:
            return tr("Added, as {term} needs it", term=step.needed_by.label)
        return tr("Added") if step.action == "enter" else tr("Removed")

    return Table(
        tr("Selection steps"),
        [Column(tr("Step")), Column(tr("Term")), Column(tr("Action")), Column("F"), _p_column()],
        [[number, step.term.label, action(step), step.f, step.p] for number, step in enumerate(steps, 1)],
        [_key(step.term) for step in steps],
        caption=tr(
            "Terms were chosen for fitting these results, so the final p-values look better than they are."
        ),
    )


def _anova_table(analysis: Analysis) -> Table:
    is_mixed = analysis.fit.sample.group is not None

    def cells(source: Source) -> list[Cell]:
        test = source.test
        name = source.name if isinstance(source.name, str) else tr(source.name)
        if not source.is_tested:
            return [name, test.df, *([""] if is_mixed else [test.squares, source.mean_square]), "", ""]
        sizes = [test.error_df] if is_mixed else [test.squares, source.mean_square]
        return [name, test.df, *sizes, test.f, test.p]

    middle = [tr("Error df")] if is_mixed else [tr("Sum of squares"), tr("Mean square")]
    sources = analysis.anova
    return Table(
        tr("Analysis of variance (ANOVA)"),
        [*map(Column, (tr("Source"), tr("df"), *middle, "F")), _p_column()],
        list(map(cells, sources)),
        [_key(source.term) for source in sources],
        frozenset(at for at, source in enumerate(sources) if source.test.p < analysis.study.analysis.alpha),
    )
