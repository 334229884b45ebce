"""Paints the worksheet's cells and edits them as text, so that no digit is lost."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from factorwise.app.theme import current_theme
from factorwise.app.widgets.items import ENTER, Index, alignment
from factorwise.app.widgets.text import set_role
from factorwise.app.worksheet.model import SheetModel

_Key = Qt.Key
_MOVES = {
    _Key.Key_Return: (1, 0),
    _Key.Key_Enter: (1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Up: (-1, 0),
    _Key.Key_Tab: (0, 1),
    _Key.Key_Backtab: (0, -1),
}
_SIDEWAYS = {_Key.Key_Right: (0, 1), _Key.Key_Left: (0, -1)}
MARGIN = 6
_LONGEST_TEXT = 100_000


def field_of(editor: QObject) -> QLineEdit:
    field = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(field, QLineEdit)
    return field


class SheetDelegate(QStyledItemDelegate):
    """`store` takes a line, a column and the text, and says whether it was stored.

    While `is_typing`, the entry replaces the cell, and the left and right arrows leave it.
    """

    left = Signal(int, int, bool)

    def __init__(self, model: SheetModel, store: Callable[[int, int, str], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._model, self._store = model, store
        self._cell, self._stored_text = (0, 0), ""
        self.editor: QWidget | None = None
        self.is_typing = False

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        column, text, is_included, mark = self._model.look(index)
        theme, box, state = current_theme(), option.rect, option.state
        painter.save()
        is_open = is_included and column.is_editable
        painter.fillRect(box, theme.colour(mark.tint if mark else "paper" if is_open else "window"))
        if state & QStyle.StateFlag.State_Selected:
            veil = QColor(theme.main)
            veil.setAlpha(60)
            painter.fillRect(box, veil)
        if column.kind == "flag":
            plain = QStyleOptionViewItem(option)
            plain.state &= ~(QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus)
            super().paint(painter, plain, index)
        elif text:
            font = QFont(option.font)
            font.setStrikeOut(not is_included and column.kind in ("setting", "result", "computed"))
            font.setBold(mark is not None and mark.is_bold)
            font.setItalic(mark is not None and mark.is_italic)
            painter.setFont(font)
            painter.setPen(theme.colour("text" if is_included else "muted"))
            inner = box.adjusted(MARGIN, 0, -MARGIN, 0)
            # A number that is cut short keeps its end, where the exponent is.
            cut = Qt.TextElideMode.ElideMiddle if column.is_numeric else Qt.TextElideMode.ElideRight
            shown = painter.fontMetrics().elidedText(text[:300].replace("\n", " "), cut, inner.width())
            painter.drawText(inner, alignment(column.is_numeric), shown)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(theme.colour("main"))
            painter.drawRects([box.adjusted(0, 0, -1, -1), box.adjusted(1, 1, -2, -2)])
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.columns[index.column()]
        editor = (
            self._level_editor(parent, column.levels)
            if column.levels
            else QLineEdit(parent, maxLength=_LONGEST_TEXT)
        )
        editor.setAccessibleName(column.title)
        field = field_of(editor)
        text = index.data(Qt.ItemDataRole.EditRole)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        field.setText(text)
        field.selectAll()
        self.editor, self._cell, self._stored_text = editor, (index.row(), index.column()), field.text()
        return editor

    def _level_editor(self, parent: QWidget, levels: tuple[str, ...]) -> QComboBox:
        editor = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        editor.addItems(levels)
        # The shortest first, or typing the level 1 would be completed to the level 10.
        completer = QCompleter(sorted(levels, key=len), editor)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        editor.setCompleter(completer)
        editor.activated.connect(lambda: self._leave(editor, 0, 0))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor was filled when it was made, and a refresh must not undo the typing."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self.commit()

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self.editor:
            self.editor = None
        super().destroyEditor(editor, index)

    def commit(self) -> bool:
        """Store the open editor's text if it was changed. False if it was refused.

        Nothing but spaces is no entry, or a stray Space would erase a result.
        """
        if (
            self.editor is None
            or (text := field_of(self.editor).text()) == self._stored_text
            or text.isspace()
        ):
            return True
        field, before, self._stored_text = field_of(self.editor), self._stored_text, text
        if self._store(*self._cell, text):
            return True
        self._stored_text = before
        set_role(field, "invalid")
        return False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and watched is self.editor:
            key, modifiers = _Key(event.key()), event.modifiers()
            move = _MOVES.get(key) or (_SIDEWAYS.get(key) if self.is_typing else None)
            if move and not modifiers & Qt.KeyboardModifier.AltModifier:
                is_enter = key in ENTER
                is_back = is_enter and modifiers & Qt.KeyboardModifier.ShiftModifier
                assert isinstance(watched, QWidget)
                down, right = (-1, 0) if is_back else move
                self._leave(watched, down, right, is_entry=is_enter or key == _Key.Key_Tab)
                return True
        return super().eventFilter(watched, event)

    def _leave(self, editor: QWidget, down: int, right: int, *, is_entry: bool = False) -> None:
        """A refused entry stays in its editor, to be corrected."""
        if self.commit():
            self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
            self.left.emit(down, right, is_entry)
