"""Splits text into cells, at whichever separator it uses."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from factorwise.core.messages import InputError, msg
from factorwise.core.project.grid import MOST_COLUMNS, OTHER_ROWS, Cell, Grid, check_size
from factorwise.core.project.names import name_counter
from factorwise.core.project.numbers import is_number
from factorwise.core.project.text_cells import unguarded

# In order of preference. Two spaces stand for two or more, as in text laid out in columns.
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": "  ", "space": " "}
_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 20_000


def delimited_grid(text: str, name: str, separator: str | None = None, names: Sequence[str] = ()) -> Grid:
    """`names` are those that the header is expected to hold."""
    if hint := _HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1]
    if separator is None:
        separator = max(SEPARATORS.values(), key=lambda each: _merit(text, each, names))
    try:
        rows, lines = _filled_rows(_rows(text, separator, strict=True), name)
    except csv.Error:
        rows, lines = _rows_with_stray_quotes(text, name, separator)
    if "'" in text:
        rows = [[unguarded(cell) if "'" in cell else cell for cell in row] for row in rows]
    cells: list[list[Cell]] = rows  # type: ignore[assignment]  # text is a kind of cell
    return Grid(name=name, rows=cells, lines=lines, separator=separator)


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    source: Iterable[str] = io.StringIO(text, newline="")
    delimiter = "\x1f" if separator == "  " else separator
    if separator in (" ", "  "):
        gap = re.compile(f" {{{len(separator)},}}")
        source = (gap.sub(delimiter, line.strip(" \r\n")) for line in source)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    for row in reader:
        yield line, row
        line = reader.line_num + 1


def _filled_rows(numbered: Iterable[tuple[int, list[str]]], name: str) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], []
    for line, row in numbered:
        if any(map(str.strip, row)):
            rows.append(row)
            lines.append(line)
            if len(row) > MOST_COLUMNS or len(rows) % OTHER_ROWS == 0:
                check_size(name, len(rows) - OTHER_ROWS, len(row))
    return rows, lines


def _rows_with_stray_quotes(text: str, name: str, separator: str) -> tuple[list[list[str]], list[int]]:
    """A stray quotation mark is harmless unless it swallows the lines that follow."""
    line = 0

    def single_lines() -> Iterator[tuple[int, list[str]]]:
        nonlocal line
        for line, row in _rows(text + "\n", separator, strict=False):
            if any("\n" in cell or "\r" in cell for cell in row):
                raise csv.Error
            yield line, row
        line += 1

    try:
        return _filled_rows(single_lines(), name)
    except csv.Error:
        message = msg(
            "{name}, near line {line}: a quotation mark is not closed, or a cell is too long. Correct it.",
            name=name,
            line=max(line, 1),
        )
        raise InputError(message) from None


def _merit(text: str, separator: str, names: Sequence[str]) -> tuple[int, bool, float, int]:
    """A separator is good if it lays bare the names, fits the rows under a header and leaves numbers."""
    sample = text[:_SAMPLE_CHARACTERS]
    if len(text) > len(sample):
        sample = sample[: max(sample.rfind("\n"), sample.rfind("\r"))]
    try:
        rows = [row for _, row in islice(_rows(sample, separator, strict=False), OTHER_ROWS) if any(row)]
    except csv.Error:
        rows = []
    if not rows:
        return 0, False, 0.0, 0
    last = rows[-20:]
    numbers = sum(is_number(cell) for row in last for cell in row) / sum(map(len, last))
    widths = [len(row) for row in rows]
    usual = max(sorted(set(widths), reverse=True), key=widths.count)
    worded = [len(row) for row in rows if not any(map(is_number, row))]
    fits = usual > 1 and (not worded or max(worded) >= usual or separator in "\t;")
    is_split = usual > 1 and separator not in (" ", "  ")
    return max(map(name_counter(names), rows)), fits, numbers, is_split * widths.count(usual)
