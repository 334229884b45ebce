"""The cells of a file before anything is made of them, and the choices that steer their reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from factorwise.core.limits import MAX_TABLE_ROWS
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.project.text_cells import number_text
from factorwise.core.worksheet.whole_plots import PlotRule

# Only workbooks hold floats. An empty cell is empty text.
Cell: TypeAlias = str | float

# Titles, the header and footnotes may take this many rows besides the runs.
OTHER_ROWS = 200
MOST_COLUMNS = 2_000


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """What the user says about a table. None leaves a choice to the reader.

    `header_line` counts from 1, and 0 says that there is no header. `roles` maps a column's title to
    the name it is read as, or to "" for none. With `exclude_unset`, a run that lacks a setting is
    excluded instead of refused.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    whole_plots: PlotRule = "consecutive"
    exclude_unset: bool = False


AUTOMATIC = TableOptions()


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid:
    """The rows that are not empty, each with its line in the file. `separator` is None in a workbook."""

    name: str
    rows: list[list[Cell]]
    lines: list[int]
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    notes: tuple[Message, ...] = ()


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else number_text(cell)


def check_size(name: str, rows: int, columns: int = 0) -> None:
    if rows > MAX_TABLE_ROWS:
        raise InputError(msg("{name} has more than {limit} rows. Split it.", name=name, limit=MAX_TABLE_ROWS))
    if columns > MOST_COLUMNS:
        raise InputError(
            msg("{name} has more than {limit} columns. Split it.", name=name, limit=MOST_COLUMNS)
        )
