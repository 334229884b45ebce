"""What the main window's views have in common."""

from collections.abc import Callable, Collection
from typing import Any, Protocol

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from factorwise.app.document import Document
from factorwise.app.findings import Key
from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.results.spelling import NO_RESPONSE
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.layouts import column, panel
from factorwise.app.widgets.text import Label
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project

# A result that takes longer than this to renew is greyed, so that it is not read as current.
_STALE_MILLISECONDS = 400


class Selectable(Protocol):
    @property
    def picked(self) -> Any: ...

    def set_selection(self, keys: Collection[Key]) -> None: ...


class View(QWidget):
    """Follows the document, but only while it is visible. `wants_view` asks the window for another view."""

    wants_view = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._is_stale = True
        document.changed.connect(self.invalidate)

    def refresh(self, project: Project) -> None:
        raise NotImplementedError

    def commit_pending(self) -> None:
        """Store what is being typed, before the project is saved or closed."""

    def invalidate(self) -> None:
        self._is_stale = True
        self._catch_up()

    def share_selection(self, *widgets: Selectable) -> None:
        """Picking a run or term in one of these plots or tables selects it everywhere."""
        document = self.document
        for widget in widgets:
            widget.picked.connect(document.select)
            document.selection_changed.connect(lambda each=widget: each.set_selection(document.selection))
            widget.set_selection(document.selection)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._is_stale and self.isVisible() and self.document.is_open:
            self._is_stale = False
            self.refresh(self.document.project)


class ResultView(View):
    """A view that computes in a worker. A subclass calls `arrange`, and defines `request` and `present`.

    An InputError, from `request` or from the worker, is shown in place of the result: its message
    tells the user what to do first. The controls stay in reach, as they may be the way out.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.job = Job(self)
        self.job.finished.connect(self._finish)
        self.job.refused.connect(self._refuse)
        self.placeholder = Label(role="finding")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setContentsMargins(80, 0, 80, 60)
        self._pages = QStackedLayout()
        self._slow = QTimer(self, singleShot=True, interval=_STALE_MILLISECONDS)
        self._slow.timeout.connect(self._grey_out)
        document.loaded.connect(self._forget)

    def arrange(self, controls: QLayout, content: QLayout) -> None:
        self.content = panel(content)
        self.setLayout(column(controls, (self._pages, 1), margin=12))
        # A stack shows its first page at once, which without a parent would flash up as a window.
        self._pages.addWidget(self.placeholder)
        self._pages.addWidget(self.content)
        self._forget()

    def request(self, project: Project) -> Callable[[], object]:
        """Bring the controls in line with the project, and return the call that computes the result."""
        raise NotImplementedError

    def present(self, result: Any) -> None:
        raise NotImplementedError

    def refresh(self, project: Project) -> None:
        try:
            self.job.start(self.request(project))
            self._slow.start()
        except InputError as error:
            self.job.cancel()
            self._refuse(error)

    def _finish(self, result: object) -> None:
        # A hidden view has not asked again since the last edit, so this result is of an older project.
        if not self._is_stale:
            self._slow.stop()
            self.content.setEnabled(True)
            self._pages.setCurrentWidget(self.content)
            self.present(result)

    def _refuse(self, error: InputError) -> None:
        self._slow.stop()
        self.placeholder.setText(tr(error.message))
        self._pages.setCurrentWidget(self.placeholder)

    def _forget(self) -> None:
        self.job.cancel()
        self.placeholder.setText(tr("Calculating…"))
        self._pages.setCurrentWidget(self.placeholder)

    def _grey_out(self) -> None:
        self.placeholder.setText(tr("Calculating…"))
        self.content.setEnabled(False)


class ResponseChoice(Choice):
    def __init__(self) -> None:
        super().__init__(name=tr("Response"))

    def follow(self, project: Project) -> str:
        """Offer the project's responses and return the chosen one's name."""
        self.set_options((response.name, response.title) for response in project.study.responses)
        if not project.study.responses:
            raise InputError(NO_RESPONSE)
        return str(self.value())
