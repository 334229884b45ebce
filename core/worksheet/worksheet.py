"""The table of runs and results. It is never changed in place: an edit makes a new one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.study.expressions import evaluate
from factorwise.core.study.parser import parse_formula
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs, numbered


@dataclass(frozen=True, eq=False, kw_only=True)
class Worksheet:
    """A row per run, in standard order. Results, plots and selections name a run by its `exp_no`.

    `settings` are the ones analysed; `planned` keeps the design's once actual settings replace them.
    `results` has the measured columns of `Study.result_columns`, NaN where missing.
    `extras` are imported columns that the study does not use.
    """

    exp_no: Ints
    exp_name: tuple[str, ...]
    run_order: Ints
    included: Flags
    settings: Points
    results: Mapping[str, Floats]
    notes: tuple[str, ...]
    block: tuple[str, ...] | None = None
    whole_plot: tuple[str, ...] | None = None
    planned: Points | None = None
    extras: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.exp_no)

    def runs(self, rows: Ints | Flags | None = None) -> Runs:
        """The chosen rows, or all, with their groups numbered in order of first appearance."""
        chosen = np.arange(len(self)) if rows is None else np.arange(len(self))[rows]

        def groups(labels: tuple[str, ...] | None) -> Ints | None:
            return None if labels is None else numbered(labels[row] for row in chosen)

        return Runs(self.settings[chosen], groups(self.block), groups(self.whole_plot))


def new_worksheet(
    study: Study,
    runs: Runs,
    *,
    run_order: Ints | None = None,
    results: Mapping[str, Floats | Sequence[float]] | None = None,
) -> Worksheet:
    """A worksheet of these runs, numbered from 1, with empty results unless some are given."""
    count = len(runs)
    numbers = np.arange(1, count + 1)
    empty = np.full(count, np.nan)

    def labelled(groups: Ints | None) -> tuple[str, ...] | None:
        return None if groups is None else tuple(str(group + 1) for group in groups)

    return Worksheet(
        exp_no=numbers,
        exp_name=tuple(f"N{number}" for number in numbers),
        run_order=numbers if run_order is None else run_order,
        included=np.ones(count, bool),
        settings=runs.points,
        results={
            column: np.array((results or {}).get(column, empty), float)
            for column in study.result_columns
            if column not in study.computed_names
        },
        notes=("",) * count,
        block=labelled(runs.block),
        whole_plot=labelled(runs.whole_plot),
    )


def result_values(study: Study, worksheet: Worksheet) -> dict[str, Floats]:
    """Every result column, computed ones too, with NaN where a value is missing or undefined."""
    empty = np.full(len(worksheet), np.nan)
    values = {column: worksheet.results.get(column, empty) for column in study.result_columns}
    settings = dict(zip(study.factor_names, worksheet.settings.T, strict=True))
    for response in study.responses:
        if response.formula is not None:
            computed = evaluate(parse_formula(response.formula), settings | values)
            values[response.name] = np.where(np.isfinite(computed), computed, np.nan)
    return values
