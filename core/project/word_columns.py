"""Reads cells that hold words: levels, signs and Incl/Excl."""

import math

from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.grid import Cell, cell_text
from factorwise.core.project.names import folded
from factorwise.core.project.numbers import is_missing, readings, tidied
from factorwise.core.study.factors import Factor

INCL, EXCL = "Incl", "Excl"
_YES = ("", "incl", "inkl", "include", "included", "in", "yes", "y", "true", "1", "ja", "wahr", "sant")
_NO = (
    "excl",
    "exkl",
    "exclude",
    "excluded",
    "out",
    "no",
    "n",
    "false",
    "0",
    "nein",
    "nej",
    "falsch",
    "falskt",
)
_SIGNS = {"-": 0, "-1": 0, "+": 1, "+1": 1}


def level_index(factor: Factor, cell: Cell) -> float:
    """The level that a cell names, as points hold it; NaN if the cell is empty."""
    labels, text = factor.labels, cell_text(cell).strip()
    if text in labels:
        return float(labels.index(text))
    alike = [at for at, label in enumerate(labels) if folded(label) == folded(text)]
    if not alike and (numbers := set(readings(text)) - {None}):
        alike = [at for at, label in enumerate(labels) if readings(label)[0] in numbers]
    if len(alike) == 1:
        return float(alike[0])
    if (
        not alike
        and len(labels) == 2
        and tidied(text) in _SIGNS
        and not any(readings(label)[0] is not None or label in _SIGNS for label in labels)
    ):
        return float(_SIGNS[tidied(text)])
    if is_missing(text):
        return math.nan
    raise factor.no_such_level(text)


def signed_settings(cells: tuple[Cell, ...], low: float, high: float) -> dict[Cell, float] | None:
    """The setting of each cell, if the column is written in -, + and 0 for low, high and centre."""
    meanings = {"-": low, "+": high, "0": (low + high) / 2, "": math.nan}
    if not {tidied(cell_text(cell)) for cell in cells[:20]} <= meanings.keys():
        return None
    signs = {cell: tidied(cell_text(cell)) for cell in set(cells)}
    if "+" not in signs.values() or not set(signs.values()) <= meanings.keys():
        return None
    return {cell: meanings[sign] for cell, sign in signs.items()}


def is_included(cell: Cell) -> bool:
    word = folded(cell_text(cell)).removesuffix(".")
    if word not in _YES + _NO:
        raise InputError(
            msg("'{text}' is neither Incl nor Excl. Write one of them.", text=abridged(cell_text(cell)))
        )
    return word in _YES
