"""A trial import: what was understood of a table, and the result or the reason why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from factorwise.core.messages import InputError, Message
from factorwise.core.project.column_kinds import proposed_kinds
from factorwise.core.project.grid import OTHER_ROWS, Cell, Grid, TableOptions
from factorwise.core.project.importing import Reading, absent_results, read_columns, worksheet_of
from factorwise.core.project.matching import column_names, matched_roles
from factorwise.core.project.merging import Merge, planned_merge
from factorwise.core.project.project import Project
from factorwise.core.project.proposal import proposed_study, with_supported_model
from factorwise.core.project.sources import Pasted, read_grid, table_of
from factorwise.core.project.table import Table
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

SHOWN_ROWS = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """Without a `study` one is proposed: the options' roles are then kinds of column, and `hard` holds the
    titles of hard-to-change factors. With a `worksheet`, the table is to be merged into it."""

    source: Path | Pasted
    study: Study | None = None
    worksheet: Worksheet | None = None
    options: TableOptions
    hard: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False, kw_only=True)
class Preview:
    """As far as reading came. `table` is cut to its first rows, with cells as they were understood."""

    grid: Grid | None = None
    table: Table | None = None
    runs: int = 0
    roles: tuple[str, ...] = ()
    notes: tuple[Message, ...] = ()
    problem: InputError | None = None
    result: Project | Merge | None = None


def preview_of(request: Request) -> Preview:
    study, options = request.study, request.options
    finding = options if study else replace(options, roles={})
    preview = Preview()
    try:
        grid = read_grid(request.source, study, finding)
        preview = Preview(grid=replace(grid, rows=grid.rows[:OTHER_ROWS], lines=grid.lines[:OTHER_ROWS]))
        table = table_of(grid, study, finding)
        chosen = {title: role for title, role in options.roles.items() if title in table.titles}
        roles = matched_roles(table, column_names(study), chosen) if study else proposed_kinds(table, chosen)
        preview = replace(
            preview, table=_head(table, table.columns), runs=len(table), roles=roles, notes=table.notes
        )
        if study is None:
            study, chosen = proposed_study(table, roles, request.hard, options.decimal)
        options = replace(options, roles=chosen)
        reading = read_columns(study, table, options)
        preview = replace(preview, table=_understood(study, reading))
        if request.worksheet is not None:
            merge = planned_merge(study, request.worksheet, reading)
            return replace(preview, notes=merge.notes, result=merge)
        worksheet, notes = worksheet_of(study, reading, options)
    except InputError as error:
        return replace(preview, problem=error)
    study = request.study or with_supported_model(study, worksheet)
    return replace(
        preview,
        notes=(*notes, *absent_results(study, reading)),
        result=Project(study=study, worksheet=worksheet),
    )


def _head(table: Table, columns: Sequence[Sequence[Cell]]) -> Table:
    return replace(
        table, columns=tuple(tuple(cells[:SHOWN_ROWS]) for cells in columns), lines=table.lines[:SHOWN_ROWS]
    )


def _understood(study: Study, reading: Reading) -> Table:
    columns: list[Sequence[Cell]] = list(reading.table.columns)
    for name in {*study.factor_names, *study.result_columns} & reading.numbers.keys():
        values = reading.numbers[name][:SHOWN_ROWS].tolist()
        if name in study.factor_names:
            values = [study.factors[study.factor_index(name)].shown(value) for value in values]
        columns[reading.places[name]] = ["" if value is None else value for value in values]
    return _head(reading.table, columns)
