"""Names of terms for an axis that has little room."""

import re
from collections.abc import Collection, Sequence
from functools import cache

_LETTERS = 11
# What may follow a factor's name: its level or its power.
_ENDING = re.compile(r"(\[.*\]|\^\d+)$")


def short_names(labels: Sequence[str]) -> list[str]:
    """A long product keeps the start of each name, as in Temp*Time."""
    products = [list(map(_name_and_ending, label.split("*"))) for label in labels]
    names = {name for parts in products for name, _ in parts}
    start = cache(lambda name, length: _start(name, length, names - {name}))

    def shortened(label: str, parts: list[tuple[str, str]]) -> str:
        pieces = len(parts) + any(ending for _, ending in parts)
        if len(label) <= _LETTERS or pieces == 1 or "(" in label or "/" in label:
            return label
        return "*".join(start(name, max(_LETTERS // pieces - 1, 2)) + ending for name, ending in parts)

    return list(map(shortened, labels, products))


def _name_and_ending(part: str) -> tuple[str, str]:
    name = _ENDING.sub("", part, count=1)
    return name, part[len(name) :]


def _start(name: str, length: int, others: Collection[str]) -> str:
    """If another name starts alike, the letters that tell them apart follow."""
    ends = range(length, len(name) + 1)
    end = next((end for end in ends if not any(other.startswith(name[:end]) for other in others)), len(name))
    if end <= length + 2:
        return name[:end].rstrip()
    return f"{name[: length - 1]}.{name[end - 1 : end + 1]}"
