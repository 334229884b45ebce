"""Cell edits as lines of JSON, so that keeping one safe costs the same in a sheet of any size."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from factorwise.core.project.project import Project
from factorwise.core.worksheet.edits import changed_values
from factorwise.core.worksheet.worksheet import Worksheet

_MOST_CELLS = 20_000
# A worksheet's field and, in `results` and `extras`, the column's name.
_Key = tuple[str, str]
_Entry = list[tuple[_Key, list[int], list[bool | int | float | str | None]]]


def journal_entry(before: Project, after: Project) -> bytes | None:
    """The line that leads from one project to the other, or None if more than some cells differ."""
    if after.study is not before.study or after.origin is not before.origin:
        return None
    old, new = dict(_parts(before.worksheet)), dict(_parts(after.worksheet))
    if ("planned", "") in new:
        old.setdefault(("planned", ""), before.worksheet.settings)
    if new.keys() != old.keys() or len(before.worksheet) != len(after.worksheet):
        return None
    entry = []
    for key, values in new.items():
        if values is not old[key] or key[0] == "planned":
            was, now = (
                np.array(each, object) if isinstance(each, tuple) else each.ravel()
                for each in (old[key], values)
            )
            places = np.flatnonzero((was != now) & ((was == was) | (now == now)))
            if len(places) > _MOST_CELLS:
                return None
            entry.append((key, places.tolist(), now[places].tolist()))
    return msgspec.json.encode(entry) + b"\n"


def replayed(project: Project, journal: bytes) -> Project:
    """The project after the journal's lines, up to one that a crash left unfinished."""
    sheet = project.worksheet
    for line in journal.splitlines():
        try:
            entry = msgspec.json.decode(line, type=_Entry)
        except msgspec.DecodeError:
            break
        parts = {("planned", ""): sheet.settings} | dict(_parts(sheet))
        for key, places, values in entry:
            (field, name), old = key, parts[key]
            numbers = [np.nan if value is None else value for value in values]
            new = (
                changed_values(old, places, values)
                if isinstance(old, tuple)
                else changed_values(old.ravel(), places, numbers).reshape(old.shape)
            )
            stored = getattr(sheet, field)
            changed: dict[str, Any] = {field: {**stored, name: new} if isinstance(stored, Mapping) else new}
            sheet = replace(sheet, **changed)
    return replace(project, worksheet=sheet)


def _parts(worksheet: Worksheet) -> Iterator[tuple[_Key, Any]]:
    for field, value in vars(worksheet).items():
        if isinstance(value, Mapping):
            yield from (((field, name), column) for name, column in value.items())
        elif value is not None:
            yield (field, ""), value
