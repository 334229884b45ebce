"""The step for what is measured, and what is wanted of it."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox

from factorwise.app.language import tr
from factorwise.app.widgets.entry.entries import Entry
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, Folding, column, row
from factorwise.app.widgets.text import Label
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.name_tracker import NameTracker
from factorwise.app.wizard.page import Page
from factorwise.app.wizard.response_details import ResponseDetails
from factorwise.app.wizard.response_rows import ResponseRows
from factorwise.core.study.checks import study_problems
from factorwise.core.study.model_settings import ModelSettings


class ResponsesPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.rows = ResponseRows(self, draft.study.responses)
        self._names = NameTracker(draft, self.rows.entries)
        self.responses = TablePanel(self.rows, tr("Responses"))
        self.responses.table.fit_rows(5, 30)
        self.details = ResponseDetails(draft)
        self.shared = QCheckBox(tr("The responses' models share their parameters, term by term"))
        self.shared.setChecked(draft.study.model.shared_parameters)
        self.advanced = Folding(tr("Advanced"), column(self.details, self.shared))
        remove = button(tr("Remove"), self.responses.table.remove_rows)
        hint = Label(
            tr("A name is enough. Goals, limits and transforms can wait until the results are in."), "hint"
        )
        self.setLayout(column(self.responses, row((hint, 1), remove), self.advanced, STRETCH))
        self.first_control = self.responses
        self.rows.edited.connect(self._store)
        self.shared.clicked.connect(lambda: draft.edit_model(shared_parameters=self.shared.isChecked()))
        self.details.edited.connect(lambda: self._judge(self.rows.entries))
        self.responses.table.typing.connect(self._judge)
        self.responses.table.selectionModel().currentRowChanged.connect(self._show_details)

    def enter(self) -> None:
        self._store()

    def obstacle(self) -> str:
        return self.responses.obstacle() or self.details.obstacle()

    def point_at_obstacle(self) -> None:
        if self.responses.problems:
            self.responses.point_at_problem()
        else:
            self.advanced.button.setChecked(True)
            self.details.point_at_problem()

    def _store(self) -> None:
        entries = self.rows.entries
        self._names.store(
            entries,
            [entry.text(self.rows.column("name")) for entry in entries],
            self.draft.study.factor_names,
            lambda study: replace(study, responses=self.rows.read(entries, study)[0]),
        )
        self._show_details()
        self._judge(entries)

    def _show_details(self) -> None:
        self.details.show_response(self.responses.table.currentIndex().row())

    def _judge(self, entries: Sequence[Entry]) -> None:
        study = self.draft.study
        responses, unread = self.rows.read(entries, study)
        found = study_problems(replace(study, responses=responses, model=ModelSettings()))
        problems = [*unread, *(each for each in found if each.place[0] == "responses")]
        keys = [each.key for each in self.rows.columns]
        self.responses.show_problems([each for each in problems if each.place[-1] in keys])
        self.details.show_problems([each for each in problems if each.place[-1] not in keys])
        self.state_changed.emit()
