"""Adds runs to the open experiment, after a preview of what they gain."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QWidget

from factorwise.app.document import Document
from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.plots.view import PlotView
from factorwise.app.results.next_runs import preview as previews
from factorwise.app.results.next_runs.form import NextRunsForm
from factorwise.app.widgets.fields import DialogButtons
from factorwise.app.widgets.layouts import STRETCH, column, panel, row, scrolling
from factorwise.app.widgets.progress import JobProgress
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label, Notice
from factorwise.core.messages import InputError

_TYPING_MILLISECONDS = 200
_FORM_WIDTH = 370


class NextRunsDialog(QDialog):
    """Accepting it adds the previewed runs to the document, as one step that can be undone."""

    help_page = "next-runs"

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Next runs"))
        self._document = document
        self._preview: previews.Preview | None = None
        self.job = Job(self)
        self.form = NextRunsForm(document.project)
        self.sentence, self.notice = Label(role="finding"), Notice()
        self.gains, self.runs, self.plot = ResultTable(), ResultTable(), PlotView()
        self._buttons = DialogButtons(self, tr("Add runs"))
        self.add_button = self._buttons.accept_button
        self.progress = JobProgress(self.job, can_keep=True)
        self.progress.cancel_button.hide()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._arrange()
        self._pause.timeout.connect(self._calculate)
        self.form.changed.connect(self._invalidate)
        document.changed.connect(self._invalidate)
        self.job.finished.connect(self._present)
        self.job.refused.connect(self._refuse)
        self._invalidate()

    def accept(self) -> None:
        if self._preview is not None:
            augmented = self._preview.augmented
            project = replace(self._document.project, study=augmented.study, worksheet=augmented.worksheet)
            self._document.edit(tr("Add runs"), project)
            super().accept()

    def done(self, result: int) -> None:
        if self.isVisible():
            self._document.changed.disconnect(self._invalidate)
        self._pause.stop()
        self.job.cancel()
        super().done(result)

    def _arrange(self) -> None:
        choices = scrolling(column(self.form))
        choices.setFixedWidth(_FORM_WIDTH)
        self._result = panel(column((row((self.gains, 4), (self.plot, 5)), 3), (self.runs, 2)))
        policy = self._result.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._result.setSizePolicy(policy)
        self._result.hide()
        buttons = row((self.progress, 20), STRETCH, self._buttons)
        body = row(choices, (column(self.sentence, self.notice, (self._result, 1)), 1), spacing=16)
        self.setLayout(column((body, 1), buttons, margin=14))
        self.resize(1120, 620)

    def _invalidate(self) -> None:
        self._preview = None
        self.job.cancel()
        self.add_button.setEnabled(False)
        self._result.setEnabled(False)
        self.sentence.setText(tr("Calculating…"))
        self._pause.start()

    def _calculate(self) -> None:
        try:
            self.job.start(
                partial(previews.preview_of, self._document.project, self.form.request()), monitored=True
            )
        except InputError as error:
            self._refuse(error)

    def _present(self, preview: previews.Preview) -> None:
        self._preview = preview
        table, figure = previews.new_runs_table(preview), previews.gain_figure(preview)
        self.sentence.setText(previews.gain_sentence(preview))
        self.notice.say(" ".join(previews.preview_notes(preview)), "warning")
        self.gains.show_table(previews.gain_table(preview))
        self.runs.show_table(table)
        self.plot.show_figure(figure)
        self.plot.setVisible(figure is not None)
        self.add_button.setText(trn("Add {count} run", "Add {count} runs", len(table.rows)))
        self.add_button.setEnabled(True)
        self._result.setEnabled(True)
        self._result.show()

    def _refuse(self, error: InputError) -> None:
        self.sentence.setText(tr("These runs cannot be added."))
        self.notice.say(tr(error.message))
        self.add_button.setText(tr("Add runs"))
        self._result.hide()
