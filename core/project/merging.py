"""Brings a sheet that was filled in elsewhere back into the worksheet."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Flags, Ints
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.project.entering import with_empty_runs
from factorwise.core.project.importing import Reading, absent_results, group_labels
from factorwise.core.study.columns import BLOCK, EXP_NAME, EXP_NO, RUN_ORDER, WHOLE_PLOT
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import column_values, set_cells
from factorwise.core.worksheet.worksheet import Worksheet

# A spreadsheet keeps 15 digits, and writes settings such as 1/3 to CSV with the 9 or so that it shows.
_SAME_RESULT, _SAME_SETTING = 1e-14, 1e-8


@dataclass(frozen=True, eq=False)
class Change:
    """Values from the table for some of a column's `rows`."""

    column: str
    rows: Ints
    values: NDArray[Any]

    def take(self, chosen: Flags) -> "Change":
        return Change(self.column, self.rows[chosen], self.values[chosen])


@dataclass(frozen=True, eq=False, kw_only=True)
class Merge:
    """`fills` go into empty cells, and `conflicts` would overwrite others. An empty cell never erases one.

    `additions` belong to `new_runs` that the worksheet lacks, numbered on from its last row.
    """

    fills: tuple[Change, ...]
    conflicts: tuple[Change, ...]
    additions: tuple[Change, ...]
    new_runs: int
    notes: tuple[Message, ...]


def planned_merge(study: Study, worksheet: Worksheet, reading: Reading) -> Merge:
    rows, how = _matched_rows(study, worksheet, reading)
    is_new = rows < 0
    rows[is_new] = len(worksheet) + np.arange(is_new.sum())
    texts = {
        name: group_labels(reading, name) if name in (BLOCK, WHOLE_PLOT) else cells
        for name, cells in reading.texts.items()
    }
    given: dict[str, NDArray[Any]] = dict(reading.numbers)
    given |= {
        name: np.array(cells, object) for name, cells in (texts | dict(reading.extras)).items() if cells
    }
    fills, conflicts, additions = [], [], []
    for name, values in given.items():
        change = Change(name, rows, values)
        additions.append(change.take(is_new & ~_is_empty(values)))
        change = change.take(~is_new & ~_is_empty(values))
        stored = column_values(study, worksheet, name)
        old = np.array(stored, values.dtype)[change.rows]
        if values.dtype == object:
            same = old == change.values
        else:
            same = np.isclose(
                old, change.values, _SAME_SETTING if name in study.factor_names else _SAME_RESULT, 0
            )
        if name != EXP_NO:
            fills.append(change.take(_is_empty(old)))
            conflicts.append(change.take(~_is_empty(old) & ~same))
    return Merge(
        fills=_filled(fills),
        conflicts=_filled(conflicts),
        additions=_filled(additions),
        new_runs=int(is_new.sum()),
        notes=(*reading.notes, how, *absent_results(study, reading)),
    )


def merged(
    study: Study, worksheet: Worksheet, merge: Merge, taken: Collection[Change], *, add_runs: bool
) -> Worksheet:
    """The worksheet with the fills, the conflicts that were `taken` and, if wished, the new runs."""
    for change in (*merge.fills, *taken):
        worksheet = set_cells(study, worksheet, change.column, change.rows, change.values)
    if not (add_runs and merge.new_runs):
        return worksheet
    old, worksheet = len(worksheet), with_empty_runs(study, worksheet, merge.new_runs)
    for change in merge.additions:
        if change.column == EXP_NO:
            # Runs without a number are numbered after all the others.
            last = max(worksheet.exp_no[:old].max(initial=0), change.values.max())
            rows = np.setdiff1d(np.arange(old, len(worksheet)), change.rows)
            worksheet = set_cells(study, worksheet, EXP_NO, rows, last + 1 + np.arange(len(rows)))
        worksheet = set_cells(study, worksheet, change.column, change.rows, change.values)
    if not any(change.column == EXP_NAME for change in merge.additions):
        names = [f"N{number}" for number in worksheet.exp_no[old:]]
        worksheet = set_cells(study, worksheet, EXP_NAME, range(old, len(worksheet)), names)
    return worksheet


def _filled(changes: list[Change]) -> tuple[Change, ...]:
    return tuple(change for change in changes if len(change.rows))


def _is_empty(values: NDArray[Any]) -> Flags:
    empty: Flags = values == "" if values.dtype == object else np.isnan(values)
    return empty


def _matched_rows(study: Study, worksheet: Worksheet, reading: Reading) -> tuple[Ints, Message]:
    """Each table row's row in the worksheet, or -1; and how they were matched."""
    for name in (EXP_NO, EXP_NAME, RUN_ORDER):
        theirs: Any = reading.texts.get(name) if name == EXP_NAME else reading.numbers.get(name)
        ours = list(column_values(study, worksheet, name))
        if theirs is not None and len(set(ours)) == len(ours) and len(set(theirs)) == len(theirs):
            rows = _paired(ours, list(theirs))
            if name == EXP_NO or (rows >= 0).any():
                return rows, msg("Runs were matched by {name}.", name=name)
    designed = [factor.name for factor in study.factors if factor.is_designed]
    if not designed or not set(designed) <= reading.numbers.keys():
        message = msg(
            "{name} needs a column Exp No, or one for each factor, to tell the runs apart.",
            name=reading.table.grid.name,
        )
        raise InputError(message, ("roles",))

    def keys(columns: list[Any]) -> list[Hashable]:
        return [tuple(f"{value + 0.0:.8g}" for value in row) for row in np.column_stack(columns).tolist()]

    rows = _paired(
        keys([column_values(study, worksheet, name) for name in designed]),
        keys([reading.numbers[name] for name in designed]),
    )
    return rows, msg("There is no Exp No, so runs were matched by their settings, and repeats in turn.")


def _paired(ours: Sequence[Hashable], theirs: Sequence[Hashable]) -> Ints:
    waiting: dict[Hashable, list[int]] = {}
    for row in reversed(range(len(ours))):
        waiting.setdefault(ours[row], []).append(row)
    return np.array([waiting[key].pop() if waiting.get(key) else -1 for key in theirs], np.intp)
