"""Reads a sheet of an XLSX, XLS or ODS workbook."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from factorwise.core.limits import MAX_FILE_BYTES
from factorwise.core.messages import InputError, msg, suggestion
from factorwise.core.project.decoding import too_large
from factorwise.core.project.grid import OTHER_ROWS, Cell, Grid, check_size
from factorwise.core.project.names import name_counter

_UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})[0-9]+"[^>/]*>')
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+([0-9]+)"')
# The library holds every cell between the first and the last, empty or not.
_MOST_CELLS = 30_000_000


def workbook_grid(content: bytes, name: str, sheet: str | None = None, names: Sequence[str] = ()) -> Grid:
    """The sheet asked for, or else the first that holds most of the `names`."""
    try:
        lacks_values = content.startswith(b"PK") and _inspect_archive(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        listed.sort(key=lambda each: each.visible != SheetVisibleEnum.Visible)
        sheets = tuple(each.name for each in listed)
        if sheet is not None and sheet not in sheets:
            hint = suggestion(sheet, sheets)
            raise InputError(msg("{name} has no sheet '{sheet}'. {hint}", name=name, sheet=sheet, hint=hint))
        loaded = [book.get_sheet_by_name(each) for each in (sheets if sheet is None else [sheet])]
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError) as error:
        message = msg(
            "{name} is damaged, locked by a password or no workbook. Save it again as XLSX.", name=name
        )
        raise InputError(message) from error
    filled = [each for each in loaded if each.height]
    if not filled:
        return Grid(name=name, rows=[], lines=[], sheets=sheets)
    counted = name_counter(names)
    chosen = max(
        filled,
        key=lambda each: (
            max(map(counted, _grid(each, name, 30).rows), default=0),
            each.height > 2 and each.width > 1,
        ),
    )
    grid = _grid(chosen, name)
    if lacks_values:
        formulas, left = _formulas(content, chosen.name), (chosen.start or (0, 0))[1]
        for line, row in zip(grid.lines, grid.rows, strict=True):
            row[:] = [
                formulas.get((line - 1, at), "") if cell == "" else cell for at, cell in enumerate(row, left)
            ]
    note = msg("The workbook has several sheets. '{sheet}' was read.", sheet=chosen.name)
    return replace(grid, sheets=sheets, notes=(note,) if len(filled) > 1 else ())


def _inspect_archive(content: bytes, name: str) -> bool:
    """Refuse what would exhaust memory, and say whether any formula was saved without its value."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(name)
        parts = [archive.read(entry) for entry in archive.namelist() if entry.startswith("xl/worksheets/")]
    for xml in parts:
        last_row = _FILLED_ROW.match(xml, max(0, xml.rfind(b'<c r="', 0, max(xml.rfind(b"</c>"), 0))))
        letters = max(_FAR_CELL.findall(xml), key=lambda found: (len(found), found), default=b"Z")
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        if last_row and int(last_row[1]) * width > _MOST_CELLS:
            raise too_large(name)
    return any(b"</f>" in xml and _UNCALCULATED.search(xml) for xml in parts)


def _formulas(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """By row and column, from zero. Shown in place of their values, they cannot pass for missing results."""
    from openpyxl import load_workbook

    rows = load_workbook(io.BytesIO(content), read_only=True)[sheet].iter_rows(values_only=True)
    return {
        (row, column): cell
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, str) and cell.startswith("=")
    }


def _grid(sheet: CalamineSheet, name: str, most: int | None = None) -> Grid:
    top, left = sheet.start or (0, 0)
    rows = [
        [cell if type(cell) in (str, float) else _plain(cell) for cell in row]
        for row in sheet.to_python(nrows=most)
    ]
    cells: list[list[Cell]] = rows  # type: ignore[assignment]  # the other types were just converted
    # A cell merged over several rows, such as a block's name, belongs to each.
    for (first, column), (last, _) in (most is None and sheet.merged_cell_ranges) or ():
        if first >= top and 0 <= column - left < sheet.width:
            for row in cells[first - top + 1 : last - top + 1]:
                row[column - left] = cells[first - top][column - left]
    filled = [
        at for at, row in enumerate(cells) if any(not isinstance(cell, str) or cell.strip() for cell in row)
    ]
    check_size(name, len(filled) - OTHER_ROWS, sheet.width)
    return Grid(
        name=name, rows=[cells[at] for at in filled], lines=[top + at + 1 for at in filled], sheet=sheet.name
    )


def _plain(cell: object) -> Cell:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int):
        return float(cell)
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else str(cell)
