"""The runs and their results, and the runs that were left out."""

from collections.abc import Sequence
from copy import copy
from typing import overload

import numpy as np

from factorwise.app.findings import Cell, Column, Section, Table
from factorwise.app.language import format_exact, format_number, tr, trn
from factorwise.core.analysis.sample import listed
from factorwise.core.arrays import Ints
from factorwise.core.project.project import Project
from factorwise.core.worksheet.worksheet import result_values


class _Rows(Sequence[Sequence[Cell]]):
    """Made as they are read, since a report shows only the start of a very long worksheet."""

    def __init__(self, project: Project, rows: Ints) -> None:
        self._rows, self._factors, self._sheet = rows, project.study.factors, project.worksheet
        sheet, study = project.worksheet, project.study
        words = {tr("Block"): sheet.block, tr("Whole plot"): sheet.whole_plot}
        self._groups = {title: labels for title, labels in words.items() if labels is not None}
        self._results = result_values(study, sheet)
        self._has_names = any(
            name != f"N{no}" for name, no in zip(sheet.exp_name, sheet.exp_no.tolist(), strict=True)
        )
        self._has_remarks = any(sheet.notes) or not sheet.included.all()
        titles = {response.name: response.title for response in study.responses}
        computed = {response.name for response in study.responses if response.formula is not None}
        self.columns = [
            Column(tr("Exp No")),
            *([Column(tr("Exp Name"))] if self._has_names else []),
            Column(tr("Run Order")),
            *map(Column, self._groups),
            *(Column(factor.title, _setting) for factor in study.factors),
            *(
                Column(titles.get(name, name), _setting if name in computed else format_exact)
                for name in self._results
            ),
            *([Column(tr("Note"))] if self._has_remarks else []),
        ]

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Sequence[Cell]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Sequence[Cell]]: ...
    def __getitem__(self, index: int | slice) -> Sequence[Cell] | Sequence[Sequence[Cell]]:
        if isinstance(index, slice):
            part = copy(self)
            part._rows = self._rows[index]
            return part
        sheet, row = self._sheet, self._rows[index]
        remarks = ("" if sheet.included[row] else tr("Excluded"), sheet.notes[row])
        return [
            int(sheet.exp_no[row]),
            *([sheet.exp_name[row]] if self._has_names else []),
            int(sheet.run_order[row]),
            *(labels[row] for labels in self._groups.values()),
            *(
                factor.shown(at)
                for factor, at in zip(self._factors, sheet.settings[row].tolist(), strict=True)
            ),
            *(float(values[row]) for values in self._results.values()),
            *(["; ".join(filter(None, remarks))] if self._has_remarks else []),
        ]


def _setting(value: float | None) -> str:
    return format_number(value, 7)


def _runs_table(project: Project, rows: Ints) -> Table:
    cells = _Rows(project, rows)
    return Table("", cells.columns, cells)


def worksheet_gist(project: Project) -> str:
    runs, values = len(project.worksheet), list(result_values(project.study, project.worksheet).values())
    complete = int(np.isfinite(values).all(axis=0).sum()) if values else 0
    if not np.isfinite(values).any():
        return tr("No results have been entered yet.")
    if complete == runs:
        return tr("Every run has its results.")
    return trn(
        "Results are missing in {count} run of {runs}.",
        "Results are missing in {count} runs of {runs}.",
        runs - complete,
        runs=runs,
    )


def worksheet_sections(project: Project) -> list[Section]:
    sheet, sentence = project.worksheet, worksheet_gist(project)
    notes = []
    if sheet.planned is not None:
        moved = sheet.exp_no[(np.abs(sheet.planned - sheet.settings) > 0).any(axis=1)]
        if len(moved):
            notes.append(tr("Runs whose settings differ from the plan: {runs}.", runs=listed(moved.tolist())))
    return [Section("", sentence, notes, tables=[_runs_table(project, np.arange(len(sheet)))])]


def exclusion_gist(project: Project) -> str:
    runs = project.worksheet.exp_no[~project.worksheet.included].tolist()
    if not runs:
        return ""
    return trn(
        "Run {runs} is excluded from every analysis.",
        "Runs {runs} are excluded from every analysis.",
        len(runs),
        runs=listed(runs),
    )


def exclusion_sections(project: Project) -> list[Section]:
    sheet = project.worksheet
    excluded = np.flatnonzero(~sheet.included)
    notes = [
        tr("Runs without a value of {name}: {runs}.", name=name, runs=listed(missing.tolist()))
        for name, values in result_values(project.study, sheet).items()
        if len(missing := sheet.exp_no[sheet.included & np.isnan(values)])
    ]
    sentence = exclusion_gist(project) or tr("No run is excluded.")
    return [Section("", sentence, notes, tables=[_runs_table(project, excluded)] if len(excluded) else [])]
