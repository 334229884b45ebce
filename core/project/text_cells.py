"""Cells as text that a spreadsheet will not take for a formula, and such text as cells again."""

import csv
import io
import re
from collections.abc import Iterable

# Text that itself begins with apostrophes before such a sign gets one more, so that reading can undo it.
_FORMULA_START = re.compile(r"'*\s*[-=+@]")


def guarded(text: str) -> str:
    return "'" + text if _FORMULA_START.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def number_text(value: float, decimal_point: str = ".") -> str:
    """The shortest text that reads back as this very number; empty for NaN."""
    return "" if value != value else repr(float(value) + 0.0).removesuffix(".0").replace(".", decimal_point)


def delimited_text(rows: Iterable[Iterable[object]], separator: str = ",", decimal_point: str = ".") -> str:
    """Rows of text, numbers and None as CSV, or with tabs for the clipboard."""
    # Semicolons and tabs are always quoted: a spreadsheet may split there, and find a formula behind.
    needs_quotes = re.compile(rf'[{re.escape(separator)};\t"\r\n]|^\s|\s$').search

    def spelled(cell: object) -> str:
        if isinstance(cell, float):
            return number_text(cell, decimal_point)
        if not isinstance(cell, str):
            return "" if cell is None else str(cell)
        text = guarded(cell)
        return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text

    return "".join(separator.join(map(spelled, row)) + "\r\n" for row in rows)


def pasted_cells(text: str) -> list[list[str]]:
    """The block of cells that a spreadsheet put on the clipboard, with rows of equal length."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # Spreadsheets quote only cells with tabs or line breaks, so a stray quotation mark is text.
        rows = [line.split("\t") for line in re.split(r"\r\n?|\n", text.rstrip("\r\n"))]
    width = max(1, max(map(len, rows), default=0))
    return [[*map(unguarded, row), *[""] * (width - len(row))] for row in rows]
