"""Opening, saving, importing and exporting, for the window's menus."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QMimeData, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from factorwise.app.document import Document
from factorwise.app.files import import_dialog, run_sheet
from factorwise.app.files.autosave import Autosave, Session, abandoned_sessions, recovery_folder
from factorwise.app.files.draft_copy import DraftCopy
from factorwise.app.files.recent import recent_files, remember_file
from factorwise.app.files.waiting import is_large_file, is_large_sheet, waited_for
from factorwise.app.language import tr
from factorwise.app.widgets import dialogs
from factorwise.core.messages import InputError
from factorwise.core.project.loading import is_project_file, load_study, open_project
from factorwise.core.project.project import Project
from factorwise.core.project.recovery import Source, Stamp, recovered, source_of, stamp_of
from factorwise.core.project.saving import save_as
from factorwise.core.project.sources import TABLE_ENDINGS, Pasted
from factorwise.core.study.study import Study

_Result = TypeVar("_Result")


class Files(QObject):
    """`about_to_save` asks the window to store what is being typed."""

    study_opened = Signal(object)
    recent_changed = Signal()
    about_to_save = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._warned_of: Stamp = None
        self.draft_copy = DraftCopy(self)
        self._autosave = Autosave(document, self)
        self._autosave.failed.connect(self._warn_of_no_copy, Qt.ConnectionType.QueuedConnection)
        if isinstance(application := QApplication.instance(), QApplication):
            application.applicationStateChanged.connect(self._on_return)

    def recent(self) -> list[Path]:
        return recent_files()

    def open_dialog(self) -> None:
        tables = " ".join(TABLE_ENDINGS)
        kinds = {
            tr("Projects, study files and tables"): f"factorwise toml {tables}",
            tr("Factorwise projects"): "factorwise",
        }
        if path := dialogs.choose_file_to_open(self._window, tr("Open"), kinds):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        """A project opens, a study file goes to the wizard, and a table is analysed as existing data."""
        if is_project_file(path):
            if self.may_discard():
                self._open_project(path)
        elif path.suffix.lower() != ".toml":
            self._analyse(path)
        elif study := self._reading(path, partial(load_study, path)):
            self.study_opened.emit(study)

    def analyse_existing(self) -> None:
        if path := import_dialog.choose_table(self._window):
            self.open_path(path)

    def import_results(self) -> None:
        self.about_to_save.emit()
        import_dialog.import_results(self._window, self._document)

    def drop(self, mime_data: QMimeData) -> None:
        """Take a dropped or pasted file or table, once the program it came from has been let go."""
        paths = [Path(url.toLocalFile()) for url in mime_data.urls() if url.isLocalFile()]
        if paths or "\n" in mime_data.text().strip():
            source = paths[0] if paths else Pasted(tr("Pasted table"), mime_data.text())
            QTimer.singleShot(0, self, partial(self._take, source))

    def save(self) -> bool:
        self.about_to_save.emit()
        path = self._document.path
        if path is None or path.suffix.lower() != ".factorwise":
            return self.save_as()
        if stamp_of(path) not in (None, self._autosave.stamp):
            question = tr(
                "{name} has been changed on disk since you opened it. Saving replaces those changes.",
                name=path.name,
            )
            answers = {"copy": tr("Save under another name…"), "replace": tr("Replace")}
            answer = dialogs.ask(self._window, question, answers)
            if answer != "replace":
                return answer == "copy" and self.save_as()
        return self._save_to(path)

    def save_as(self) -> bool:
        path = self._choose(tr("Save project"), {tr("Factorwise projects"): "factorwise"})
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        """Whether the open project may be closed: it is saved, or the user lets it go."""
        self.about_to_save.emit()
        if not self._document.is_modified:
            return True
        question = tr("Save the changes to {name}?", name=self._name())
        answer = dialogs.ask(self._window, question, {"save": tr("Save"), "discard": tr("Discard")})
        return answer == "discard" or (answer == "save" and self.save())

    def export_worksheet(self) -> None:
        kinds = {tr("Excel workbook"): "xlsx", tr("CSV table"): "csv"}
        if path := self._choose(tr("Export worksheet"), kinds):
            self._write(path)

    def export_study(self) -> None:
        path = self._choose(tr("Export study file"), {tr("Study file"): "toml"})
        origin = self._document.project.origin
        if path and self._write(path) and origin is not None and not origin.repeatable:
            text = tr(
                "The search for this design was ended by the clock or by you, "
                "so the study file may give another design."
            )
            dialogs.inform(self._window, text)

    def print_run_sheet(self) -> None:
        self.about_to_save.emit()
        run_sheet.print_run_sheet(self._window, self._document.project)

    def save_run_sheet(self) -> None:
        if path := self._choose(tr("Save run sheet"), {tr("PDF document"): "pdf"}):
            run_sheet.save_run_sheet(self._window, self._document.project, path)

    def offer_recovery(self) -> None:
        """Offer what crashes left, until a project and a draft are taken. Cancel keeps a copy for later."""
        draft: Study | None = None
        for session, copy in abandoned_sessions():
            source = source_of(copy)
            is_taken = draft is not None if source.is_draft else self._document.is_open
            project = None if is_taken else self._recovered(session, copy, source)
            if project is None:
                session.release()
            elif source.is_draft:
                draft = project.study
                self.draft_copy.keep(draft)
                session.remove()
            else:
                self._autosave.stamp = source.stamp
                self._document.load(project, source.file, modified=True)
                self._autosave.inherit(session)
        if draft is not None:
            self.study_opened.emit(draft)

    def warn_if_changed(self) -> None:
        """Say once that someone else has written the project's file, and offer their version."""
        path = self._document.path
        if path is None or (stamp := stamp_of(path)) in (None, self._autosave.stamp, self._warned_of):
            return
        self._warned_of = stamp
        question = tr("{name} has been changed on disk. Open that version in place of yours?", name=path.name)
        if dialogs.ask(self._window, question, {"keep": tr("Keep mine"), "open": tr("Open")}) == "open":
            self.open_path(path)

    def shut_down(self) -> None:
        self._autosave.discard()
        self.draft_copy.discard()

    def _recovered(self, session: Session, copy: Path, source: Source) -> Project | None:
        name = source.file.name if source.file else source.title or tr("Untitled")
        question = (
            tr("Factorwise ended while a design was being set up. Go on with it?")
            if source.is_draft
            else tr("Factorwise ended with unsaved work in {name}. Recover it?", name=name)
        )
        answer = dialogs.ask(self._window, question, {"recover": tr("Recover"), "discard": tr("Discard")})
        if answer == "discard":
            session.remove()
        if answer != "recover":
            return None
        return self._attempt(
            tr("Recovering…"), partial(recovered, copy), any(map(is_large_file, copy.iterdir()))
        )

    def _on_return(self, state: Qt.ApplicationState) -> None:
        is_free = self._window.isVisible() and QApplication.activeModalWidget() is None
        if state == Qt.ApplicationState.ApplicationActive and is_free:
            QTimer.singleShot(0, self, self.warn_if_changed)

    def _take(self, source: Path | Pasted) -> None:
        if isinstance(source, Path) and (is_project_file(source) or source.suffix.lower() == ".toml"):
            self.open_path(source)
            return
        answer: str | None = "new"
        if self._document.is_open:
            answers = {"results": tr("Import results"), "new": tr("Analyse as a new project")}
            question = tr("What do you want to do with {name}?", name=source.name)
            answer = dialogs.ask(self._window, question, answers)
        if answer == "new":
            self._analyse(source)
        elif answer == "results":
            self.about_to_save.emit()
            import_dialog.import_results(self._window, self._document, source)

    def _analyse(self, source: Path | Pasted) -> None:
        if (project := import_dialog.import_project(self._window, source)) and self.may_discard():
            self._document.load(project, modified=True)

    def _open_project(self, path: Path) -> None:
        stamp = stamp_of(path)
        if project := self._reading(path, partial(open_project, path)):
            self._autosave.stamp = stamp
            self._document.load(project, path.absolute())
            self._remember(path)

    def _save_to(self, path: Path) -> bool:
        if not self._write(path):
            return False
        self._autosave.stamp = stamp_of(path)
        self._document.mark_saved(path)
        self._remember(path)
        return True

    def _write(self, path: Path) -> bool:
        project = self._document.project
        # Loading the workbook library alone would hold the window up.
        is_large = is_large_sheet(project.worksheet) or path.suffix.lower() == ".xlsx"
        text = tr("Saving {name}…", name=path.name)
        try:
            waited_for(self._window, text, partial(save_as, project, path), is_large=is_large)
        except InputError as error:
            dialogs.show_error(self._window, error)
            return False
        return True

    def _reading(self, path: Path, read: Callable[[], _Result]) -> _Result | None:
        return self._attempt(tr("Opening {name}…", name=path.name), read, is_large_file(path))

    def _attempt(self, text: str, call: Callable[[], _Result], is_large: bool) -> _Result | None:
        try:
            return waited_for(self._window, text, call, is_large=is_large)
        except InputError as error:
            dialogs.show_error(self._window, error)
            return None

    def _choose(self, title: str, kinds: Mapping[str, str]) -> Path | None:
        self.about_to_save.emit()
        return dialogs.choose_file_to_save(self._window, title, kinds, self._name())

    def _name(self) -> str:
        path = self._document.path
        return path.stem if path else self._document.project.study.title or tr("Untitled")

    def _remember(self, path: Path) -> None:
        remember_file(path)
        self.recent_changed.emit()

    def _warn_of_no_copy(self) -> None:
        text = tr(
            "No recovery copy can be kept in {folder}. Save your work often.", folder=str(recovery_folder())
        )
        dialogs.inform(self._window, text)
