"""The open project and its undo stack. Every edit passes through here."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from factorwise.app.findings import Key
from factorwise.core.project.project import Project
from factorwise.core.study.checks import check_study
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

# Each step keeps the columns that it replaced, which for the largest sheets is megabytes.
_UNDO_STEPS = 200


class Document(QObject):
    """`changed` follows every edit, undo, redo and load; `loaded` comes first when another project opens."""

    changed = Signal()
    loaded = Signal()
    saved = Signal()
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_STEPS)
        self.path: Path | None = None
        self.selection: frozenset[Key] = frozenset()
        self._project: Project | None = None

    @property
    def is_open(self) -> bool:
        return self._project is not None

    @property
    def project(self) -> Project:
        if self._project is None:
            raise RuntimeError("No project is open.")
        return self._project

    @property
    def is_modified(self) -> bool:
        return self.is_open and not self.undo_stack.isClean()

    def load(self, project: Project | None, path: Path | None = None, *, modified: bool = False) -> None:
        """Open another project, or with None close this one. `modified` says it is not on disk as it is."""
        self._project, self.path, self.selection = project, path, frozenset()
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.loaded.emit()
        self.changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.undo_stack.setClean()
        self.saved.emit()

    def edit(self, description: str, project: Project) -> None:
        """One undoable step. A study that could not be opened again is refused with an InputError."""
        if project.study is not self.project.study:
            check_study(project.study)
        self.undo_stack.push(_Edit(self, description, project))

    def edit_worksheet(self, description: str, worksheet: Worksheet) -> None:
        self.edit(description, replace(self.project, worksheet=worksheet))

    def edit_study(self, description: str, study: Study) -> None:
        """For changes that leave the worksheet's columns as they are."""
        if study != self.project.study:
            self.edit(description, replace(self.project, study=study))

    def edit_response(self, description: str, response: Response) -> None:
        study = self.project.study
        responses = tuple(response if old.name == response.name else old for old in study.responses)
        self.edit_study(description, replace(study, responses=responses))

    def select(self, *keys: Key) -> None:
        if frozenset(keys) != self.selection:
            self.selection = frozenset(keys)
            self.selection_changed.emit()

    def _become(self, project: Project) -> None:
        self._project = project
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, description: str, after: Project) -> None:
        super().__init__(description)
        self._document, self._before, self._after = document, document.project, after

    def redo(self) -> None:
        self._document._become(self._after)

    def undo(self) -> None:
        self._document._become(self._before)
