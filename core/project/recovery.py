"""A recovery copy of unsaved work: a folder with a project file, later edits and where it came from."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec

from factorwise.core.project.atomic import write_atomically
from factorwise.core.project.journal import replayed
from factorwise.core.project.loading import open_project
from factorwise.core.project.project import Project
from factorwise.core.project.saving import save_as

_SNAPSHOT, _JOURNAL, _SOURCE = "snapshot.factorwise", "journal.jsonl", "source.json"

# A file's size and time of change; None if it is not there.
Stamp = tuple[int, int] | None


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


@dataclass(frozen=True)
class Source:
    """What the work is called, and its file, if any, as that was when last opened or saved.

    A draft is a study that was still in the wizard.
    """

    title: str = ""
    path: bytes | None = None
    stamp: Stamp = None
    is_draft: bool = False

    @property
    def file(self) -> Path | None:
        return None if self.path is None else Path(os.fsdecode(self.path))


def write_snapshot(folder: Path, project: Project, source: Source) -> None:
    write_atomically(folder / _SOURCE, msgspec.json.encode(source))
    save_as(project, folder / _SNAPSHOT)


def append_entry(folder: Path, entry: bytes) -> None:
    with (folder / _JOURNAL).open("ab") as file:
        file.write(entry)
        file.flush()
        os.fsync(file.fileno())


def newest_copy(session: Path) -> Path | None:
    """The last of a session's numbered folders whose snapshot was finished."""
    return max((snapshot.parent for snapshot in session.glob(f"*/{_SNAPSHOT}")), default=None)


def source_of(folder: Path) -> Source:
    with suppress(OSError, msgspec.DecodeError):
        return msgspec.json.decode((folder / _SOURCE).read_bytes(), type=Source)
    return Source()


def recovered(folder: Path) -> Project:
    journal = folder / _JOURNAL
    return replayed(open_project(folder / _SNAPSHOT), journal.read_bytes() if journal.exists() else b"")
