"""A table that is filled from the keyboard or by paste, as a spreadsheet is."""

from typing import Any

from PySide6.QtCore import QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QSizePolicy,
    QTableView,
    QWidget,
)

from factorwise.app.language import tr
from factorwise.app.widgets.entry.cells import EntryCells
from factorwise.app.widgets.entry.entries import ChoiceColumn, TickColumn
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.items import ENTER
from factorwise.core.project.text_cells import delimited_text, pasted_cells

_Key = QKeySequence.StandardKey
_Hint = QAbstractItemDelegate.EndEditHint
_Move = QAbstractItemView.CursorAction
_NARROWEST_SPARE = 100


class EntryTable(QTableView):
    """`typing` carries the entries as they would be with the text in the open editor, or without it."""

    typing = Signal(object)

    def __init__(self, rows: EntryModel, name: str) -> None:
        super().__init__()
        self.rows = rows
        self.editor: QWidget | None = None
        self._row_limits = 4, 4
        self.setModel(rows)
        self.setAccessibleName(name)
        self.setItemDelegate(EntryCells(self))
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.verticalHeader().setHighlightSections(False)
        self._size_columns()
        self._add_actions()
        self.clicked.connect(self._operate)
        self.setCurrentIndex(rows.index(0, 0))

    def commit(self) -> None:
        """Store what is being typed."""
        if (editor := self.editor) is not None:
            self.commitData(editor)
            self.closeEditor(editor, _Hint.NoHint)

    def fit_rows(self, fewest: int, most: int) -> None:
        """Be as high as the rows, within limits, so that what stands under the table stays near them."""
        self._row_limits = fewest, most
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.rows.rowsInserted.connect(self.updateGeometry)
        self.rows.rowsRemoved.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        fewest, most = self._row_limits
        rows = min(max(self.rows.rowCount(), fewest), most) * self.verticalHeader().defaultSectionSize()
        header = 0 if self.horizontalHeader().isHidden() else self.horizontalHeader().sizeHint().height()
        return QSize(super().sizeHint().width(), rows + header + 2 * self.frameWidth())

    def minimumSizeHint(self) -> QSize:
        return QSize(200, min(self.sizeHint().height(), 4 * self.verticalHeader().defaultSectionSize() + 2))

    def go_down(self) -> None:
        """To the cell below, or to the start of the empty row."""
        self.commit()
        row = min(self.currentIndex().row() + 1, self.rows.rowCount() - 1)
        column = self.currentIndex().column() if row < len(self.rows.entries) else 0
        self.setCurrentIndex(self.rows.index(row, column))

    def go_to(self, row: int, key: str) -> None:
        keys = [column.key for column in self.rows.columns]
        self.setCurrentIndex(self.rows.index(row, keys.index(key) if key in keys else 0))
        self.setFocus()

    def remove_rows(self) -> None:
        self.commit()
        chosen = {index.row() for index in self.selectedIndexes()}
        if self.rows.can_grow:
            self.rows.change(entry for row, entry in enumerate(self.rows.entries) if row not in chosen)
            self.setCurrentIndex(self.rows.index(min(min(chosen, default=0), len(self.rows.entries)), 0))

    def clear_cells(self) -> None:
        entries = list(self.rows.entries)
        for row, at in self._selected_cells():
            entries[row] = entries[row].with_text(self.rows.columns[at], "")
        if self.selectionModel().selectedRows() and self.rows.can_grow:
            self.remove_rows()
        else:
            self.rows.change(entries)

    def fill_down(self) -> None:
        """In each column, the first selected cell fills the others."""
        entries = list(self.rows.entries)
        texts: dict[int, str] = {}
        for row, at in self._selected_cells():
            column = self.rows.columns[at]
            entries[row] = self.rows.written(
                entries[row], column, texts.setdefault(at, entries[row].text(column))
            )
        self.rows.change(entries)

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for row, at in self._selected_cells():
            entry, column = self.rows.entries[row], self.rows.columns[at]
            lines.setdefault(row, []).append(entry.text(column) if self.rows.applies(entry, column) else "")
        QGuiApplication.clipboard().setText(delimited_text(lines.values(), "\t"))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """An empty line keeps its place, or the results below a missing one would land on the wrong runs."""
        block = pasted_cells(QGuiApplication.clipboard().text())
        while block and not any(block[-1]):
            block.pop()
        corner = min(((each.row(), each.column()) for each in self.selectedIndexes()), default=(0, 0))
        if block:
            self.rows.paste(block, *corner)

    def updateGeometries(self) -> None:
        """A column without a width takes the spare room, but stays readable where there is none."""
        super().updateGeometries()
        header = self.horizontalHeader()
        for at, column in enumerate(self.rows.columns):
            if not column.width:
                spare = self.viewport().width() - header.length() + header.sectionSize(at)
                header.resizeSection(at, max(spare, _NARROWEST_SPARE))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A notice that appears under a long table must not hide the cell that it tells of."""
        super().resizeEvent(event)
        if self.hasFocus() or self.editor is not None:
            self.scrollTo(self.currentIndex())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        pressed = QKeySequence(event.keyCombination())
        action = next((each for each in self.actions() if pressed in each.shortcuts()), None)
        if action is not None:
            action.trigger()
        elif event.key() in ENTER:
            self.go_down()
        elif not (event.key() == Qt.Key.Key_Space and self._operate(index)):
            super().keyPressEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        """Tab leaves the table from the empty row, and Shift+Tab from the first cell."""
        index = self.currentIndex()
        is_last = index.row() >= len(self.rows.entries) or (
            not self.rows.can_grow
            and index == self.rows.index(self.rows.rowCount() - 1, len(self.rows.columns) - 1)
        )
        if self.editor is None and (is_last if next else (index.row(), index.column()) == (0, 0)):
            return QWidget.focusNextPrevChild(self, next)
        return super().focusNextPrevChild(next)

    def moveCursor(self, action: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        index = super().moveCursor(action, modifiers)
        step = {_Move.MoveNext: 1, _Move.MovePrevious: -1}.get(action, 0)
        width = len(self.rows.columns)
        while step and index.isValid() and not self.rows.is_tab_stop(index):
            index = self.rows.index(*divmod(index.row() * width + index.column() + step, width))
        return index

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Tab moves on without opening the next editor, so that arrow keys and paste work there."""
        self.editor = None
        super().closeEditor(editor, _Hint.NoHint)
        moves = {_Hint.EditNextItem: _Move.MoveNext, _Hint.EditPreviousItem: _Move.MovePrevious}
        if hint in moves:
            self.setCurrentIndex(self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier))
        self.typing.emit(self.rows.entries)

    def _selected_cells(self) -> list[tuple[int, int]]:
        """Row and column, in reading order, and not in the empty row."""
        cells = ((index.row(), index.column()) for index in self.selectedIndexes())
        return sorted(cell for cell in cells if cell[0] < len(self.rows.entries))

    def _operate(self, index: QModelIndex) -> bool:
        """Toggle a tick box or drop down a list, as one click or Space should."""
        if not index.isValid() or index.row() >= len(self.rows.entries):
            return False
        entry, column = self.rows.entries[index.row()], self.rows.columns[index.column()]
        if isinstance(column, TickColumn) and self.rows.applies(entry, column):
            is_ticked = index.data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked
            self.rows.setData(index, column.spell(not is_ticked))
        elif isinstance(column, ChoiceColumn) and self.editor is None:
            self.edit(index)
            if isinstance(editor := self.indexWidget(index), Choice):
                editor.showPopup()
        return isinstance(column, TickColumn | ChoiceColumn)

    def _size_columns(self) -> None:
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        for at, column in enumerate(self.rows.columns):
            titles = column.options.values() if isinstance(column, ChoiceColumn) else ()
            widths = (self.fontMetrics().horizontalAdvance(title) + 30 for title in titles)
            header.resizeSection(at, max(column.width, header.sectionSizeHint(at), *widths))

    def _add_actions(self) -> None:
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        actions: tuple[tuple[str, Any, Any], ...] = (
            (tr("Undo"), _Key.Undo, self.rows.undo),
            (tr("Redo"), _Key.Redo, self.rows.redo),
            (tr("Cut"), _Key.Cut, self.cut),
            (tr("Copy"), _Key.Copy, self.copy),
            (tr("Paste"), _Key.Paste, self.paste),
            (tr("Fill down"), "Ctrl+D", self.fill_down),
            (tr("Clear cells"), _Key.Delete, self.clear_cells),
            (tr("Remove rows"), "Ctrl+-", self.remove_rows),
        )
        for text, keys, slot in actions:
            action = QAction(text, self)
            action.setShortcuts(keys if isinstance(keys, _Key) else [QKeySequence(keys)])
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(slot)
            self.addAction(action)
