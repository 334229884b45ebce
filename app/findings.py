"""A result, ready to be shown. The window, the report and the command line all render these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, TypeAlias

from factorwise.app.language import format_number

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

Cell: TypeAlias = str | float | None


@dataclass(frozen=True)
class RunKey:
    exp_no: int


@dataclass(frozen=True)
class TermKey:
    label: str


@dataclass(frozen=True)
class ItemKey:
    """Anything else that can be clicked, by its place in a list."""

    index: int


# What a point, bar or table row stands for. Selecting it in one place selects it everywhere.
Key: TypeAlias = RunKey | TermKey | ItemKey


@dataclass(frozen=True)
class Figure:
    """A plot, as the function that draws it. `name` is untranslated and names exported files."""

    name: str
    title: str
    draw: Callable[["Canvas"], None]
    caption: str = ""


@dataclass(frozen=True)
class Column:
    """`format` spells the column's numbers; text is shown as it is."""

    title: str
    format: Callable[[float | None], str] = format_number
    tip: str = ""

    def text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        return str(cell) if isinstance(cell, Integral) and self.format is format_number else self.format(cell)


@dataclass(frozen=True)
class Table:
    """`keys` has an entry per row, if rows can be selected. `marked` rows are set in bold."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    keys: Sequence[Key | None] = ()
    marked: frozenset[int] = frozenset()
    caption: str = ""

    def is_numeric(self, column: int) -> bool:
        return any(not isinstance(row[column], str) for row in self.rows[:200])


@dataclass(frozen=True)
class Section:
    """What was found, in a sentence; then its notes, plots and tables. All text is plain and translated."""

    title: str
    sentence: str = ""
    notes: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
