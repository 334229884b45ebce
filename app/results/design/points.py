"""A design's runs, in the region and as a table."""

from dataclasses import replace
from functools import partial

from factorwise.app.findings import Cell, Column, Figure, RunKey, Table
from factorwise.app.language import format_number, tr
from factorwise.app.results.design.entries import Entry
from factorwise.app.results.region_plot import RegionPicture, region_figure
from factorwise.app.results.spelling import run_tip
from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

# Past this many runs, tooltips with all their settings take too long to make.
_MOST_TIPS = 1_000
_MOST_TIP_LINES = 12


def points_table(
    title: str, study: Study, points: Points, values: dict[Column, Floats | Ints], caption: str = ""
) -> Table:
    """Points in real units, each followed by some figures."""
    designed = [(at, factor) for at, factor in enumerate(study.factors) if factor.is_designed]
    cells: list[list[Cell]] = [
        list(map(factor.shown, points[:, at].tolist())) if factor.labels else points[:, at].tolist()
        for at, factor in designed
    ]
    cells += [each.tolist() for each in values.values()]
    columns = [*(Column(factor.title, partial(format_number, digits=6)) for _, factor in designed), *values]
    return Table(title, columns, list(zip(*cells, strict=True)), caption=caption)


def _group_columns(runs: Runs) -> dict[Column, Floats | Ints]:
    groups = ((tr("Block"), runs.block), (tr("Whole plot"), runs.whole_plot))
    return {Column(title): numbers + 1 for title, numbers in groups if numbers is not None}


def runs_table(study: Study, entry: Entry) -> Table:
    runs = entry.assessment.runs
    values = _group_columns(runs)
    if entry.design is not None and entry.design.weights is not None:
        values[Column(tr("Share of the runs"))] = entry.design.weights
    table = points_table(tr("Runs"), study, runs.points, values)
    return replace(
        table,
        columns=[Column(tr("No.")), *table.columns],
        rows=[(number, *cells) for number, cells in zip(_numbers(entry), table.rows, strict=True)],
        keys=[RunKey(number) for number in entry.exp_no],
    )


def runs_figure(picture: RegionPicture, entry: Entry) -> Figure:
    tips = list(map(run_tip, _numbers(entry)))
    if len(tips) <= _MOST_TIPS:
        table = points_table("", picture.study, entry.assessment.runs.points, {})
        for at, cells in enumerate(table.rows):
            for column, cell in zip(table.columns[:_MOST_TIP_LINES], cells, strict=False):
                tips[at] += f"\n{column.title}: {column.text(cell)}"
    return region_figure(picture, [RunKey(number) for number in entry.exp_no], tips)


def _numbers(entry: Entry) -> tuple[int, ...]:
    return entry.exp_no or tuple(range(1, len(entry.assessment.runs) + 1))
