"""The Design view: how good the worksheet's runs are, how they were made, and what else could be run."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.design.comparison import Comparison
from factorwise.app.results.design.entries import Entry, worksheet_entry
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.view import ResultView
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import column, row
from factorwise.core.project.project import Project


class DesignView(ResultView):
    help_page = "comparing-designs"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.next_runs_button = button(
            tr("Next runs…"), self._add_runs, tip=tr("Add runs to this experiment.")
        )
        self.comparison = Comparison(self.next_runs_button)
        self.comparison.staked.connect(self._stake)
        roster, tabs = self.comparison.roster, self.comparison.tabs
        roster.refused.connect(lambda error: dialogs.show_error(self, error))
        document.loaded.connect(lambda: roster.reset(roster.study))
        self.share_selection(tabs.points.plot, tabs.points.table, tabs.panes["power"])
        self.arrange(row(), column(self.comparison))

    def request(self, project: Project) -> Callable[[], object]:
        return partial(worksheet_entry, project)

    def present(self, result: Entry) -> None:
        study, roster = self.document.project.study, self.comparison.roster
        is_first = not roster.entries
        if not roster.suits(study):
            roster.reset(study)
        roster.restake(study)
        roster.put(result, 0)
        if is_first:
            self.comparison.tabs.setCurrentWidget(self.comparison.tabs.points)

    def commit_pending(self) -> None:
        if self.document.is_open and self.comparison.isVisible():
            self.comparison.commit_pending()

    def _stake(self, key: str, value: float) -> None:
        edit_keys(self.document, tr("Change the effect size or a cost"), "design", **{key: value})

    def _add_runs(self) -> None:
        from factorwise.app.results.next_runs.dialog import NextRunsDialog

        dialog = NextRunsDialog(self, self.document)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()
