"""Changes to a worksheet. Each returns a new one that shares the columns it left alone.

`rows` are positions in the worksheet; `rows_of` finds them from Exp No.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.limits import MAX_TABLE_ROWS
from factorwise.core.messages import InputError, msg
from factorwise.core.study import columns
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import Worksheet, new_worksheet

Rows: TypeAlias = Sequence[int] | Ints
Values: TypeAlias = NDArray[Any] | tuple[str, ...]

# The worksheet's field for each bookkeeping column.
FIELDS = {
    columns.EXP_NO: "exp_no",
    columns.EXP_NAME: "exp_name",
    columns.RUN_ORDER: "run_order",
    columns.INCLUDED: "included",
    columns.BLOCK: "block",
    columns.WHOLE_PLOT: "whole_plot",
    columns.NOTE: "notes",
}


def rows_of(worksheet: Worksheet, exp_nos: Iterable[int]) -> Ints:
    return np.flatnonzero(np.isin(worksheet.exp_no, list(exp_nos)))


def measured_columns(study: Study) -> list[str]:
    """The result columns that are entered, as opposed to computed."""
    return [name for name in study.result_columns if name not in study.computed_names]


def column_values(study: Study, worksheet: Worksheet, column: str) -> Values:
    """A stored column by its name in a table; empty cells where the worksheet does not have it yet."""
    if column in study.factor_names:
        return worksheet.settings[:, study.factor_index(column)]
    if column in study.result_columns:
        return worksheet.results.get(column, np.full(len(worksheet), np.nan))
    stored = getattr(worksheet, FIELDS[column]) if column in FIELDS else worksheet.extras.get(column)
    return ("",) * len(worksheet) if stored is None else stored


def set_cells(
    study: Study, worksheet: Worksheet, column: str, rows: Rows, values: Sequence[Any] | NDArray[Any]
) -> Worksheet:
    """Store a value per row, in the form that the worksheet holds. A replaced setting stays in `planned`."""
    changed = changed_values(column_values(study, worksheet, column), rows, values)
    if column in study.factor_names:
        settings = worksheet.settings.copy()
        settings[:, study.factor_index(column)] = changed
        planned = worksheet.settings if worksheet.planned is None else worksheet.planned
        if (np.isnan(planned) & ~np.isnan(settings)).any():
            planned = np.where(np.isnan(planned), settings, planned)
        return replace(worksheet, settings=settings, planned=planned)
    if column in study.result_columns:
        return replace(worksheet, results={**worksheet.results, column: changed})
    if column in FIELDS:
        return replace(worksheet, **{FIELDS[column]: changed})
    return replace(worksheet, extras={**worksheet.extras, column: changed})


def changed_values(old: Values, rows: Rows, values: Sequence[Any] | NDArray[Any]) -> Any:
    if isinstance(old, tuple):
        texts = list(old)
        for row, value in zip(rows, values, strict=True):
            texts[row] = value
        return tuple(texts)
    numbers = old.copy()
    numbers[np.asarray(rows, np.intp)] = values
    return numbers


def set_included(worksheet: Worksheet, rows: Rows, included: bool) -> Worksheet:
    return replace(worksheet, included=changed_values(worksheet.included, rows, [included] * len(rows)))


def take_runs(worksheet: Worksheet, rows: Rows | Flags) -> Worksheet:
    chosen = np.arange(len(worksheet))[np.asarray(rows) if len(rows) else np.empty(0, np.intp)]

    def taken(values: Any) -> Any:
        if isinstance(values, Mapping):
            return {name: taken(column) for name, column in values.items()}
        if isinstance(values, tuple):
            return tuple(map(values.__getitem__, chosen.tolist()))
        return None if values is None else values[chosen]

    return Worksheet(**{name: taken(values) for name, values in vars(worksheet).items()})


def delete_runs(worksheet: Worksheet, rows: Rows) -> Worksheet:
    """The other runs keep their Exp No and their place in the run order, as printed sheets show them."""
    return take_runs(worksheet, np.setdiff1d(np.arange(len(worksheet)), rows))


def append_runs(
    study: Study,
    worksheet: Worksheet,
    runs: Runs,
    *,
    run_order: Ints | None = None,
    results: Mapping[str, Floats] | None = None,
) -> Worksheet:
    """Add runs after the others, in Exp No and in run order. `run_order` counts from 1 among the new runs.

    The groups of `runs` are numbered as in `worksheet.runs()`, and a higher number is a new group; where
    the worksheet has no groups, its runs become group 0. Runs without a block join the last one, and
    runs without a whole plot get one each.
    """
    if len(worksheet) + len(runs) > MAX_TABLE_ROWS:
        raise InputError(msg("A worksheet can hold {limit} runs at most.", limit=MAX_TABLE_ROWS))
    added = new_worksheet(study, Runs(runs.points), run_order=run_order, results=results)
    numbers = added.exp_no + worksheet.exp_no.max(initial=0)
    block, whole_plot = runs.block, runs.whole_plot
    if block is None and worksheet.block is not None:
        block = np.full(len(runs), max(len(set(worksheet.block)) - 1, 0))
    if whole_plot is None and worksheet.whole_plot is not None:
        whole_plot = len(set(worksheet.whole_plot)) + np.arange(len(runs))
    return Worksheet(
        exp_no=np.concatenate([worksheet.exp_no, numbers]),
        exp_name=worksheet.exp_name + tuple(f"N{number}" for number in numbers),
        run_order=np.concatenate([worksheet.run_order, added.run_order + worksheet.run_order.max(initial=0)]),
        included=np.concatenate([worksheet.included, added.included]),
        settings=np.vstack([worksheet.settings, runs.points]),
        results={
            name: np.concatenate([column_values(study, worksheet, name), values])
            for name, values in added.results.items()
        },
        notes=worksheet.notes + added.notes,
        block=_extended_labels(worksheet.block, len(worksheet), block),
        whole_plot=_extended_labels(worksheet.whole_plot, len(worksheet), whole_plot),
        planned=None if worksheet.planned is None else np.vstack([worksheet.planned, runs.points]),
        extras={name: texts + added.notes for name, texts in worksheet.extras.items()},
    )


def _extended_labels(old: tuple[str, ...] | None, length: int, groups: Ints | None) -> tuple[str, ...] | None:
    if groups is None:
        return None
    old = ("1",) * length if old is None else old
    labels = dict(enumerate(dict.fromkeys(old)))
    taken = set(old)
    unused = (label for label in map(str, count(len(labels) + 1)) if label not in taken)
    labels |= {group: next(unused) for group in sorted(set(groups.tolist()) - labels.keys())}
    return old + tuple(labels[group] for group in groups.tolist())
