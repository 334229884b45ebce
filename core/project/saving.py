"""Writes a project, its worksheet or its study, as the file's ending says."""

import os
from collections.abc import Callable
from pathlib import Path

from factorwise.core.messages import InputError, msg
from factorwise.core.project.atomic import write_atomically
from factorwise.core.project.exporting import csv_bytes, xlsx_bytes
from factorwise.core.project.project import Project
from factorwise.core.project.project_file import PROJECT_ENDING, project_bytes
from factorwise.core.project.study_file import toml_bytes

_WRITERS: dict[str, Callable[[Project], bytes]] = {
    PROJECT_ENDING: project_bytes,
    ".csv": lambda project: csv_bytes(project.study, project.worksheet),
    ".xlsx": lambda project: xlsx_bytes(project.study, project.worksheet),
    ".toml": toml_bytes,
}


def check_output_path(path: Path) -> None:
    """Refuse, before long work begins, a path that could not be written afterwards."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            msg("The name {name} must end in one of: {endings}.", name=path.name, endings=tuple(_WRITERS))
        )
    # Unlike those of Path, these tests never raise.
    if not os.path.isdir(path.parent) or os.path.isdir(path):  # noqa: PTH112
        raise InputError(
            msg("{name} is not a file in a folder that exists. Choose another place.", name=str(path))
        )


def save_as(project: Project, path: Path) -> None:
    check_output_path(path)
    write_atomically(path, _WRITERS[path.suffix.lower()](project))
