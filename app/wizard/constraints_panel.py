"""The list of constraints, typed or built in an editor."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from factorwise.app.language import tr
from factorwise.app.widgets.entry.entries import Entry, EntryColumn
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.spelling import with_quoted_names
from factorwise.app.widgets.text import Label
from factorwise.app.wizard.constraint_editors import ExclusionEditor, LinearEditor
from factorwise.app.wizard.draft import Draft
from factorwise.core.messages import InputError

_MOST_ROWS_SHOWN = 6


class ConstraintsPanel(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._column = EntryColumn("constraint", tr("Constraints"), 0)
        invitation = tr("Optional. Type one in the factors' own units, such as A + 2*B <= 700")
        self.rows = EntryModel(self, [self._column], invitation)
        self.list = TablePanel(self.rows, tr("Constraints"))
        self.list.table.horizontalHeader().hide()
        self.list.table.fit_rows(1, _MOST_ROWS_SHOWN)
        self.linear_button = button(tr("Limit a sum…"), lambda: self._open(LinearEditor))
        self.exclusion_button = button(tr("Exclude a combination…"), lambda: self._open(ExclusionEditor))
        self.remove_button = button(tr("Remove"), self.list.table.remove_rows)
        self.remove_button.setAccessibleName(tr("Remove constraint"))
        heading = Label(tr("Constraints"), "heading", wrap=False)
        buttons = row(heading, STRETCH, self.linear_button, self.exclusion_button, self.remove_button)
        self.setLayout(column(buttons, self.list, spacing=6))
        self.setContentsMargins(0, 10, 0, 0)
        self.rows.edited.connect(self._store)
        draft.changed.connect(self._follow)
        self._follow()

    def texts(self, entries: Sequence[Entry]) -> tuple[str, ...]:
        names = self._draft.study.factor_names
        return tuple(
            with_quoted_names(entry.text(self._column), names) if entry.typed else entry.text(self._column)
            for entry in entries
        )

    def show_problems(self, problems: Sequence[InputError], *, factors_are_sound: bool) -> None:
        self.list.show_problems(
            [each.at(*each.place, self._column.key) if each.place[1:] else each for each in problems]
        )
        self.linear_button.setEnabled(factors_are_sound)
        self.exclusion_button.setEnabled(factors_are_sound)

    def _store(self) -> None:
        self._draft.edit(replace(self._draft.study, constraints=self.texts(self.rows.entries)))

    def _follow(self) -> None:
        constraints = self._draft.study.constraints
        if constraints != self.texts(self.rows.entries):
            self.rows.start_over(Entry({self._column.key: text}) for text in constraints)
        self.remove_button.setEnabled(bool(constraints))

    def _open(self, kind: type[LinearEditor | ExclusionEditor]) -> None:
        editor = kind(self, self._draft.study)
        editor.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        editor.accepted.connect(lambda: self._append(editor.constraint()))
        editor.open()

    def _append(self, constraint: str) -> None:
        self.rows.change([*self.rows.entries, Entry(typed={self._column.key: constraint})])
