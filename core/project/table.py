"""Finds the table in a grid of cells: its header, its units and the rows that are runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from factorwise.core.messages import InputError, Message, abridged, msg
from factorwise.core.project.grid import OTHER_ROWS, Cell, Grid, cell_text, check_size
from factorwise.core.project.names import folded, name_counter, unique
from factorwise.core.project.numbers import is_missing, is_number, tidied

_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd|std"
    r"|st(d|andard)?\.? ?dev\w*|summe|gesamt|mittelwert|summa|totalt|medel(värde)?)[.:]?"
)
_DECORATION = ("#", "//", "--", "==", "__", ":-", "+-")
# Text that begins like a number is a mistyped one, except for units such as 1/s.
_SLIP = re.compile(r"(?!1/|10\^)[-+<>]?[.,]?\d")


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Columns of equal length. `titles` are the `header`'s texts made unique; `grid` has lost its rows."""

    grid: Grid
    header_line: int
    header: tuple[str, ...]
    titles: tuple[str, ...]
    units: tuple[str, ...]
    columns: tuple[tuple[Cell, ...], ...]
    lines: Sequence[int]
    notes: tuple[Message, ...]

    def __len__(self) -> int:
        return len(self.lines)

    def fault(self, row: int, column: int, cause: Message, *place: str) -> InputError:
        message = msg(
            "{name}, line {line}, column {column}: {cause}",
            name=self.grid.name,
            line=self.lines[row],
            column=abridged(self.titles[column]),
            cause=cause,
        )
        return InputError(message, place)


def table_in(
    grid: Grid, names: Sequence[str] = (), levels: Sequence[str] = (), header_line: int | None = None
) -> Table:
    """`names` are expected in the header. `levels` are words that are data, whatever they look like."""
    if not grid.rows:
        raise InputError(msg("{name} is empty. Choose another file.", name=grid.name))
    at = _header_row(grid, names, header_line)
    header = [cell_text(cell).strip() for cell in grid.rows[at]] if at >= 0 else []
    rows, lines = grid.rows[at + 1 :], grid.lines[at + 1 :]
    skipped = _other_rows(rows, grid.rows[at] if header else None, set(map(folded, levels)))
    notes = list(grid.notes)
    if skipped:
        shown = tuple(lines[row] for row in sorted(skipped)[:20])
        notes.append(msg("These lines are not runs and were left out: {lines}.", lines=shown))
        lines = [line for row, line in enumerate(lines) if row not in skipped]
        rows = [cells for row, cells in enumerate(rows) if row not in skipped]
    units: list[str] = []
    if header and _has_units_row(rows, set(map(folded, levels))):
        notes.append(msg("Line {line} was read as units.", line=lines[0]))
        units = ["" if is_missing(text) else text.strip(" ()[]") for text in map(cell_text, rows[0])]
        rows, lines = rows[1:], lines[1:]
    if not rows:
        raise InputError(msg("{name} has no rows under its header. Add the runs.", name=grid.name))
    check_size(grid.name, len(rows))
    if header and grid.separator is not None:
        notes += _check_widths(grid, len(header), rows, lines)
    parts = zip_longest(header, units, zip_longest(*rows, fillvalue=""), fillvalue="")
    kept = [
        (text, text or f"Column {place}", unit, tuple(cells) or ("",) * len(rows))
        for place, (text, unit, cells) in enumerate(parts, 1)
        if text or any(cell_text(cell).strip() for cell in cells)
    ]
    texts, titles, kept_units, columns = zip(*kept, strict=True)
    return Table(
        grid=replace(grid, rows=[], lines=[]),
        header_line=grid.lines[at] if header else 0,
        header=texts,
        titles=tuple(unique(titles)),
        units=kept_units,
        columns=columns,
        lines=lines,
        notes=tuple(notes),
    )


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or is_number(cell)


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and not is_number(cell) and tidied(cell) != "+"


