"""How the cells of an entry table look, and their editors."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, QRect, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from factorwise.app.theme import current_theme
from factorwise.app.widgets.entry.entries import ChoiceColumn
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.items import ENTER, Index

if TYPE_CHECKING:
    from factorwise.app.widgets.entry.table import EntryTable

_State = QStyle.StateFlag
_TICK_SIZE = 15


class EntryCells(QStyledItemDelegate):
    def __init__(self, table: "EntryTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """The selection is a tint and a frame, so that a marked problem shows through it."""
        theme, rows = current_theme(), self._table.rows
        plain = QStyleOptionViewItem(option)
        plain.state &= ~(_State.State_Selected | _State.State_HasFocus | _State.State_MouseOver)
        painter.save()
        painter.fillRect(option.rect, theme.colour("paper"))
        if (tick := index.data(Qt.ItemDataRole.CheckStateRole)) is None:
            super().paint(painter, plain, index)
        else:
            self._paint_tick(painter, plain, tick == Qt.CheckState.Checked)
        if option.state & _State.State_Selected and self._table.hasFocus():
            tint = theme.colour("main")
            tint.setAlpha(30)
            painter.fillRect(option.rect, tint)
        if option.state & _State.State_HasFocus:
            painter.setPen(QPen(theme.colour("main"), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
        if isinstance(rows.columns[index.column()], ChoiceColumn) and index.row() < len(rows.entries):
            tip = QPointF(option.rect.right() - 9, option.rect.center().y() + 3)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("muted"), 1.3))
            painter.drawPolyline([tip + QPointF(-3.5, -3.5), tip, tip + QPointF(3.5, -3.5)])
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        rows, row, at = self._table.rows, index.row(), index.column()
        column = rows.columns[at]
        editor: Choice | QLineEdit
        if isinstance(column, ChoiceColumn):
            editor = Choice((title, title) for title in column.options.values())
            editor.set_value(rows.entry(row).text(column))
            editor.chosen.connect(self._table.commit)
        else:
            editor = QLineEdit(str(index.data(Qt.ItemDataRole.EditRole) or ""), frame=False)
            editor.textEdited.connect(lambda text: self._table.typing.emit(rows.with_cell(row, at, text)))
        editor.setParent(parent)
        editor.setAccessibleName(column.title)
        self._table.editor = editor
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor is filled once. Marking a problem must not overwrite what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, Choice):
            model.setData(index, editor.value())
        elif isinstance(editor, QLineEdit):
            text = editor.text()
            # A stray Space must not erase the cell.
            if text != (index.data(Qt.ItemDataRole.EditRole) or "") and not text.isspace():
                model.setData(index, text)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() in ENTER:
                self._table.go_down()
                return True
            if isinstance(editor, Choice) and event.text().isalnum():
                # A first letter may fit several choices, so typing must not end the entry.
                with QSignalBlocker(editor):
                    editor.keyPressEvent(event)
                return True
        return super().eventFilter(editor, event)

    def _paint_tick(self, painter: QPainter, option: QStyleOptionViewItem, is_ticked: bool) -> None:
        """The style's own box, but in the middle of the cell."""
        box = QStyleOptionViewItem(option)
        box.rect = QRect(0, 0, _TICK_SIZE, _TICK_SIZE)
        box.rect.moveCenter(option.rect.center())
        box.state |= _State.State_On if is_ticked else _State.State_Off
        tick = QStyle.PrimitiveElement.PE_IndicatorItemViewItemCheck
        self._table.style().drawPrimitive(tick, box, painter, self._table)
