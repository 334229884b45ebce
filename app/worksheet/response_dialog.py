"""Adds a response to the worksheet, measured or computed, or changes a formula."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from factorwise.app.document import Document
from factorwise.app.language import current_catalogue, tr
from factorwise.app.widgets.fields import DialogButtons
from factorwise.app.widgets.layouts import STRETCH, column, form
from factorwise.app.widgets.spelling import with_quoted_names
from factorwise.app.widgets.text import Label, Notice
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.changes import with_response
from factorwise.core.study.expressions import quoted_name
from factorwise.core.study.responses import Response


class ResponseDialog(QDialog):
    """A `response` that the study does not have yet only fills the fields."""

    def __init__(self, parent: QWidget, document: Document, response: Response | None = None) -> None:
        super().__init__(parent)
        study = document.project.study
        self._document, self._response = document, response or Response(name="")
        self._is_new = self._response not in study.responses
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Add response") if self._is_new else tr("Edit response"))
        self.name, self.unit = QLineEdit(self._response.name), QLineEdit(self._response.unit)
        self.formula = QLineEdit(
            self._response.formula or "", placeholderText=tr("Only if it is computed, such as Mass/Volume")
        )
        self.name.setEnabled(self._is_new)
        self.formula.setEnabled(self._is_new or self._response.formula is not None)
        self.problem = Notice()
        usable = [
            *(each.name for each in study.responses if each != self._response),
            *(each.name for each in study.factors if not each.labels),
        ]
        hint = tr(
            "A formula uses + - * / ^, functions such as log and sqrt, and these names: {names}",
            names=abridged(", ".join(map(quoted_name, usable)), 300),
        )
        fields = form((tr("Name"), self.name), (tr("Unit"), self.unit), (tr("Formula"), self.formula))
        buttons = DialogButtons(self, tr("OK"))
        self.setLayout(column(fields, Label(hint, "hint"), self.problem, STRETCH, buttons, margin=14))
        self.setMinimumWidth(480)

    def accept(self) -> None:
        project, name = self._document.project, self.name.text().strip()
        typed = self.formula.text().strip().removeprefix("=").strip()
        formula = (
            with_quoted_names(typed, (*project.study.factor_names, *project.study.result_columns)) or None
        )
        response = replace(self._response, name=name, unit=self.unit.text().strip(), formula=formula)
        try:
            if self._is_new and name in project.study.result_columns:
                raise InputError(
                    msg("The name '{name}' is used twice. Give each factor and response its own.", name=name)
                )
            changed = with_response(project, response, current_catalogue().decimal_point)
            self._document.edit(self.windowTitle(), changed)
        except InputError as error:
            self.problem.say(tr(error.message))
        else:
            super().accept()
