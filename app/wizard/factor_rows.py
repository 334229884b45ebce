"""The table of factors."""

import textwrap
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QModelIndex, QObject

from factorwise.app.language import read_number, tr
from factorwise.app.titles import FACTOR_TYPES, titled
from factorwise.app.widgets.entry.entries import (
    ChoiceColumn,
    Entry,
    EntryColumn,
    NumberColumn,
    TickColumn,
    read_entry,
)
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.spelling import read_list
from factorwise.core.messages import InputError, msg
from factorwise.core.study.factors import Factor

TYPE_HINTS = {
    "quantitative": msg("Quantitative: any number from low to high, such as a temperature."),
    "multilevel": msg("Multilevel: only the numbers that you list under Levels, such as 10, 20, 50."),
    "qualitative": msg("Qualitative: a choice among names. List them under Levels, such as gas, electric."),
    "mixture": msg("Mixture: a part of a blend whose parts add up to a total. Low and high may stay empty."),
    "uncontrolled": msg("Uncontrolled: measured in each run but not set, such as humidity."),
    "constant": msg("Constant: kept at one value in all runs. Give it under Levels."),
}
_IDLE_KEYS = {
    "quantitative": ("levels",),
    "multilevel": ("low", "high"),
    "qualitative": ("low", "high", "precision"),
    "mixture": ("levels",),
    "uncontrolled": ("levels", "hard_to_change"),
    "constant": ("low", "high", "hard_to_change"),
}


def _columns() -> list[EntryColumn]:
    types = titled(FACTOR_TYPES)
    return [
        EntryColumn("name", tr("Name"), 130),
        ChoiceColumn("type", tr("Type"), 100, "\n".join(map(tr, TYPE_HINTS.values())), "quantitative", types),
        NumberColumn("low", tr("Low"), 62),
        NumberColumn("high", tr("High"), 62),
        EntryColumn("unit", tr("Unit"), 56),
        EntryColumn("levels", tr("Levels"), 0, tr("The levels, apart by commas or semicolons."), ()),
        NumberColumn("precision", tr("Precision"), 60, tr("Optional: every setting is a multiple of this.")),
        TickColumn(
            "hard_to_change",
            textwrap.fill(tr("Hard to change"), 10, break_long_words=False),
            60,
            tr("Tick a factor that cannot be reset for every run. Runs are then grouped (split-plot)."),
        ),
        NumberColumn(
            "tolerance",
            tr("Tolerance"),
            60,
            tr("Optional: the standard deviation with which it can be set in use."),
        ),
    ]


def _number_or_text(text: str) -> float | str:
    with suppress(InputError):
        return read_number(text)
    return text


class FactorRows(EntryModel):
    def __init__(self, parent: QObject, factors: Sequence[Factor]) -> None:
        super().__init__(parent, _columns(), tr("Type a name…"))
        self.show_entries(
            Entry({**vars(factor), "levels": factor.levels if factor.value is None else (factor.value,)})
            for factor in factors
        )

    def type_of(self, entry: Entry) -> str:
        return str(read_entry(entry, [self.column("type")])[0]["type"])

    def applies(self, entry: Entry, column: EntryColumn) -> bool:
        return column.key not in _IDLE_KEYS[self.type_of(entry)]

    def is_tab_stop(self, index: QModelIndex) -> bool:
        """Levels can be reached until a range is given, as typing them sets the type."""
        entry = self.entry(index.row())
        is_open = self.type_of(entry) == "quantitative" and not entry.text(self.column("low"))
        return super().is_tab_stop(index) or (is_open and self.columns[index.column()].key == "levels")

    def written(self, entry: Entry, column: EntryColumn, text: str) -> Entry:
        """Levels typed for a quantitative factor, or limits for one with levels, change its type to suit."""
        kind = self.type_of(entry)
        if text.strip() and column.key == "levels" and kind == "quantitative":
            are_numbers = not any(isinstance(_number_or_text(level), str) for level in read_list(text))
            kind = "multilevel" if are_numbers else "qualitative"
        elif text.strip() and column.key in ("low", "high") and kind in ("multilevel", "qualitative"):
            kind = "quantitative"
        if kind != self.type_of(entry):
            entry = entry.with_text(self.column("type"), tr(FACTOR_TYPES[kind]))
        with suppress(InputError):
            text = column.spell(column.read(text.strip())) if isinstance(column, ChoiceColumn) else text
        return entry.with_text(column, text)

    def columns_for(self, cells: Sequence[str], first: int) -> Sequence[EntryColumn | None]:
        """A block of name, low, high and unit needs no column of types."""
        is_number = first == 0 and len(cells) > 1 and not isinstance(_number_or_text(cells[1]), str)
        return [column for column in self.columns[first:] if not (is_number and column.key == "type")]

    def read(self, entries: Sequence[Entry]) -> tuple[tuple[Factor, ...], list[InputError]]:
        """The factors, and the cells that cannot be read."""
        factors, problems = [], []
        for row, entry in enumerate(entries):
            used = [column for column in self.columns if self.applies(entry, column)]
            values, unread = read_entry(entry, used, "factors", row)
            levels = values.pop("levels", None)
            factor = Factor(**values)
            factors.append(factor if levels is None else self._with_levels(factor, entry))
            problems += unread
        return tuple(factors), problems

    def _with_levels(self, factor: Factor, entry: Entry) -> Factor:
        if "levels" not in entry.typed and entry.given.get("type") == factor.type:
            given = entry.given
            return replace(factor, levels=given["levels"] if factor.is_designed else (), value=given["value"])
        text = entry.text(self.column("levels"))
        if factor.type == "constant":
            return replace(factor, value=_number_or_text(text) if text else None)
        names = read_list(text)
        levels = names if factor.type == "qualitative" else tuple(map(_number_or_text, names))
        return replace(factor, levels=levels)
