"""The guided path as tabs. Only the step in sight is drawn."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from factorwise.app.findings import Key
from factorwise.app.language import tr
from factorwise.app.results.fit.path import PATH
from factorwise.app.results.fit.work import FitResult
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import column, row
from factorwise.app.widgets.section_view import SectionView
from factorwise.app.widgets.text import Label, literal, tooltip
from factorwise.core.analysis.transforms import transform_of
from factorwise.core.study.responses import Response
from factorwise.core.study.terms import Term

_SIGNS = {"good": " ✓", "doubtful": " !", "unknown": ""}
# The first notes on the fit stand above every step; the step on coefficients has them all.
_NOTES_EVERYWHERE = 2


class StepTabs(QWidget):
    """`struck` carries the key of a term or run clicked out of the fit; `remedied` an advised remedy."""

    struck = Signal(object)
    remedied = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._result: FitResult | None = None
        self._remedy: Response | Term | int | None = None
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName(tr("Steps of the fit"))
        self.pages = {
            key: SectionView(step.plots_per_row, plot_height=step.plot_height) for key, step in PATH.items()
        }
        for key, page in self.pages.items():
            self.tabs.addTab(page, tr(PATH[key].title))
        self.hint = Label(role="hint")
        self.remedy = button("", lambda: self.remedied.emit(self._remedy), primary=True)
        self.next = button(tr("Next step"), lambda: self.tabs.setCurrentIndex(self.tabs.currentIndex() + 1))
        self.setLayout(column((self.tabs, 1), row((self.hint, 1), self.remedy, self.next)))
        self.tabs.currentChanged.connect(self._draw)

    @property
    def current(self) -> str:
        return list(PATH)[self.tabs.currentIndex()]

    def go_to(self, key: str) -> None:
        self.tabs.setCurrentWidget(self.pages[key])

    def show_result(self, result: FitResult) -> None:
        self._result = result
        for index, (key, step) in enumerate(PATH.items()):
            advice = result.advice[key]
            self.tabs.setTabText(index, f"{tr(step.title)}{_SIGNS[advice.verdict]}")
            self.tabs.setTabToolTip(index, tooltip(tr(advice.message)))
        self._draw()

    def offer(self, remedy: Response | Term | int | None) -> None:
        """Put a transform, or the removal of a term or a run, on the button."""
        self._remedy = remedy
        if isinstance(remedy, Response):
            self.remedy.setText(literal(tr("Fit {name}", name=transform_of(remedy).spell(remedy.name))))
        elif isinstance(remedy, Term):
            self.remedy.setText(literal(tr("Remove {term}", term=remedy.label)))
        elif remedy is not None:
            self.remedy.setText(tr("Exclude run {run}", run=remedy))
        self.remedy.setVisible(remedy is not None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """By a double click's second press the plot is new, and another term or run would be struck."""
        return event.type() == QEvent.Type.MouseButtonDblClick

    def _draw(self) -> None:
        if self._result is None:
            return
        step, page, analysis = PATH[self.current], self.pages[self.current], self._result.analysis
        section = step.section(analysis)
        notes = dict.fromkeys([*map(tr, analysis.fit.notes[:_NOTES_EVERYWHERE]), *section.notes])
        page.show_section(replace(section, notes=list(notes)))
        for plot in page.plots:
            if step.hint is not None:
                plot.picked.connect(self._strike, Qt.ConnectionType.UniqueConnection)
                plot.surface.installEventFilter(self)
        self.hint.setText(tr(step.hint) if step.hint is not None and page.plots else "")
        self.next.setEnabled(self.tabs.currentIndex() < self.tabs.count() - 1)
        self.offer(self._result.advice[self.current].remedy)

    def _strike(self, key: Key) -> None:
        self.struck.emit(key)
