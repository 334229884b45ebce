"""Commands on whole runs and columns. One that cannot be done raises InputError."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.app.document import Document
from factorwise.app.language import tr, trn
from factorwise.app.widgets import dialogs
from factorwise.app.worksheet.grid import SheetGrid
from factorwise.app.worksheet.model import SheetModel
from factorwise.app.worksheet.response_dialog import ResponseDialog
from factorwise.core.arrays import Ints
from factorwise.core.project.changes import (
    extra_as_groups,
    with_new_run_order,
    without_extra,
    without_response,
)
from factorwise.core.project.entering import with_empty_runs
from factorwise.core.study.responses import Response
from factorwise.core.worksheet.edits import delete_runs, set_included
from factorwise.core.worksheet.whole_plots import PlotRule, derived_whole_plots


@dataclass(frozen=True)
class RunCommands:
    document: Document
    model: SheetModel
    grid: SheetGrid

    def add_run(self) -> None:
        project = self.document.project
        self.document.edit_worksheet(tr("Add run"), with_empty_runs(project.study, project.worksheet, 1))
        kinds = [column.kind for column in self.model.columns]
        self.grid.go_to(int(self.model.order.argmax()), kinds.index("setting"))
        self.grid.setFocus()

    def delete_runs(self) -> None:
        sheet, rows = self.document.project.worksheet, self._rows()
        if any(np.isfinite(values[rows]).any() for values in sheet.results.values()):
            question = trn(
                "Delete {count} run with its results? Excluding keeps them out of the analysis too.",
                "Delete {count} runs with their results? Excluding keeps them out of the analysis too.",
                len(rows),
            )
            answer = dialogs.ask(self.grid, question, {"exclude": tr("Exclude"), "delete": tr("Delete")})
            if answer == "exclude":
                self.include(False)
            if answer != "delete":
                return
        if len(rows):
            self.document.edit_worksheet(tr("Delete runs"), delete_runs(sheet, rows))

    def include(self, included: bool, line: int | None = None) -> None:
        """The run in a line, or else the selected runs."""
        sheet = self.document.project.worksheet
        rows = self._rows() if line is None else self.model.order[[line]]
        if (sheet.included[rows] != included).any():
            description = tr("Include runs") if included else tr("Exclude runs")
            self.document.edit_worksheet(description, set_included(sheet, rows, included))

    def restore_planned(self) -> None:
        sheet, rows = self.document.project.worksheet, self._rows()
        if sheet.planned is not None:
            settings = sheet.settings.copy()
            settings[rows] = np.where(np.isnan(sheet.planned), settings, sheet.planned)[rows]
            self.document.edit_worksheet(tr("Restore planned settings"), replace(sheet, settings=settings))

    def draw_run_order(self) -> None:
        project = self.document.project
        sheet = with_new_run_order(project.study, project.worksheet, np.random.default_rng())
        self.document.edit_worksheet(tr("Draw a new run order"), sheet)

    def derive_whole_plots(self, rule: PlotRule) -> None:
        project = self.document.project
        labels = derived_whole_plots(project.study, project.worksheet, rule)
        self.document.edit_worksheet(tr("Whole plots"), replace(project.worksheet, whole_plot=labels))

    def edit_response(self, response: Response | None = None) -> None:
        """Add a response, or change one."""
        ResponseDialog(self.grid, self.document, response).open()

    def use_as_groups(self, name: str, groups: str) -> None:
        project = self.document.project
        sheet = extra_as_groups(project.study, project.worksheet, name, groups)
        self.document.edit_worksheet(tr("Group runs"), sheet)

    def remove_column(self, name: str) -> None:
        project = self.document.project
        question = tr("Remove the column {name} and all it holds?", name=name)
        if dialogs.ask(self.grid, question, {"remove": tr("Remove")}):
            if name in project.study.result_columns:
                self.document.edit(tr("Remove column"), without_response(project, name))
            else:
                self.document.edit_worksheet(tr("Remove column"), without_extra(project.worksheet, name))

    def _rows(self) -> Ints:
        return self.model.order[self.grid.selected_lines()]
