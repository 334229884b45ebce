"""Stores typed or pasted text in a worksheet, all of it or none, and gives cells back as text."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from factorwise.core.arrays import Ints
from factorwise.core.messages import InputError, msg
from factorwise.core.model.scaling import Scales
from factorwise.core.project.importing import LARGEST_COUNT
from factorwise.core.project.number_columns import survey_of
from factorwise.core.project.numbers import is_missing, parse_number, tidied
from factorwise.core.project.word_columns import is_included, level_index
from factorwise.core.study.columns import BLOCK, EXP_NO, INCLUDED, RUN_ORDER, WHOLE_PLOT
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import append_runs, set_cells
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True)
class Spelling:
    """How numbers are meant. `is_certain` says that the other mark groups thousands; with `scales`,
    settings are in scaled units."""

    decimal_point: str = "."
    is_certain: bool = False
    scales: Scales | None = None


def with_empty_runs(study: Study, worksheet: Worksheet, count: int) -> Worksheet:
    row = [factor.discrete_settings[0] if factor.type == "constant" else np.nan for factor in study.factors]
    return append_runs(study, worksheet, Runs(np.tile(row, (count, 1))))


def entered(
    study: Study,
    worksheet: Worksheet,
    rows: Ints,
    columns: Sequence[str],
    block: Sequence[Sequence[str]],
    spelling: Spelling,
) -> Worksheet:
    """Store a block of text. Its lines beyond `rows` become new runs; computed columns are passed over."""
    old, more = len(worksheet), len(block) - len(rows)
    if more > 0:
        if not set(columns) & set(study.factor_names):
            message = msg(
                "There are {count} lines to paste, but room for {room}. Start higher up, or add runs first.",
                count=len(block),
                room=len(rows),
            )
            raise InputError(message)
        worksheet = with_empty_runs(study, worksheet, more)
        rows = np.concatenate([rows, old + np.arange(more)])
    for name, texts in zip(columns, zip(*block, strict=True), strict=True):
        if name not in study.computed_names:
            values = _values(worksheet, rows, name, texts, _reader(study, name, spelling))
            if name != EXP_NO:
                worksheet = set_cells(study, worksheet, name, rows, values)
            elif (worksheet.exp_no[rows] != values)[rows < old].any():
                raise InputError(
                    msg("These are other runs. Paste them with their header, to match by Exp No.")
                )
    return worksheet


def _values(
    worksheet: Worksheet, rows: Ints, name: str, texts: Sequence[str], read: Callable[[str], object]
) -> list[object]:
    known = {}
    for text in dict.fromkeys(texts):
        try:
            known[text] = read(text)
        except InputError as error:
            number = int(worksheet.exp_no[rows[texts.index(text)]])
            message = msg("Exp No {number}, {name}: {cause}", number=number, name=name, cause=error.message)
            raise InputError(message) from None
    return list(map(known.__getitem__, texts))


def _reader(study: Study, name: str, spelling: Spelling) -> Callable[[str], object]:
    if name in study.factor_names:
        index = study.factor_index(name)
        factor = study.factors[index]
        return partial(level_index, factor) if factor.labels else partial(_setting, study, index, spelling)
    if name in study.result_columns:
        return partial(_number, spelling)
    readers: dict[str, Callable[[str], object]] = {
        EXP_NO: _count,
        RUN_ORDER: _count,
        INCLUDED: is_included,
        BLOCK: _label,
        WHOLE_PLOT: _label,
    }
    return readers.get(name, _text)


def _number(spelling: Spelling, text: str) -> float:
    if is_missing(text):
        return math.nan
    return parse_number(text, spelling.decimal_point, is_certain=spelling.is_certain)


def _setting(study: Study, index: int, spelling: Spelling, text: str) -> float:
    if tidied(text) in ("-", "+"):
        return study.range_of(study.factors[index])[tidied(text) == "+"]
    value, scales = _number(spelling, text), spelling.scales
    # Fifteen digits drop the last bit's noise, so that -1 gives the low setting exactly.
    return value if scales is None else float(f"{scales.centre[index] + value * scales.spread[index]:.15g}")


def _count(text: str) -> int:
    digits = tidied(text)
    if not (digits.isdecimal() and len(digits) < len(str(LARGEST_COUNT))):
        raise InputError(msg("Enter a whole number."))
    return int(digits)


def _text(text: str) -> str:
    """Half of a surrogate pair, which a clipboard can hold, could not be saved."""
    return text.encode(errors="replace").decode().replace("\0", "")


def _label(text: str) -> str:
    if not text.strip():
        raise InputError(msg("The cell is empty. Fill it in."))
    return _text(text.strip())


def pasted_decimal(cells: Iterable[str], own: str) -> tuple[str | None, str]:
    """The decimal mark of pasted numbers; or None, and a cell such as 1,234 that leaves it in doubt."""
    survey = survey_of(list(cells))
    doubted = [mark for mark, found in survey.doubtful.items() if found]
    if not doubted:
        return own, ""
    if len(doubted) == 1 and (survey.marks or {own}) == set(doubted):
        return doubted[0], ""
    return None, str(next(iter(survey.doubtful[doubted[0]])))
