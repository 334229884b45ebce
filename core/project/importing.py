"""From a table to the columns of a study, and from those to a worksheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.messages import InputError, Message, msg, msgn
from factorwise.core.project.grid import AUTOMATIC, Cell, TableOptions, cell_text
from factorwise.core.project.matching import (
    checked_places,
    column_names,
    matched_roles,
    missing_column,
    units_of,
)
from factorwise.core.project.names import folded, unique
from factorwise.core.project.number_columns import number_columns
from factorwise.core.project.numbers import is_missing
from factorwise.core.project.table import Table
from factorwise.core.project.word_columns import is_included, level_index, signed_settings
from factorwise.core.study.columns import BLOCK, EXP_NAME, EXP_NO, INCLUDED, NOTE, RUN_ORDER, WHOLE_PLOT
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import measured_columns
from factorwise.core.worksheet.whole_plots import derived_whole_plots
from factorwise.core.worksheet.worksheet import Worksheet

LARGEST_COUNT = 10**15


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """The study's columns that a table has, by name, with their `places` in it.

    `numbers` holds settings, results, Exp No, Run Order and Incl/Excl (1 or 0), NaN where a cell is empty.
    """

    table: Table
    places: Mapping[str, int]
    numbers: Mapping[str, Floats]
    texts: Mapping[str, tuple[str, ...]]
    extras: Mapping[str, tuple[str, ...]]
    notes: tuple[Message, ...]

    def fault(self, row: int, name: str, cause: Message) -> InputError:
        return self.table.fault(row, self.places[name], cause)


def read_columns(study: Study, table: Table, options: TableOptions = AUTOMATIC) -> Reading:
    """Columns of computed responses are passed over, as their formulas give them."""
    roles = matched_roles(table, column_names(study), options.roles)
    places = checked_places(study, table, roles, options.roles)
    numbers, notes = _numbers(study, table, places, options.decimal)

    def texts_at(column: int) -> tuple[str, ...]:
        return tuple(map(cell_text, table.columns[column]))

    unused = [at for at, role in enumerate(roles) if not role]
    titles = unique((table.titles[at] for at in unused), column_names(study))
    reading = Reading(
        table=table,
        places=places,
        numbers=numbers,
        texts={
            name: texts_at(places[name]) for name in (EXP_NAME, BLOCK, WHOLE_PLOT, NOTE) if name in places
        },
        extras=dict(zip(titles, map(texts_at, unused), strict=True)),
        notes=(*table.notes, *notes),
    )
    _check_counts(reading)
    return reading


def _numbers(
    study: Study, table: Table, places: Mapping[str, int], decimal: str | None
) -> tuple[dict[str, Floats], list[Message]]:
    numbers = {}
    for factor in study.factors:
        if (at := places.get(factor.name)) is None:
            continue
        if factor.labels:
            numbers[factor.name] = _converted(table, at, partial(level_index, factor))
        elif signs := signed_settings(table.columns[at], *study.range_of(factor)):
            numbers[factor.name] = _converted(table, at, signs.__getitem__)
    if INCLUDED in places:
        numbers[INCLUDED] = _converted(
            table, places[INCLUDED], lambda cell: is_included(cell) if cell != "" else np.nan
        )
    numeric = (*study.factor_names, *measured_columns(study), EXP_NO, RUN_ORDER)
    left = {places[name]: name for name in numeric if name in places and name not in numbers}
    units = units_of(study)
    stated = {at: units.get(name) or table.units[at] for at, name in left.items()}
    ranges = {places[each.name]: study.range_of(each) for each in study.factors if each.name in places}
    values, notes = number_columns(table, stated, decimal, ranges)
    return numbers | {name: values[at] for at, name in left.items()}, notes


def _converted(table: Table, column: int, convert: Callable[[Cell], Any]) -> Floats:
    cells, known = table.columns[column], {}
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = convert(cell)
        except InputError as error:
            raise table.fault(cells.index(cell), column, error.message) from None
    return np.fromiter(map(known.__getitem__, cells), float, len(cells))


def _check_counts(reading: Reading) -> None:
    for name in (EXP_NO, RUN_ORDER):
        values = reading.numbers.get(name, np.empty(0))
        wrong = np.flatnonzero((values % 1 > 0) | (values < 0) | (values > LARGEST_COUNT))
        if len(wrong):
            raise reading.fault(wrong[0], name, msg("Enter a whole number."))
    numbers = reading.numbers.get(EXP_NO, np.empty(0))
    order = np.argsort(numbers, kind="stable")
    repeats = order[1:][np.diff(numbers[order]) == 0]
    if len(repeats):
        cause = msg("{number} is used twice. Give each run its own.", number=int(numbers[repeats.min()]))
        raise reading.fault(repeats.min(), EXP_NO, cause)


def worksheet_of(
    study: Study, reading: Reading, options: TableOptions = AUTOMATIC, *, needs_results: bool = False
) -> tuple[Worksheet, tuple[Message, ...]]:
    """The table's runs, in its order, and notes on everything that was assumed."""
    count, numbers = len(reading.table), reading.numbers
    measured = measured_columns(study)
    needed = [each.name for each in study.factors if each.is_designed] + (measured if needs_results else [])
    for name in needed:
        if name not in numbers:
            raise missing_column(reading.table, name)
    exp_no = _counted(numbers.get(EXP_NO), count)
    worksheet = Worksheet(
        exp_no=exp_no,
        exp_name=reading.texts.get(EXP_NAME) or tuple(f"N{number}" for number in exp_no.tolist()),
        run_order=_counted(numbers.get(RUN_ORDER), count),
        included=numbers.get(INCLUDED, np.ones(count)) != 0,
        settings=_settings(study, reading),
        results={name: numbers.get(name, np.full(count, np.nan)) for name in measured},
        notes=reading.texts.get(NOTE, ("",) * count),
        block=group_labels(reading, BLOCK),
        whole_plot=group_labels(reading, WHOLE_PLOT),
        extras=reading.extras,
    )
    worksheet, notes = _without_unset(study, worksheet, reading, options)
    if worksheet.whole_plot is None and (plots := derived_whole_plots(study, worksheet, options.whole_plots)):
        worksheet = replace(worksheet, whole_plot=plots)
        notes.append(
            msg("{count} whole plots were derived from the hard-to-change factors.", count=len(set(plots)))
        )
    return worksheet, (*reading.notes, *notes, *_coded_notes(study, worksheet))


