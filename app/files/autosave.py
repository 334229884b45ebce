"""Keeps a recovery copy of unsaved work after every edit, and finds the copies that a crash left."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal

from factorwise.app.document import Document
from factorwise.app.files.waiting import is_large_sheet
from factorwise.app.jobs import Job
from factorwise.app.preferences import data_folder
from factorwise.core.messages import InputError
from factorwise.core.project.journal import journal_entry
from factorwise.core.project.project import Project
from factorwise.core.project.recovery import (
    Source,
    Stamp,
    append_entry,
    newest_copy,
    stamp_of,
    write_snapshot,
)

# A snapshot of this size takes about 30 ms, which is worth waiting for.
_CELLS_AT_ONCE = 400_000


class Session:
    """The recovery folder of one running program. Its lock tells others that the program is alive."""

    def __init__(self, folder: Path | None = None) -> None:
        """Without a folder it is a new one, which is made when it is first written to."""
        self.folder = folder or recovery_folder() / uuid.uuid4().hex
        self._lock = QLockFile(f"{self.folder}.lock")
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def prepare(self, copy: Path) -> None:
        """Make the folder of a copy. The lock comes first, or another program could take it for abandoned."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        copy.mkdir(parents=True, exist_ok=True)

    def release(self) -> None:
        self._lock.unlock()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()


def recovery_folder() -> Path:
    return data_folder() / "recovery"


def abandoned_sessions() -> Iterator[tuple[Session, Path]]:
    """Each with its newest copy, the latest first. They come claimed, and the caller lets them go."""
    folders = [path for path in recovery_folder().glob("*") if path.is_dir()]
    for folder in sorted(folders, key=lambda path: (stamp_of(path) or (0, 0))[1], reverse=True):
        session = Session(folder)
        if session.claim():
            if copy := newest_copy(folder):
                yield session, copy
            else:
                session.remove()


class Autosave(QObject):
    """Cell edits are on disk before they are shown. Other edits begin a new snapshot.

    `stamp` is that of the document's file when it was last opened or saved. `failed` is sent once for
    each spell in which no copy can be kept.
    """

    failed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.stamp: Stamp = None
        self._document = document
        self._session = Session()
        self._inherited: Session | None = None
        self._snapshots = 0
        self._on_disk: Project | None = None
        self._copied: Project | None = None
        self._is_failing = False
        self._job = Job(self)
        self._job.finished.connect(self._drop_older)
        self._job.refused.connect(self._fail)
        document.loaded.connect(self._start_over)
        document.saved.connect(self._start_over)
        document.changed.connect(self._keep)

    def inherit(self, session: Session) -> None:
        """The document came from this session, which may go as soon as there is a copy of our own."""
        self._inherited = session
        if self._copied is not None and not self._job.is_running:
            self._drop_older()

    def discard(self) -> None:
        self._job.cancel()
        self._copied = None
        self._session.remove()
        self._drop_inherited()

    def _start_over(self) -> None:
        self.discard()
        document = self._document
        self._on_disk = document.project if document.is_open and not document.is_modified else None

    def _keep(self) -> None:
        if not self._document.is_open or self._document.project is self._on_disk:
            self.discard()
            return
        project, before = self._document.project, self._copied
        self._copied = project
        try:
            if before is not None and (entry := journal_entry(before, project)):
                append_entry(self._folder, entry)
            else:
                self._take_snapshot(project)
        except (OSError, InputError):
            self._fail()

    @property
    def _folder(self) -> Path:
        return self._session.folder / f"{self._snapshots:09}"

    def _take_snapshot(self, project: Project) -> None:
        self._job.cancel()
        self._snapshots += 1
        self._session.prepare(self._folder)
        path = self._document.path
        source = Source(project.study.title, None if path is None else os.fsencode(path), self.stamp)
        write = partial(write_snapshot, self._folder, project, source)
        if is_large_sheet(project.worksheet, _CELLS_AT_ONCE):
            self._job.start(write)
        else:
            write()
            self._drop_older()

    def _drop_older(self) -> None:
        self._is_failing = False
        with suppress(OSError):
            for folder in set(self._session.folder.iterdir()) - {self._folder}:
                shutil.rmtree(folder, ignore_errors=True)
        self._drop_inherited()

    def _drop_inherited(self) -> None:
        if self._inherited is not None:
            self._inherited.remove()
            self._inherited = None

    def _fail(self) -> None:
        self._copied = None
        if not self._is_failing:
            self._is_failing = True
            self.failed.emit()
