"""Entries as a Qt table, with an empty last row in which to begin the next."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal

from factorwise.app.language import tr
from factorwise.app.theme import current_theme
from factorwise.app.widgets.entry.entries import (
    Entry,
    EntryColumn,
    NumberColumn,
    TickColumn,
    columns_named,
    with_block,
)
from factorwise.app.widgets.items import NO_PARENT, Index, alignment, check_state
from factorwise.app.widgets.text import tooltip
from factorwise.core.messages import InputError

_Role = Qt.ItemDataRole
_Flag = Qt.ItemFlag


class EntryModel(QAbstractTableModel):
    """`edited` follows each change by the user. Subclasses say which cells apply and how text is taken."""

    edited = Signal()
    can_grow = True

    def __init__(self, parent: QObject, columns: Sequence[EntryColumn], invitation: str = "") -> None:
        super().__init__(parent)
        self.columns = tuple(columns)
        self.entries: tuple[Entry, ...] = ()
        self._invitation = invitation
        self._problems: dict[tuple[object, ...], str] = {}
        self._earlier: list[tuple[Entry, ...]] = []
        self._later: list[tuple[Entry, ...]] = []

    @property
    def is_edited(self) -> bool:
        return bool(self._earlier)

    def applies(self, entry: Entry, column: EntryColumn) -> bool:
        """A cell that does not apply is greyed. Its text is kept, but neither shown nor used."""
        return True

    def is_tab_stop(self, index: QModelIndex) -> bool:
        return self.applies(self.entry(index.row()), self.columns[index.column()])

    def written(self, entry: Entry, column: EntryColumn, text: str) -> Entry:
        return entry.with_text(column, text)

    def columns_for(self, cells: Sequence[str], first: int) -> Sequence[EntryColumn | None]:
        """Where the columns of a pasted block go, if it begins with these cells and no header."""
        return self.columns[first:]

    def column(self, key: str) -> EntryColumn:
        return next(column for column in self.columns if column.key == key)

    def entry(self, row: int) -> Entry:
        return self.entries[row] if row < len(self.entries) else Entry()

    def show_entries(self, entries: Iterable[Entry]) -> None:
        """Rows come and go at the end, so that the view keeps its place."""
        rows, before = tuple(entries), len(self.entries)
        if len(rows) > before:
            self.beginInsertRows(NO_PARENT, before + self.can_grow, len(rows) + self.can_grow - 1)
            self.entries = rows
            self.endInsertRows()
        elif len(rows) < before:
            self.beginRemoveRows(NO_PARENT, len(rows) + self.can_grow, before + self.can_grow - 1)
            self.entries = rows
            self.endRemoveRows()
        self.entries = rows
        self._repaint()

    def start_over(self, entries: Iterable[Entry]) -> None:
        """Show other entries, from which Undo does not lead back."""
        self._earlier.clear()
        self._later.clear()
        self.show_entries(entries)

    def show_problems(self, problems: Iterable[InputError]) -> None:
        """Mark the cells at which the problems' places end: (…, row, key)."""
        self._problems = {each.place[-2:]: tr(each.message) for each in reversed(list(problems))}
        self._repaint()

    def with_cell(self, row: int, column: int, text: str) -> tuple[Entry, ...]:
        """The entries as they would be with this text in a cell."""
        return with_block(self.entries, row, [self.columns[column]], [[text]], self.written)

    def change(self, entries: Iterable[Entry]) -> None:
        """One undoable edit. A row that is left blank is dropped."""
        known = set(self.entries)
        rows = tuple(entry for entry in entries if entry in known or not entry.is_blank(self.columns))
        if rows != self.entries:
            self._earlier.append(self.entries)
            self._later.clear()
            self.show_entries(rows)
            self.edited.emit()

    def paste(self, block: Sequence[Sequence[str]], row: int, column: int) -> None:
        first = next(at for at, cells in enumerate(block) if any(cells))
        header = columns_named(block[first], self.columns) if len(block) > first + 1 else []
        columns = header or self.columns_for(block[first], column)
        block = block[first + 1 :] if header else block
        block = block if self.can_grow else block[: len(self.entries) - row]
        self.change(with_block(self.entries, row, columns, block, self.written))

    def undo(self) -> None:
        self._travel(self._earlier, self._later)

    def redo(self) -> None:
        self._travel(self._later, self._earlier)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.entries) + self.can_grow

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return _Flag.NoItemFlags
        flags = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        return flags if isinstance(self.columns[index.column()], TickColumn) else flags | _Flag.ItemIsEditable

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), self.columns[index.column()]
        if role == _Role.TextAlignmentRole:
            return alignment(isinstance(column, NumberColumn))
        if role == _Role.ForegroundRole:
            return current_theme().colour("text" if row < len(self.entries) else "faint")
        if row >= len(self.entries):
            return self._invitation if role == _Role.DisplayRole and index.column() == 0 else None
        entry, problem = self.entries[row], self._problems.get((row, column.key), "")
        if not self.applies(entry, column):
            return current_theme().colour("window") if role == _Role.BackgroundRole else None
        text = entry.text(column)
        if role == _Role.BackgroundRole and problem:
            return current_theme().colour("bad_tint" if text else "warning_tint")
        if role == _Role.ToolTipRole:
            return tooltip(problem or (text if len(text) > 12 else ""))
        if isinstance(column, TickColumn) and not problem:
            return self._tick(entry, column) if role == _Role.CheckStateRole else None
        return text if role in (_Role.DisplayRole, _Role.EditRole) else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.change(self.with_cell(index.row(), index.column(), value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            number = str(section + 1) if section < len(self.entries) else "+"
            return number if role == _Role.DisplayRole else None
        if role == _Role.ToolTipRole:
            return tooltip(self.columns[section].tip)
        return self.columns[section].title if role == _Role.DisplayRole else None

    def _tick(self, entry: Entry, column: TickColumn) -> Qt.CheckState:
        try:
            return check_state(entry.value(column))
        except InputError:
            return Qt.CheckState.PartiallyChecked

    def _travel(self, ahead: list[tuple[Entry, ...]], behind: list[tuple[Entry, ...]]) -> None:
        if ahead:
            behind.append(self.entries)
            self.show_entries(ahead.pop())
            self.edited.emit()

    def _repaint(self) -> None:
        if last := self.rowCount():
            self.dataChanged.emit(self.index(0, 0), self.index(last - 1, len(self.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last - 1)
