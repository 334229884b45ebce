"""The window: the start page, the wizard or the open project, and the moves between them."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QToolButton, QWidget

from factorwise.app.document import Document
from factorwise.app.examples import Example
from factorwise.app.files.controller import Files
from factorwise.app.jobs import Job, workers
from factorwise.app.language import tr
from factorwise.app.manual import Manual
from factorwise.app.menus import Menus
from factorwise.app.preferences import preferences
from factorwise.app.preloading import preload
from factorwise.app.start_page import StartPage
from factorwise.app.widgets.fields import commit_focused_number
from factorwise.app.widgets.layouts import panel, row
from factorwise.app.workspace import Workspace
from factorwise.core.project.project import Project
from factorwise.core.study.study import Study

if TYPE_CHECKING:
    from factorwise.app.wizard.wizard import Wizard

_FIRST_SIZE = QSize(1300, 800)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.files = Files(self.document, self)
        self.start_page = StartPage()
        self.workspace = Workspace(self.document)
        self.wizard: Wizard | None = None
        self.manual: Manual | None = None
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.menus = Menus(self)
        self._quick_buttons = self._add_quick_buttons()
        self.setAcceptDrops(True)
        self._connect()
        self._restore_size()
        self._show_recent()
        self._follow_state()

    def begin(self, path: Path | None) -> None:
        """What waits until the window is on the screen."""
        workers().warm_up()
        preload(self)
        self.files.offer_recovery()
        if path is not None:
            self.open_path(path)

    def outside_wizard(self, act: Callable[[], object]) -> None:
        """Do something that would close the wizard, unless the user wants to keep its entries."""
        if self._may_leave_wizard():
            act()

    def new_design(self) -> None:
        self.outside_wizard(self._open_wizard)

    def revise_study(self) -> None:
        self._commit_pending()
        self._open_wizard(project=self.document.project)

    def plan_next_runs(self) -> None:
        from factorwise.app.results.next_runs.dialog import NextRunsDialog

        self._commit_pending()
        dialog = NextRunsDialog(self, self.document)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.workspace.enter_view("worksheet"))
        dialog.open()

    def open_path(self, path: Path) -> None:
        self.outside_wizard(lambda: self.files.open_path(path))

    def open_example(self, example: Example) -> None:
        if self._may_leave_wizard() and self.files.may_discard():
            self.document.load(example.load())
            self.workspace.show_view(example.view)

    def close_project(self) -> None:
        if self.files.may_discard():
            self.document.load(None)

    def show_help(self, page: str = "") -> None:
        self.manual = self.manual or Manual(self)
        self.manual.show_page(page or getattr(self._pages.currentWidget(), "help_page", "index"))
        self.manual.show()
        self.manual.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._may_leave_wizard() and self.files.may_discard())
        if event.isAccepted():
            preferences().setValue("geometry", self.saveGeometry())
            _cancel_jobs(self)
            self.files.shut_down()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.wizard is None and (event.mimeData().hasUrls() or event.mimeData().hasText()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.drop(event.mimeData())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and self.start_page.isVisible():
            self.files.drop(QApplication.clipboard().mimeData())
        else:
            super().keyPressEvent(event)

    def _restore_size(self) -> None:
        room = self.screen().availableSize()
        self.resize(_FIRST_SIZE.boundedTo(room))
        if isinstance(geometry := preferences().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() != _FIRST_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        start, files, document = self.start_page, self.files, self.document
        start.wants_design.connect(self.new_design)
        start.wants_open.connect(files.open_dialog)
        start.wants_analysis.connect(files.analyse_existing)
        start.wants_file.connect(self.open_path)
        start.wants_example.connect(self.open_example)
        files.study_opened.connect(self._open_wizard)
        files.recent_changed.connect(self._show_recent)
        files.about_to_save.connect(self._commit_pending)
        document.loaded.connect(self._show_project)
        for signal in (document.undo_stack.indexChanged, document.undo_stack.cleanChanged, document.saved):
            signal.connect(self._follow_state)

    def _add_quick_buttons(self) -> QWidget:
        tools = []
        for action in (self.menus.revise, self.menus.next_runs, self.menus.save):
            tools.append(QToolButton(autoRaise=True))
            tools[-1].setFocusPolicy(Qt.FocusPolicy.NoFocus)
            tools[-1].setDefaultAction(action)
        buttons = panel(row(*tools, spacing=2))
        self.menuBar().setCornerWidget(buttons)
        return buttons

    def _open_wizard(self, study: Study | None = None, project: Project | None = None) -> None:
        from factorwise.app.wizard.wizard import Wizard

        self._commit_pending()
        self._close_wizard()
        self.wizard = Wizard(study, project)
        self.wizard.accepted.connect(self._take_new if project is None else self._take_revised)
        self.wizard.rejected.connect(self._close_wizard)
        draft = self.wizard.draft
        draft.changed.connect(lambda: self.files.draft_copy.keep_soon(draft.study))
        self._pages.addWidget(self.wizard)
        self._follow_state()
        self.wizard.setFocus()

    def _take_new(self, project: Project) -> None:
        if self.files.may_discard():
            self.document.load(project, modified=True)

    def _take_revised(self, project: Project) -> None:
        self.document.edit(tr("Revise study"), project)
        self._show_project()

    def _may_leave_wizard(self) -> bool:
        return self.wizard is None or self.wizard.may_leave()

    def _close_wizard(self) -> None:
        if self.wizard is not None:
            wizard, self.wizard = self.wizard, None
            _cancel_jobs(wizard)
            self.files.draft_copy.discard()
            self._pages.removeWidget(wizard)
            wizard.deleteLater()
        self._follow_state()

    def _show_project(self) -> None:
        self._close_wizard()
        if self.document.is_open:
            self.workspace.enter_view("worksheet")
        else:
            self.start_page.setFocus()

    def _show_recent(self) -> None:
        self.start_page.show_recent(self.files.recent())

    def _commit_pending(self) -> None:
        commit_focused_number()
        self.workspace.commit_pending()

    def _follow_state(self) -> None:
        document = self.document
        shows_project = document.is_open and self.wizard is None
        self._pages.setCurrentWidget(self.wizard or (self.workspace if document.is_open else self.start_page))
        self.menus.follow(shows_project=shows_project)
        self._quick_buttons.setVisible(shows_project)
        if document.is_open:
            name = document.path.name if document.path else document.project.study.title or tr("Untitled")
            # Qt puts the mark of unsaved work in place of [*], and shows a doubled one as it is.
            self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Factorwise")
        else:
            self.setWindowTitle("Factorwise")
        self.setWindowModified(document.is_modified)


def _cancel_jobs(widget: QWidget) -> None:
    for job in widget.findChildren(Job):
        job.cancel()