def absent_results(study: Study, reading: Reading) -> list[Message]:
    """A note on the responses that the table lacks, which may only be spelled otherwise."""
    names = tuple(name for name in measured_columns(study) if name not in reading.places)
    return [msg("No column is read as: {names}.", names=names)] if names else []


def _counted(values: Floats | None, count: int) -> Ints:
    """The numbers given, and further ones for the empty cells."""
    filled = np.full(count, np.nan) if values is None else values.copy()
    empty = np.isnan(filled)
    filled[empty] = filled[~empty].max(initial=0) + np.arange(1, empty.sum() + 1)
    return filled.astype(np.intp)


def _settings(study: Study, reading: Reading) -> Floats:
    settings = np.full((len(reading.table), len(study.factors)), np.nan)
    for values, factor in zip(settings.T, study.factors, strict=True):
        values[:] = reading.numbers.get(factor.name, np.nan)
        if factor.type == "constant":
            values[np.isnan(values)] = factor.discrete_settings[0]
    return settings


def group_labels(reading: Reading, name: str) -> tuple[str, ...] | None:
    texts = reading.texts.get(name, ())
    if all(map(is_missing, set(texts))):
        return None
    spellings: dict[str, str] = {}
    labels = {
        text: spellings.setdefault(folded(text).removesuffix(".0"), text.strip())
        for text in dict.fromkeys(texts)
    }
    for text, label in labels.items():
        if not label:
            raise reading.fault(texts.index(text), name, msg("The cell is empty. Fill it in."))
    return tuple(map(labels.__getitem__, texts))


def _without_unset(
    study: Study, worksheet: Worksheet, reading: Reading, options: TableOptions
) -> tuple[Worksheet, list[Message]]:
    designed = np.array([factor.is_designed for factor in study.factors])
    unset = np.isnan(worksheet.settings) & designed & worksheet.included[:, None]
    if not unset.any():
        return worksheet, []
    if not options.exclude_unset:
        row, column = np.argwhere(unset)[0]
        cause = msg("The setting is missing. Fill it in, or remove the run.")
        raise reading.fault(row, study.factor_names[column], cause)
    rows = unset.any(axis=1)
    note = msgn(
        "{count} run lacks a setting and is excluded.",
        "{count} runs lack a setting and are excluded.",
        int(rows.sum()),
    )
    return replace(worksheet, included=worksheet.included & ~rows), [note]


def _coded_notes(study: Study, worksheet: Worksheet) -> list[Message]:
    names = []
    for factor, values in zip(study.factors, worksheet.settings.T, strict=True):
        low, high = study.range_of(factor)
        if not factor.labels and (low > -1 or high < 1) and {-1.0, 1.0} <= set(np.unique(values).tolist()):
            names.append(factor.name)
    if not names:
        return []
    return [
        msg("{names}: the settings look coded as -1 and 1, but were read in real units.", names=tuple(names))
    ]
