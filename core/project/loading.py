"""Opens studies, tables and projects."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from factorwise.core.messages import InputError, Message, msg
from factorwise.core.project.decoding import read_bytes
from factorwise.core.project.exporting import worksheet_columns
from factorwise.core.project.grid import AUTOMATIC, Cell, Grid, TableOptions
from factorwise.core.project.importing import read_columns, worksheet_of
from factorwise.core.project.project import Project
from factorwise.core.project.project_file import FORMAT, PROJECT_ENDING, project_from_bytes
from factorwise.core.project.sources import TABLE_ENDINGS, read_grid, table_of
from factorwise.core.project.study_file import toml_mapping
from factorwise.core.study.checks import check_study
from factorwise.core.study.design_settings import Row
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import rows_with_groups
from factorwise.core.worksheet.worksheet import Worksheet

if TYPE_CHECKING:
    from pandas import DataFrame


def is_project_file(path: Path) -> bool:
    """By its ending or, as backups get renamed, by how it begins."""
    start = b""
    with suppress(OSError, ValueError):
        # A pipe can be read only once.
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(60)
    return path.suffix.lower() == PROJECT_ENDING or (start.startswith(b"{") and FORMAT.encode() in start)


def open_project(path: Path) -> Project:
    return project_from_bytes(read_bytes(path), path.name)


def load_study(path: Path) -> Study:
    """The study in a TOML file or a project."""
    if is_project_file(path):
        return open_project(path).study
    if path.suffix.lower()[1:] in set(TABLE_ENDINGS) - {"txt"}:
        raise InputError(msg("{name} is a table. Give a study file or a project first.", name=path.name))
    mapping = toml_mapping(read_bytes(path), path.name)
    design = mapping.get("design")
    keys = ("candidates", "inclusions") if isinstance(design, dict) else ()
    files = {key: mapping["design"].pop(key) for key in keys if isinstance(mapping["design"].get(key), str)}
    study = study_from_mapping(mapping)
    for key, name in files.items():
        try:
            # A study written on Windows may separate folders with backslashes.
            rows: dict[str, Any] = {key: load_rows(study, path.parent / name.replace("\\", "/"))}
        except InputError as error:
            raise error.at("design", key) from None
        study = replace(study, design=replace(study.design, **rows))
        check_study(study)
    return study


def load_project(first: Path, table: Path | None = None, *, needs_results: bool) -> Project:
    """STUDY and TABLE, where a project may stand for either or for both."""
    return load_with_notes(first, table, AUTOMATIC, needs_results=needs_results)[0]


def load_with_notes(
    first: Path, table: Path | None, options: TableOptions, *, needs_results: bool
) -> tuple[Project, tuple[Message, ...]]:
    """As `load_project`, with notes on what was assumed in reading the table."""
    notes: tuple[Message, ...] = ()
    if table is None and is_project_file(first):
        project = open_project(first)
    else:
        study = load_study(first)
        if table is None:
            raise InputError(
                msg("{name} is a study and has no runs. Give a table after it.", name=first.name)
            )
        worksheet, notes = _worksheet(study, _grid_at(table, study, options), options, needs_results)
        project = Project(study=study, worksheet=worksheet)
    if needs_results and not project.study.responses:
        raise InputError(msg("The study has no response. Add one under [[responses]]."), ("responses",))
    return project, notes


def load_worksheet(study: Study, path: Path) -> Worksheet:
    """The runs of a table or a project, read for this study."""
    return _worksheet(study, _grid_at(path, study, AUTOMATIC), AUTOMATIC, False)[0]


def load_rows(study: Study, path: Path) -> tuple[Row, ...]:
    """A table's included runs, as a study keeps candidates and inclusions, with the groups that it names."""
    options = TableOptions(whole_plots="none")
    worksheet = _worksheet(study, _grid_at(path, study, options), options, False)[0]
    return rows_with_groups(study, worksheet, worksheet.included)


def worksheet_from_frame(study: Study, frame: "DataFrame") -> Worksheet:
    """A pandas table, read by the same rules as a file."""
    filled = frame.astype(object).where(frame.notna(), None)
    columns = [[name, *filled.iloc[:, at].tolist()] for at, name in enumerate(frame.columns)]
    return _worksheet(study, _grid_of("DataFrame", columns), TableOptions(header_line=1), False)[0]


def _worksheet(
    study: Study, grid: Grid, options: TableOptions, needs_results: bool
) -> tuple[Worksheet, tuple[Message, ...]]:
    reading = read_columns(study, table_of(grid, study, options), options)
    return worksheet_of(study, reading, options, needs_results=needs_results)


def _grid_at(path: Path, study: Study, options: TableOptions) -> Grid:
    if not is_project_file(path):
        return read_grid(path, study, options)
    project = open_project(path)
    columns: Mapping[str, Any] = worksheet_columns(project.study, project.worksheet)
    return _grid_of(path.name, [[name, *cells] for name, cells in columns.items()])


def _grid_of(name: str, columns: list[list[Any]]) -> Grid:
    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return "" if value is None else str(value)

    rows = [list(map(cell, row)) for row in zip(*columns, strict=True)]
    lines = [line for line, row in enumerate(rows, 1) if any(str(each).strip() for each in row)]
    return Grid(name=name, rows=[rows[line - 1] for line in lines], lines=lines)