def _header_row(grid: Grid, names: Sequence[str], line: int | None) -> int:
    """The first row with most of the names, or else with most words; -1 if there is no header."""
    if line == 0:
        return -1
    if line is not None:
        return next((at for at, each in enumerate(grid.lines) if each >= line), len(grid.lines) - 1)
    top = grid.rows[:OTHER_ROWS]
    counted = name_counter(names)
    hits = [counted(row) for row in top]
    if max(hits) > 1 or (max(hits) == 1 and len(top[hits.index(1)]) == 1):
        return hits.index(max(hits))
    words = [sum(map(_is_word, row)) for row in top]
    at = max(range(len(top)), key=lambda row: (words[row], hits[row]))
    is_data = any(map(_is_numeric, top[at])) and words[at] <= sorted(words)[len(words) // 2] and not hits[at]
    return -1 if is_data or not words[at] else at


def _other_rows(rows: list[list[Cell]], header: list[Cell] | None, levels: set[str]) -> set[int]:
    """Comments, rules and repeated headers anywhere, and totals and footnotes at the end."""

    def texts(row: list[Cell]) -> list[str]:
        return [text for cell in row if (text := cell_text(cell).strip())]

    def is_decoration(row: list[Cell]) -> bool:
        filled = texts(row)
        is_comment = filled[0].startswith(("#", "//")) and not any(map(is_number, filled))
        is_rule = all(re.fullmatch(r"[-=_:+ ]{3,}", text) for text in filled)
        return (is_comment or is_rule) and folded(filled[0]) not in levels

    found = {
        at
        for at, row in enumerate(rows)
        if row == header or (str(row[0] or row[len(row) > 1]).startswith(_DECORATION) and is_decoration(row))
    }
    wide = header is not None and len(texts(header)) > 1
    for at in range(len(rows) - 1, max(0, len(rows) - OTHER_ROWS), -1):
        first, *others = texts(rows[at])
        is_footnote = wide and _is_word(first) and not _SLIP.match(first) and not others
        # A name that also stands in the first runs is a level, such as min and max.
        is_total = _SUMMARY.fullmatch(folded(first)) and not any(
            first in row for row in rows[: min(at, OTHER_ROWS)]
        )
        if at not in found and (folded(first) in levels or not (is_footnote or is_total)):
            break
        found.add(at)
    return found


def _has_units_row(rows: list[list[Cell]], levels: set[str]) -> bool:
    """Whether the first row has text above columns of numbers, and nothing that a run would have."""
    if len(rows) < 2 or any(map(_is_numeric, rows[0])):
        return False
    found = False
    for first, *below in zip_longest(*rows[:OTHER_ROWS], fillvalue=""):
        text = tidied(cell_text(first))
        is_sign = text == "+" or (text == "-" and "+" in below)
        is_level = folded(text) in levels or (_is_word(text) and text in below)
        if is_sign or is_level or _SLIP.match(text):
            return False
        found = found or (text != "" and any(map(_is_numeric, below)))
    return found


def _check_widths(grid: Grid, width: int, rows: list[list[Cell]], lines: list[int]) -> list[Message]:
    """Cells that have slipped sideways would be read under the wrong names."""
    is_spaced = grid.separator in (" ", "  ")
    short = []
    for line, row in zip(lines, rows, strict=True):
        if len(row) == width:
            continue
        if is_spaced or any(str(cell).strip() for cell in row[width:]):
            message = msg(
                "{name}, line {line} has {count} cells, but the header has {width}. Check the separator, "
                "and put cells that contain it in quotation marks.",
                name=grid.name,
                line=line,
                count=len(row),
                width=width,
            )
            raise InputError(message, ("separator",))
        if len(row) < width:
            short.append(line)
    if 0 < len(short) < len(rows):
        return [
            msg("These lines end early, so their last cells are empty: {lines}.", lines=tuple(short[:20]))
        ]
    return []
