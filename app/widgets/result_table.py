"""A read-only table of results that sorts, copies and selects."""

import math
from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from factorwise.app.findings import Cell, Key, Table
from factorwise.app.language import current_catalogue
from factorwise.app.widgets.items import ENTER, NO_PARENT, Index, alignment, bold
from factorwise.app.widgets.text import tooltip
from factorwise.core.project.text_cells import delimited_text

_Role = Qt.ItemDataRole
_WIDEST_COLUMN = 700
_MEASURED_ROWS = 40
_PADDING = 20


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.order: list[int] = []
        self._numeric: list[bool] = []

    def show(self, table: Table, column: int, order: Qt.SortOrder) -> None:
        self.beginResetModel()
        self.table, self.order = table, list(range(len(table.rows)))
        self._numeric = [table.is_numeric(index) for index in range(len(table.columns))]
        if 0 <= column < len(table.columns):
            descending = order == Qt.SortOrder.DescendingOrder
            keys = [_sort_key(row[column], descending) for row in table.rows]
            self.order.sort(key=keys.__getitem__, reverse=descending)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.show(self.table, column, order)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = self.order[index.row()], index.column()
        if role in (_Role.DisplayRole, _Role.ToolTipRole):
            text = self.table.columns[column].text(self.table.rows[row][column])
            return text if role == _Role.DisplayRole else tooltip(text) if len(text) > 30 else None
        if role == _Role.FontRole and row in self.table.marked:
            return bold()
        return alignment(self._numeric[column]) if role == _Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.table.columns):
            return None
        if role == _Role.DisplayRole:
            return self.table.columns[section].title
        if role == _Role.ToolTipRole:
            return tooltip(self.table.columns[section].tip)
        return alignment(self._numeric[section]) if role == _Role.TextAlignmentRole else None


def _sort_key(cell: Cell, descending: bool) -> tuple[int, float, str]:
    if isinstance(cell, str):
        return 1, 0.0, cell.casefold()
    if cell is None or math.isnan(cell):
        return -1 if descending else 2, 0.0, ""
    return 0, cell, ""


class ResultTable(QTableView):
    """`picked` carries the key of a row that the user clicks, or presses Space or Enter on."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._rows = _Rows(self)
        self._fit_rows = 0
        self.setModel(self._rows)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setResizeContentsPrecision(_MEASURED_ROWS)
        header.setMaximumSectionSize(_WIDEST_COLUMN)
        self.setSortingEnabled(True)
        self.clicked.connect(self._pick)

    @property
    def table(self) -> Table:
        return self._rows.table

    @property
    def selected_key(self) -> Key | None:
        rows = self.selectionModel().selectedRows()
        return self.table.keys[self._rows.order[rows[0].row()]] if rows and self.table.keys else None

    def show_table(self, table: Table, *, fit_rows: int = 0) -> None:
        """With `fit_rows`, the widget is as high as its rows, up to that many."""
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        self._rows.show(table, header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.setAccessibleName(table.title or self.accessibleName())
        self._fit_columns()
        self.verticalScrollBar().setValue(scrolled)
        self._fit_rows = fit_rows
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def set_selection(self, keys: Collection[Key]) -> None:
        if self.table.keys:
            rows = [at for at, row in enumerate(self._rows.order) if self.table.keys[row] in keys]
            if not rows:
                self.clearSelection()
            elif not self.selectionModel().isRowSelected(rows[0]):
                self.selectRow(rows[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Space, *ENTER) and self.table.keys:
            self._pick(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        """The selected rows, or all, under their header and at full precision."""
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [
            [column.title for column in self.table.columns],
            *(self.table.rows[self._rows.order[at]] for at in chosen or range(len(self.table.rows))),
        ]
        QGuiApplication.clipboard().setText(delimited_text(rows, "\t", current_catalogue().decimal_point))

    def _fit_columns(self) -> None:
        """From the texts. Qt's own hints ask each cell for every role, and keep room for a sort arrow."""
        table, order = self.table, self._rows.order
        plain, heavy = self.fontMetrics(), QFontMetrics(bold(self.font()))
        rows = [(table.rows[at], heavy if at in table.marked else plain) for at in order[:_MEASURED_ROWS]]
        for at, column in enumerate(table.columns):
            widths = [metrics.horizontalAdvance(column.text(cells[at])) for cells, metrics in rows]
            self.setColumnWidth(at, max([plain.size(0, column.title).width(), *widths]) + _PADDING)

    def _fit_height(self) -> None:
        if self._fit_rows:
            header, bar = self.horizontalHeader(), self.horizontalScrollBar()
            rows = min(len(self.table.rows), self._fit_rows) * self.verticalHeader().defaultSectionSize()
            scrolling = bar.sizeHint().height() if header.length() > self.viewport().width() else 0
            self.setFixedHeight(rows + header.sizeHint().height() + scrolling + 2 * self.frameWidth())

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid() and self.table.keys and (key := self.table.keys[self._rows.order[index.row()]]):
            self.picked.emit(key)
