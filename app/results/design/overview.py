"""Designs side by side, as a table and as plots against the run count."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, ItemKey, Table
from factorwise.app.language import tr, trn
from factorwise.app.results.design.entries import Entry
from factorwise.app.results.design.measures import MEASURES, Measure
from factorwise.app.results.design.variance import fraction_figure
from factorwise.core.evaluation.power import WANTED_POWER

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

SUGGESTED = "★"
_AFTER_COSTS = 4
_COLUMNS = (
    *("runs", "residual_df", "power", "g_efficiency", "d_efficiency", "prediction"),
    *("log10_det", "normalized_log10_det", "condition_number"),
)


def entry_title(entry: Entry) -> str:
    if entry.properties.is_weighted:
        return tr(entry.name)
    return trn("{name}, {count} run", "{name}, {count} runs", entry.properties.runs, name=entry.name)


def compared_measures(entries: Sequence[Entry]) -> list[str]:
    costs = ["hard_changes", "cost"] if any(entry.properties.hard_changes for entry in entries) else []
    return [_COLUMNS[0], *costs, *_COLUMNS[1:]]


def comparison_table(entries: Sequence[Entry], suggested: int | None) -> Table:
    measures = [MEASURES[key] for key in compared_measures(entries)]
    columns = [Column(tr("Design")), *(measure.column for measure in measures)]
    rows: list[list[Cell]] = [
        [
            tr(entry.name) + (f" {SUGGESTED}" if at == suggested else ""),
            *(measure.of(entry.properties) for measure in measures),
        ]
        for at, entry in enumerate(entries)
    ]
    if any(entry.properties.whole_plots for entry in entries):
        tip = tr("Equivalent estimation: the coefficients do not depend on the variance between whole plots.")
        columns.insert(_AFTER_COSTS, Column(tr("Equiv. est."), tip=tip))
        for row, each in zip(rows, (entry.properties for entry in entries), strict=True):
            row.insert(_AFTER_COSTS, "✓" if each.whole_plots and each.equivalent_estimation else "")
    marked = frozenset(() if suggested is None else (suggested,))
    return Table(tr("Designs"), columns, rows, [ItemKey(at) for at in range(len(entries))], marked)


def comparison_figure(entries: Sequence[Entry], suggested: int | None, key: str) -> Figure:
    measure = MEASURES[key]
    title = tr("{measure} against run count", measure=measure.title)
    return Figure(
        "design-comparison",
        title,
        partial(_draw_comparison, entries, suggested, measure),
        tr(measure.meaning),
    )


def _draw_comparison(
    entries: Sequence[Entry], suggested: int | None, measure: Measure, canvas: "Canvas"
) -> None:
    canvas.axes(tr("Runs"), tr(measure.title))
    canvas.x.is_whole = True
    runs = np.array([entry.properties.runs for entry in entries])
    values = np.array([measure.of(entry.properties) for entry in entries], float)
    names = list(dict.fromkeys(entry.name for entry in entries))
    for ink, name in enumerate(names):
        own = [at for at in np.argsort(runs).tolist() if entries[at].name == name and np.isfinite(values[at])]
        if len(own) > 1:
            canvas.line(runs[own], values[own], ink=ink, width=1)
        canvas.points(
            runs[own],
            values[own],
            ink=ink,
            name=tr(name) if len(names) > 1 else "",
            tips=[f"{entry_title(entries[at])}\n{measure.text(entries[at].properties)}" for at in own],
            keys=[ItemKey(at) for at in own],
        )
    if suggested is not None and np.isfinite(values[suggested]):
        canvas.points(
            runs[[suggested]],
            values[[suggested]],
            ink="accent",
            symbol="star",
            size=18,
            name=tr("Suggested"),
            keys=[ItemKey(suggested)],
        )


def lone_figure(entry: Entry) -> Figure | None:
    """What is shown in place of the comparison while there is but one design."""
    variances = entry.assessment.space_variances
    return None if variances is None else fraction_figure(("", variances), ())


def suggestion_sentence(entry: Entry) -> str:
    design, properties = f"{SUGGESTED} {entry_title(entry)}", entry.properties
    if properties.lowest_power >= WANTED_POWER and not properties.has_few_residual_df:
        return tr(
            "We suggest {design}: the most G-efficient of the cheapest designs with five residual "
            "degrees of freedom and 80% power.",
            design=design,
        )
    return tr(
        "We suggest {design} for its G-efficiency and cost. No design here has both five residual "
        "degrees of freedom and 80% power.",
        design=design,
    )


def search_figure(history: Sequence[tuple[float, float]]) -> Figure:
    """`history` has the seconds on a clock and the best quality by then.

    Each criterion's quality has a scale of its own, but its ratios are always efficiencies.
    """
    seconds, qualities = np.array(history).T
    seconds -= seconds[0]
    percents = 100 * qualities / (qualities.max() or 1)

    def draw(canvas: "Canvas") -> None:
        canvas.axes(tr("Seconds"), tr("% of the best found"))
        canvas.y.cover([99])
        canvas.line(np.repeat(seconds, 2)[1:], np.repeat(percents, 2)[:-1])
        canvas.points(seconds[-1:], percents[-1:])

    caption = tr("Efficiency by the chosen criterion. Once it stays flat, more searching gains little.")
    return Figure("search-progress", tr("Best design so far"), draw, caption)
