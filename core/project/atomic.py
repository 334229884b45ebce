"""Writing a file so that it is either wholly new or wholly as it was."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from factorwise.core.messages import InputError, msg


def write_atomically(path: Path, content: bytes) -> None:
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        message = msg(
            "Could not write {name}: {cause}. Choose another place.", name=path.name, cause=error.strerror
        )
        raise InputError(message) from error
