"""Guesses which columns of a table are factors, mixture components and responses."""

import re
from collections.abc import Mapping

import numpy as np

from factorwise.core.project.grid import Cell
from factorwise.core.project.matching import matched_roles
from factorwise.core.project.names import loose
from factorwise.core.project.number_columns import survey_of
from factorwise.core.project.proposal import FACTOR_KINDS, RESPONSE, levels_in
from factorwise.core.project.table import Table
from factorwise.core.project.word_columns import signed_settings
from factorwise.core.study.columns import BOOKKEEPING

# Headers of columns that only number the runs.
_COUNTERS = re.compile(r"run|runno|no|nr|id|(std|standard)?order|std|row|index|obs|pttype|centerpt")
_MOST_PROPOSED_LEVELS = 12
_SAMPLE_ROWS = 2_000


def proposed_kinds(table: Table, chosen: Mapping[str, str]) -> tuple[str, ...]:
    """Each column's kind: as `chosen` by title, or else guessed from its name and cells.

    Factors usually stand first and repeat a few settings; responses follow them.
    """
    kinds = list(matched_roles(table, BOOKKEEPING, {}))
    numeric: dict[int, list[float]] = {}
    for at, column in enumerate(table.columns):
        cells = column[:: 1 + len(column) // _SAMPLE_ROWS]
        if not kinds[at] and not _COUNTERS.fullmatch(loose(table.header[at])):
            kinds[at], values = _kind_of(cells, is_first=at == 0)
            if values:
                numeric[at] = values
    mixture = _mixture(numeric)
    responses = _responses(numeric, mixture, [at for at, kind in enumerate(kinds) if kind in FACTOR_KINDS])
    for at in numeric:
        kinds[at] = RESPONSE if at in responses else "mixture" if at in mixture else "quantitative"
    picked = set(chosen.values()) & set(BOOKKEEPING)
    return tuple(
        chosen.get(title, "" if kind in picked else kind)
        for title, kind in zip(table.titles, kinds, strict=True)
    )


def _kind_of(cells: tuple[Cell, ...], *, is_first: bool) -> tuple[str, list[float]]:
    """The kind of a column of words or signs, or else its numbers."""
    if signed_settings(cells, -1, 1):
        return "quantitative", []
    survey = survey_of(cells)
    known = survey.clear | survey.doubtful["."] | survey.doubtful[","]
    values = [known.get(cell, np.nan) for cell in cells]
    present = [value for value in values if not np.isnan(value)]
    bad = set(survey.bad)
    # A few words among numbers are slips, which reading will point out.
    if sum(cell in bad for cell in cells) > len(present) / 3:
        levels = len(levels_in(cells))
        return "qualitative" if 2 <= levels <= min(_MOST_PROPOSED_LEVELS, len(cells) / 2) else "", []
    is_counter = is_first and len(cells) > 3 and bool(np.all(np.diff(values) == 1))
    return "", [] if len(set(present)) < 2 or is_counter else values


def _responses(numeric: Mapping[int, list[float]], mixture: list[int], worded: list[int]) -> list[int]:
    """The numeric columns after the last likely factor, unless all that vary freely stand first."""
    settled = sorted({*mixture, *worded, *(at for at, values in numeric.items() if _repeats(values))})
    free = [at for at in numeric if at not in settled]
    if free and len(settled) > 1 and free[-1] < settled[0]:
        return free
    last = max(numeric, default=0)
    last_factor = max((at for at in settled if at < last), default=last - 1)
    return [at for at in numeric if at > last_factor]


def _repeats(values: list[float]) -> bool:
    distinct = len({value for value in values if not np.isnan(value)})
    return distinct <= min(7, max(2, len(values) / 2.5))


@np.errstate(over="ignore", invalid="ignore")
def _mixture(numeric: Mapping[int, list[float]]) -> list[int]:
    """Neighbouring columns that add up to the same in every run."""
    places = list(numeric)[:-1][:30]
    for start in range(len(places)):
        for stop in range(start + 2, len(places) + 1):
            parts = np.array([numeric[at] for at in places[start:stop]])
            totals = parts.sum(axis=0)
            if (
                parts.min() >= 0
                and np.ptp(totals) <= 0.011 * totals.mean()
                and parts.std(axis=1).min() > 2 * totals.std()
            ):
                return places[start:stop]
    return []
