"""The Report view: choose the sections, see the pages, and save them."""

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox

from factorwise.app.document import Document
from factorwise.app.jobs import Job
from factorwise.app.language import tr, trn
from factorwise.app.report.contents import Report, compose
from factorwise.app.report.formats import save_plots, save_report
from factorwise.app.report.pages import Pages
from factorwise.app.report.parts import PARTS, Results, compute_results, needed_modules
from factorwise.app.report.preview import Preview
from factorwise.app.report.stepping import SteppedJob
from factorwise.app.report.steps import Steps, as_share
from factorwise.app.report.typesetting import typeset
from factorwise.app.results.view import View
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.progress import JobProgress
from factorwise.app.widgets.text import Label, Notice, literal
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project
from factorwise.core.study.report_settings import ReportSettings


class ReportView(View):
    help_page = "report"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._report: Report | None = None
        self._results: Results = {}
        self._subject: tuple[object, ...] = ()
        self._saved = Path()
        self.calculating, self.typesetting, self.saving = Job(self), SteppedJob(self), SteppedJob(self)
        self.calculating.finished.connect(self._typeset)
        self.typesetting.finished.connect(self._present)
        self.saving.finished.connect(self._announce)
        self.saving.running_changed.connect(self._enable_buttons)
        for job in (self.calculating, self.typesetting, self.saving):
            job.refused.connect(self._refuse)
        self.boxes = {name: QCheckBox(literal(tr(part.title))) for name, part in PARTS.items()}
        for box in self.boxes.values():
            box.clicked.connect(self._choose)
        self.buttons = [
            button(tr("Save as PDF…"), partial(self._save, tr("PDF"), "pdf"), primary=True),
            button(tr("Save as HTML…"), partial(self._save, tr("Web page"), "html")),
            button(tr("Export all plots…"), self._export_plots),
        ]
        self.preview, self.notice, self.status = Preview(), Notice(), Label(role="hint")
        self.open_button = button(
            tr("Open"), lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._saved))
        )
        self.open_button.hide()
        choices = column(
            Label(tr("Sections"), "heading"), *self.boxes.values(), self.status, STRETCH, *self.buttons
        )
        shown = column(row((self.notice, 1), self.open_button), JobProgress(self.saving), (self.preview, 1))
        self.setLayout(row(choices, (shown, 1), spacing=16, margin=12))
        document.loaded.connect(lambda: self.preview.show_pages(None))

    def refresh(self, project: Project) -> None:
        """Only the results that are lacking are computed, so ticking a section is quick."""
        for name, box in self.boxes.items():
            box.setChecked(name not in project.study.report.omitted)
        subject = replace(project.study, report=ReportSettings()), project.worksheet, project.origin
        if subject != self._subject:
            self._subject, self._results = subject, {}
            self.preview.show_pages(None)
        self._report = None
        self._enable_buttons()
        self._say("")
        self.typesetting.cancel()
        self.calculating.cancel()
        try:
            lacking = [each for each in needed_modules(project) if each not in self._results]
        except InputError as error:
            self.preview.show_pages(None)
            self._refuse(error)
            return
        self.status.setText(tr("Calculating…"))
        if lacking:
            self.calculating.start(partial(compute_results, project, lacking), monitored=True)
        else:
            self._typeset({})

    def _choose(self) -> None:
        omitted = tuple(name for name, box in self.boxes.items() if not box.isChecked())
        study = replace(self.document.project.study, report=ReportSettings(omitted=omitted))
        self.document.edit_study(tr("Choose the report's sections"), study)

    def _typeset(self, results: Results) -> None:
        # A hidden view has not asked again since the last edit, so these results may be of an older project.
        if not self._is_stale:
            self._results = {**self._results, **results}
            self.typesetting.take(_report_and_pages(self.document.project, self._results))

    def _present(self, made: tuple[Report, Pages]) -> None:
        self._report, pages = made
        self.preview.show_pages(pages)
        self.status.setText(trn("{count} page", "{count} pages", len(pages)))
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        for each in self.buttons:
            each.setEnabled(self._report is not None and not self.saving.is_running)

    def _save(self, kind: str, ending: str) -> None:
        if report := self._report:
            path = dialogs.choose_file_to_save(self, tr("Save the report"), {kind: ending}, report.title)
            if path is not None:
                self._say("")
                self.saving.take(save_report(report, path))

    def _export_plots(self) -> None:
        """Into a new folder, so that nothing is overwritten."""
        if (report := self._report) and (parent := dialogs.choose_folder(self, tr("Export all plots"))):
            name = dialogs.safe_file_name(tr("Plots of {title}", title=report.title))
            folders = (parent / (name if number == 1 else f"{name} {number}") for number in count(1))
            self._say("")
            self.saving.take(save_plots(report, next(each for each in folders if not each.exists())))

    def _announce(self, path: Path) -> None:
        self._saved = path
        self._say(tr("Saved as {name}.", name=path.name), "good")

    def _refuse(self, error: InputError) -> None:
        self._say(tr(error.message), "error")
        if self._report is None:
            self.status.clear()

    def _say(self, text: str, role: str = "info") -> None:
        self.notice.say(text, role)
        self.open_button.setVisible(role == "good")


def _report_and_pages(project: Project, results: Results) -> Steps[tuple[Report, Pages]]:
    report = yield from as_share(compose(project, results), 0, 2)
    return report, (yield from as_share(typeset(report), 1, 2))
