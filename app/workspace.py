"""An open project: the rail of views and the chosen view."""

from dataclasses import dataclass
from importlib import import_module

from PySide6.QtWidgets import QStackedWidget, QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.view import View
from factorwise.app.widgets.layouts import row
from factorwise.app.widgets.rail import Rail
from factorwise.core.messages import Message, msg


@dataclass(frozen=True)
class ViewEntry:
    """A view is imported and built when it is first shown, which keeps start-up short."""

    title: Message
    module: str
    class_name: str


VIEWS = {
    "worksheet": ViewEntry(msg("Worksheet"), "factorwise.app.worksheet.view", "WorksheetView"),
    "design": ViewEntry(msg("Design"), "factorwise.app.results.design.view", "DesignView"),
    "effects": ViewEntry(msg("Effects"), "factorwise.app.results.effects.view", "EffectsView"),
    "fit": ViewEntry(msg("Fit"), "factorwise.app.results.fit.view", "FitView"),
    "predict": ViewEntry(msg("Predict"), "factorwise.app.results.predict.view", "PredictView"),
    "optimise": ViewEntry(msg("Optimise"), "factorwise.app.results.optimise.view", "OptimiseView"),
    "report": ViewEntry(msg("Report"), "factorwise.app.report.view", "ReportView"),
}


class Workspace(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._views: dict[str, View] = {}
        self._stack = QStackedWidget()
        self.rail = Rail(tr("Views"), (tr(entry.title) for entry in VIEWS.values()))
        self.rail.currentRowChanged.connect(lambda index: self.show_view(list(VIEWS)[index]))
        self.setLayout(row(self.rail, (self._stack, 1), spacing=0))

    @property
    def help_page(self) -> str:
        return str(getattr(self._stack.currentWidget(), "help_page", "index"))

    def view(self, name: str) -> View:
        if name not in self._views:
            entry = VIEWS[name]
            view: View = getattr(import_module(entry.module), entry.class_name)(self._document)
            view.wants_view.connect(self.show_view)
            self._views[name] = view
            self._stack.addWidget(view)
        return self._views[name]

    def show_view(self, name: str) -> None:
        if self._stack.currentWidget() is not self._views.get(name):
            self.commit_pending()
            # Qt would hand the focus to whichever field comes next, where a stray key could change a setting.
            self.rail.setFocus()
        self._stack.setCurrentWidget(self.view(name))
        self.rail.setCurrentRow(list(VIEWS).index(name))

    def enter_view(self, name: str) -> None:
        """Show a view with the cursor where it begins, if it has such a place."""
        self.show_view(name)
        if self.view(name).focusProxy() is not None:
            self.view(name).setFocus()

    def commit_pending(self) -> None:
        for view in self._views.values():
            view.commit_pending()
