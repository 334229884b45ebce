"""Reads a table's columns as numbers, and settles what 1,234 means or says that it cannot."""

import math
import re
import statistics
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, Message, abridged, msg
from factorwise.core.project.grid import Cell
from factorwise.core.project.numbers import is_missing, readings
from factorwise.core.project.table import Table

# The commonest spellings, by their decimal mark, skip the full grammar.
_PLAIN = {
    "": re.compile(r"-?[0-9]{1,15}"),
    ".": re.compile(r"-?(?![1-9][0-9]{0,2}\.[0-9]{3}\Z)[0-9]{1,15}\.[0-9]+(?:[eE][-+]?[0-9]{1,2})?"),
    ",": re.compile(r"-?(?![1-9][0-9]{0,2},[0-9]{3}\Z)[0-9]{1,15},[0-9]+(?:[eE][-+]?[0-9]{1,2})?"),
}
_TWO_WAYS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass
class Survey:
    """A column's distinct cells: those that are `clear`, those that are `doubtful` and the `bad` rest.

    A doubtful cell is listed under its mark, with its value if that is the decimal mark. `marks` are the
    decimal marks that the clear cells show.
    """

    clear: dict[Cell, float] = field(default_factory=dict)
    doubtful: dict[str, dict[Cell, float]] = field(default_factory=lambda: {".": {}, ",": {}})
    bad: list[str] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)


def survey_of(cells: Collection[Cell], unit: str = "") -> Survey:
    """A number may be followed by the column's `unit`."""
    distinct = dict.fromkeys(cells)
    survey = Survey(
        clear={cell: cell for cell in distinct if isinstance(cell, float) and not math.isinf(cell)}
    )
    texts = [str(cell) for cell in distinct if cell not in survey.clear]
    for mark, pattern in _PLAIN.items():
        if plain := list(filter(pattern.fullmatch, texts)):
            spelled = (text.replace(",", ".") for text in plain) if mark == "," else plain
            survey.clear.update(zip(plain, map(float, spelled), strict=True))
            survey.marks.update(mark)
            texts = [text for text in texts if text not in survey.clear]
    for text in texts:
        if _TWO_WAYS.fullmatch(text):
            survey.doubtful[text[-4]][text] = float(text.replace(",", "."))
        elif is_missing(text):
            survey.clear[text] = math.nan
        else:
            _survey_text(survey, text, text.strip().removesuffix(unit))
    return survey


def _survey_text(survey: Survey, cell: str, text: str) -> None:
    with_point, with_comma = readings(text)
    if with_point is not None and with_comma is not None and with_point != with_comma:
        mark, value = (".", with_point) if abs(with_point) < abs(with_comma) else (",", with_comma)
        survey.doubtful[mark][cell] = value
    elif with_point is not None:
        survey.clear[cell] = with_point
        survey.marks.update("." if with_comma is None else "")
    elif with_comma is not None:
        survey.clear[cell] = with_comma
        survey.marks.add(",")
    else:
        survey.bad.append(cell)


def number_columns(
    table: Table,
    units: Mapping[int, str],
    decimal: str | None = None,
    ranges: Mapping[int, tuple[float, float]] | None = None,
) -> tuple[dict[int, Floats], list[Message]]:
    """The columns that `units` lists, with NaN for missing numbers, and notes on what was assumed.

    `ranges` are where some columns' numbers are expected to lie.
    """
    surveys = {column: survey_of(table.columns[column], unit) for column, unit in units.items()}
    for column, survey in surveys.items():
        if survey.bad:
            raise _not_a_number(table, column, survey.bad[0])
        if ranges and column in ranges and not survey.marks:
            survey.marks = _marks_by_range(survey, *ranges[column])
    marks = {mark for survey in surveys.values() for mark in survey.marks}
    values, notes = {}, []
    for column, survey in surveys.items():
        known = dict(survey.clear)
        for mark, doubtful in survey.doubtful.items():
            if not doubtful:
                continue
            is_decimal = (
                mark == decimal if decimal else _is_decimal(mark, survey, marks, table.grid.separator)
            )
            text = next(iter(doubtful))
            if is_decimal is None:
                raise _in_doubt(table, column, text, doubtful[text])
            known |= (
                doubtful if is_decimal else {cell: round(value * 1000) for cell, value in doubtful.items()}
            )
            if not decimal and not (is_decimal and (marks or table.grid.separator == ",")):
                name = table.titles[column]
                notes.append(
                    msg(
                        "In column {name}, '{text}' was read as {value}.",
                        name=name,
                        text=text,
                        value=known[text],
                    )
                )
        values[column] = np.fromiter(map(known.__getitem__, table.columns[column]), float, len(table))
    return values, notes


def _not_a_number(table: Table, column: int, text: str) -> InputError:
    cause = msg("'{text}' is not a number. Correct it, or leave the cell empty.", text=abridged(text))
    if text.startswith("="):
        cause = msg(
            "'{text}' is a formula without its value. Open and save the file in a spreadsheet.",
            text=abridged(text),
        )
    return table.fault(list(map(str, table.columns[column])).index(text), column, cause)


def _in_doubt(table: Table, column: int, text: Cell, small: float) -> InputError:
    cause = msg(
        "'{text}' could mean {one} or {other}. Say which decimal mark the table uses.",
        text=text,
        one=small,
        other=round(small * 1000),
    )
    return table.fault(table.columns[column].index(text), column, cause, "decimal")


def _marks_by_range(survey: Survey, low: float, high: float) -> set[str]:
    """The decimal marks that put a factor's doubtful cells near its range, where the others do not."""
    marks, slack = set(), (high - low) / 2
    for (mark, doubtful), other in zip(survey.doubtful.items(), ",.", strict=True):
        small, large = (
            all(low - slack <= value * scale <= high + slack for value in doubtful.values())
            for scale in (1, 1000)
        )
        if small != large:
            marks.add(mark if small else other)
    return marks


def _is_decimal(mark: str, survey: Survey, table_marks: set[str], separator: str | None) -> bool | None:
    """Whether the mark in 1,234 or 1.234 is a decimal one; None where the table does not tell."""
    if mark == "." and separator == "," and "," not in survey.marks:
        return True
    marks = survey.marks or table_marks
    if marks == {mark}:
        return True
    looks_large = _looks_large(survey, mark)
    if len(marks) == 1:
        return None if looks_large is False else False
    # Programs that separate with semicolons do so because their decimal mark is the comma.
    return True if not marks and mark == "." and separator != ";" and not looks_large else None


def _looks_large(survey: Survey, mark: str) -> bool | None:
    """Whether the doubtful cells are nearer to the clear ones as thousands; None without clear ones."""
    clear = [abs(value) for value in survey.clear.values() if value and not math.isnan(value)]
    if not clear:
        return None
    doubtful = statistics.median(map(abs, survey.doubtful[mark].values()))
    return statistics.median(clear) > doubtful * math.sqrt(1000)
