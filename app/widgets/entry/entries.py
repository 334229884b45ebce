"""The rows and columns of an editable table. What was typed is kept as text, good or bad."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from factorwise.app.language import read_number, tr
from factorwise.app.widgets.spelling import spell_list, spell_value
from factorwise.core.messages import InputError, abridged, msg, suggestion

_YES = ("yes", "y", "true", "x", "1", "ja")
_NO = ("no", "n", "false", "0", "-", "nein", "nej")


@dataclass(frozen=True)
class EntryColumn:
    """A column of text. `default` is the value of an empty cell; a `width` of 0 takes the spare room."""

    key: str
    title: str
    width: int = 80
    tip: str = ""
    default: Any = ""

    def spell(self, value: Any) -> str:
        return spell_list(value) if isinstance(value, tuple) else spell_value(value)

    def read(self, text: str) -> Any:
        return text


@dataclass(frozen=True)
class NumberColumn(EntryColumn):
    default: Any = None

    def read(self, text: str) -> Any:
        return read_number(text)


@dataclass(frozen=True)
class ChoiceColumn(EntryColumn):
    """`options` maps values to their titles. Either may be typed or pasted."""

    options: Mapping[str, str] = field(default_factory=dict)

    def spell(self, value: Any) -> str:
        text = spell_value(value)
        return self.options.get(text, text)

    def read(self, text: str) -> Any:
        for spelled in (str, str.casefold):
            for value, title in self.options.items():
                if spelled(text) in (spelled(value), spelled(title)):
                    return value
        hint = suggestion(text, self.options.values())
        raise InputError(msg("'{text}' is not one of the choices. {hint}", text=abridged(text), hint=hint))


@dataclass(frozen=True)
class TickColumn(EntryColumn):
    default: Any = False

    def spell(self, value: Any) -> str:
        return tr("yes") if value else ""

    def read(self, text: str) -> Any:
        if text.casefold() not in (*_YES, *_NO, tr("yes")):
            raise InputError(msg("'{text}' is neither yes nor no. Click the box.", text=abridged(text)))
        return text.casefold() not in _NO


@dataclass(frozen=True, eq=False)
class Entry:
    """One row: the values it was `given`, which stay exact, and the text `typed` over them.

    `identity` stays the same through edits, so that a change of name can be told from a new row.
    """

    given: Mapping[str, Any] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    identity: object = field(default_factory=object)

    def text(self, column: EntryColumn) -> str:
        if column.key in self.typed:
            return self.typed[column.key]
        return column.spell(self.given.get(column.key, column.default))

    def value(self, column: EntryColumn) -> Any:
        """Raises InputError for text that cannot be read."""
        if column.key not in self.typed:
            return self.given.get(column.key, column.default)
        return column.read(text) if (text := self.typed[column.key]) else column.default

    def with_text(self, column: EntryColumn, text: str) -> "Entry":
        text = " ".join(text.strip().splitlines())
        return self if text == self.text(column) else replace(self, typed={**self.typed, column.key: text})

    def is_blank(self, columns: Iterable[EntryColumn]) -> bool:
        return all(self.text(column) in ("", column.spell(column.default)) for column in columns)


def read_entry(
    entry: Entry, columns: Iterable[EntryColumn], *place: str | int
) -> tuple[dict[str, Any], list[InputError]]:
    """The row's values by key, with the default where a cell cannot be read, and why it cannot."""
    values, problems = {}, []
    for column in columns:
        try:
            values[column.key] = entry.value(column)
        except InputError as error:
            values[column.key] = column.default
            problems.append(error.at(*place, column.key))
    return values, problems


def with_block(
    entries: Sequence[Entry],
    first_row: int,
    columns: Sequence[EntryColumn | None],
    block: Iterable[Sequence[str]],
    write: Callable[[Entry, EntryColumn, str], Entry],
) -> tuple[Entry, ...]:
    """The entries with a block of cells written from a row on. The table grows to hold it."""
    rows = list(entries)
    for at, cells in enumerate(block, first_row):
        if at == len(rows):
            rows.append(Entry())
        for column, text in zip(columns, cells, strict=False):
            if column is not None:
                rows[at] = write(rows[at], column, text)
    return tuple(rows)


def columns_named(cells: Sequence[str], columns: Sequence[EntryColumn]) -> list[EntryColumn | None]:
    """The columns that a row of cells names, if it is a header; else an empty list."""
    by_name = {
        " ".join(name.split()).casefold(): column for column in columns for name in (column.title, column.key)
    }
    named = [by_name.get(" ".join(cell.split()).casefold()) for cell in cells]
    return named if sum(column is not None for column in named) >= min(2, len(columns)) else []
