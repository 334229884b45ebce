"""The worksheet for Qt's table: which run stands in which line, and how each cell looks."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal

from factorwise.app.language import tr
from factorwise.app.theme import current_theme
from factorwise.app.widgets.items import NO_PARENT, Index, bold, check_state
from factorwise.app.widgets.text import tooltip
from factorwise.app.worksheet.columns import SheetColumn, sheet_columns, shown_scales
from factorwise.app.worksheet.marks import Mark, mark_of
from factorwise.core.arrays import Ints
from factorwise.core.model.scaling import Scales
from factorwise.core.project.project import Project
from factorwise.core.study.columns import EXP_NO, RUN_ORDER

_Role = Qt.ItemDataRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_CHECKABLE = _READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable
_TEXT_ROLES = {
    _Role.DisplayRole.value: False,
    _Role.EditRole.value: True,
    _Role.AccessibleTextRole.value: True,
}


class SheetModel(QAbstractTableModel):
    """`order` holds each line's row of the worksheet. As in a spreadsheet, typing does not sort again.

    Colours and type are left to the delegate, which asks `look` once where Qt would ask for each role.
    """

    include_toggled = Signal(int, bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self.columns: list[SheetColumn] = []
        self.order: Ints = np.empty(0, np.intp)
        self.scales: Scales | None = None
        self.is_scaled = False
        self.sorted_by, self.is_descending = EXP_NO, False

    def show(self, project: Project, *, sort: bool = False) -> None:
        scales = shown_scales(project) if self.is_scaled else None
        columns, old = sheet_columns(project, scales), self.project
        sheet = project.worksheet
        is_same_shape = (
            old is not None
            and [each.name for each in columns] == [each.name for each in self.columns]
            and np.array_equal(old.worksheet.exp_no, sheet.exp_no)
        )
        if not is_same_shape:
            self.beginResetModel()
        self.project, self.columns, self.scales = project, columns, scales
        # One changed place in the run order was typed; more of them are a new order.
        is_redrawn = (
            old is not None and is_same_shape and (old.worksheet.run_order != sheet.run_order).sum() > 1
        )
        if sort or not is_same_shape or (is_redrawn and self.sorted_by == RUN_ORDER):
            self.order = self._sorted()
        if not is_same_shape:
            self.endResetModel()
            return
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
        if len(sheet):
            self.dataChanged.emit(self.index(0, 0), self.index(len(sheet) - 1, len(columns) - 1))

    def forget(self) -> None:
        self.beginResetModel()
        self.project, self.columns, self.order = None, [], np.empty(0, np.intp)
        self.is_scaled, self.sorted_by, self.is_descending = False, EXP_NO, False
        self.endResetModel()

    def _sorted(self) -> Ints:
        """Empty cells come last either way, and equal ones stay in standard order."""
        column = next((each for each in self.columns if each.name == self.sorted_by), self.columns[0])
        self.sorted_by, values = column.name, column.values
        if isinstance(values, tuple):
            texts = sorted(set(values), key=_text_order)
            ranks = {text: rank if text else np.nan for rank, text in enumerate(texts)}
            keys = np.fromiter(map(ranks.__getitem__, values), float, len(values))
        else:
            keys = values.astype(float)
        return np.lexsort((np.asarray(self.columns[0].values), -keys if self.is_descending else keys))

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        column = self.columns[index.column()]
        return _CHECKABLE if column.kind == "flag" else _EDITABLE if column.is_editable else _READ_ONLY

    def look(self, index: Index) -> tuple[SheetColumn, str, bool, Mark | None]:
        """A cell's column and text, whether its run is included, and its mark."""
        assert self.project is not None
        column, row = self.columns[index.column()], int(self.order[index.row()])
        marked = mark_of(self.project, column, row)
        is_included = bool(self.project.worksheet.included[row])
        return column, column.text(row), is_included, marked[0] if marked else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if self.project is None or not index.isValid():
            return None
        column, row = self.columns[index.column()], int(self.order[index.row()])
        if role in _TEXT_ROLES:
            return column.text(row, exact=_TEXT_ROLES[role])
        if role == _Role.CheckStateRole and column.kind == "flag":
            return check_state(column.values[row])
        if role in (_Role.ToolTipRole, _Role.AccessibleDescriptionRole):
            text, marked = column.text(row, exact=True), mark_of(self.project, column, row)
            why = marked[1] if marked else "" if self.project.worksheet.included[row] else tr("Excluded")
            tip = "\n".join(filter(None, [text if len(text) > 11 else "", why]))
            return tooltip(tip) if role == _Role.ToolTipRole else why
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            self.include_toggled.emit(index.row(), Qt.CheckState(value) == Qt.CheckState.Checked)
        return role == _Role.CheckStateRole

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or self.project is None or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _Role.DisplayRole:
            return column.title
        if role == _Role.FontRole and column.kind in ("setting", "result", "computed"):
            return bold()
        if role == _Role.ForegroundRole and column.kind in ("result", "computed"):
            return current_theme().colour("main")
        if role == _Role.ToolTipRole:
            formulas = {each.name: each.formula for each in self.project.study.responses}
            formula = formulas.get(column.name)
            return tooltip(f"{column.name} = {formula}" if formula else column.title)
        return None


def _text_order(text: str) -> str:
    """Padding puts block 2 before block 10."""
    return text.zfill(20) if text.isdecimal() else text.casefold()
