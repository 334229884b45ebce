"""Which column of a table is which column of a study, however its header is spelled."""

import re
from collections.abc import Callable, Iterable, Sequence

from factorwise.core.project.grid import Cell, cell_text
from factorwise.core.project.numbers import tidied
from factorwise.core.project.text_cells import unguarded

_WITH_UNIT = re.compile(r"(.+?)\s*(?:\((.*)\)|\[(.*)\]|(?:\s/\s|,\s)(.+))")
_LONGEST_HEADER = 500


def folded(text: str) -> str:
    """Text without the differences of case, spacing and Unicode form that a reader would not see."""
    return " ".join(unguarded(tidied(text)).casefold().split())


def loose(text: str) -> str:
    return re.sub(r"[\s_#]|\.(?!\d)", "", folded(text))


def name_and_unit(header: str) -> tuple[str, str]:
    """Splits "Mass (g)", "Mass [g]", "Mass / g" and "Mass, g"."""
    match = _WITH_UNIT.fullmatch(" ".join(header.split())) if len(header) < _LONGEST_HEADER else None
    return (header, "") if match is None else (match[1], match[2] or match[3] or match[4] or "")


# From the strictest way to the loosest: how to spell a header, and how the name that it must equal.
SPELLINGS: tuple[tuple[Callable[[str], str], Callable[[str], str]], ...] = (
    (str.strip, str),
    (folded, folded),
    (loose, loose),
    (lambda header: name_and_unit(header)[0], str),
    (lambda header: loose(name_and_unit(header)[0]), loose),
)


def name_counter(names: Iterable[str]) -> Callable[[Sequence[Cell]], int]:
    """A function that counts how many of the names a row holds."""
    wanted = set(map(loose, names))

    def counted(row: Sequence[Cell]) -> int:
        texts = [text for text in map(cell_text, row) if wanted and 0 < len(text) < _LONGEST_HEADER]
        return len(wanted & {loose(each) for text in texts for each in (text, name_and_unit(text)[0])})

    return counted


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, with a number after each that would repeat one."""
    seen, made = set(taken), []
    for name in names:
        candidate, number = name, 1
        while candidate in seen:
            number += 1
            candidate = f"{name} {number}"
        seen.add(candidate)
        made.append(candidate)
    return made


def same_unit(one: str, other: str) -> bool:
    """Whether two units may be the same: one is not stated, or they differ only in spelling."""

    def plain(unit: str) -> str:
        letters = re.sub(r"degrees?|deg|[°˚\s()\[\]^.·*-]", "", folded(unit.replace("º", "°")))
        return letters.replace("μ", "u")

    short, long = sorted((plain(one), plain(other)), key=len)
    return short in ("", long) or (
        long.startswith(short) and (len(long) > 3 or long in ("hr", "hrs", "sec")) and long.isalpha()
    )
