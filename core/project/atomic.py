"""Writing a file so that it is either wholly new or wholly as it was."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from factorwise.core.messages import InputError, msg


def write_atomically(path: Path, content: bytes) -> None:
    """Write a draft beside the file, force it to disk, and only then give it the file's name."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        # Renaming asks only the folder, and would replace a file that its owner has protected.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file has no mode to keep, and some drives keep none
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        message = msg(
            "Could not write {name}: {cause}. Choose another place.", name=path.name, cause=error.strerror
        )
        raise InputError(message) from error
    finally:
        with suppress(OSError):
            draft.unlink()
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    """Make the new name survive a power cut, where the system can open a folder."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
