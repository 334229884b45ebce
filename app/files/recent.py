"""The projects that were opened or saved last."""

import json
from pathlib import Path

from factorwise.app.preferences import preference, preferences
from factorwise.core.project.recovery import stamp_of

_MOST = 8


def _remembered() -> list[Path]:
    try:
        return [Path(name) for name in json.loads(preference("recent", "[]"))]
    except (ValueError, TypeError):
        return []


def recent_files() -> list[Path]:
    """Those that are there now. One on a drive that is away comes back with it."""
    return [path for path in _remembered() if stamp_of(path)]


def remember_file(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *_remembered()]))[:_MOST]
    preferences().setValue("recent", json.dumps(list(map(str, paths))))
