"""The table itself: a spreadsheet's keys, and identifying columns that stay in view."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QFontMetrics, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QFrame, QTableView

from factorwise.app.language import tr
from factorwise.app.widgets.items import ENTER, Index, bold
from factorwise.app.worksheet.delegate import MARGIN, SheetDelegate
from factorwise.app.worksheet.model import SheetModel
from factorwise.core.arrays import Ints
from factorwise.core.study.columns import NOTE

FROZEN = 3
_Key, _Trigger, _Select = Qt.Key, QAbstractItemView.EditTrigger, QItemSelectionModel.SelectionFlag
_EDGES = {_Key.Key_Down: (1, 0), _Key.Key_Up: (-1, 0), _Key.Key_Right: (0, 1), _Key.Key_Left: (0, -1)}
_MEASURED_LINES = 40
_WIDEST = 260


class SheetGrid(QTableView):
    """The keys of `key_actions` are answered here, also when the Edit menu sends them."""

    def __init__(self, model: SheetModel, store: Callable[[int, int, str], bool]) -> None:
        super().__init__()
        self._model = model
        self._widths: dict[str, int] = {}
        self._entry_column: int | None = None
        self.key_actions: Sequence[QAction] = ()
        self.delegate = SheetDelegate(model, store, self)
        self.delegate.left.connect(self._move)
        self.frozen = QTableView(self)
        for view in (self, self.frozen):
            self._prepare(view)
        self.setAccessibleName(tr("Worksheet"))
        self.setItemDelegate(self.delegate)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self._prepare_frozen(SheetDelegate(model, store, self))
        self.horizontalHeader().sectionResized.connect(self._follow_width)
        self.horizontalScrollBar().valueChanged.connect(self._place_frozen)
        model.modelReset.connect(self._fit_columns)
        model.headerDataChanged.connect(self._widen_columns)

    def _prepare(self, view: QTableView) -> None:
        view.setModel(self._model)
        view.setWordWrap(False)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)

    def _prepare_frozen(self, delegate: SheetDelegate) -> None:
        """A second view lies over the first columns while they are scrolled away."""
        frozen = self.frozen
        frozen.setAccessibleName(tr("Worksheet"))
        frozen.setItemDelegate(delegate)
        frozen.setSelectionModel(self.selectionModel())
        frozen.setEditTriggers(_Trigger.NoEditTriggers)
        frozen.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        frozen.setAutoScroll(False)
        frozen.setFrameShape(QFrame.Shape.NoFrame)
        frozen.setStyleSheet("QTableView { border: 0; border-right: 1px solid palette(mid); }")
        frozen.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        frozen.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        frozen.horizontalScrollBar().valueChanged.connect(lambda: frozen.horizontalScrollBar().setValue(0))
        frozen.verticalScrollBar().valueChanged.connect(self._follow_frozen)
        frozen.doubleClicked.connect(self.edit)
        frozen.hide()
        self.verticalScrollBar().valueChanged.connect(frozen.verticalScrollBar().setValue)
        # A header that knows the selection asks every cell of a column whether it is selected.
        for view in (self, frozen):
            view.horizontalHeader().setSelectionModel(QItemSelectionModel(self._model, self))

    def selected_lines(self) -> Ints:
        spans = [np.arange(lines.start, lines.stop) for lines, _ in self.selected_blocks()]
        return np.unique(np.concatenate(spans)) if spans else np.empty(0, np.intp)

    def selected_blocks(self) -> list[tuple[range, range]]:
        """The lines and columns of each selected rectangle."""
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.size()))
        return [
            (range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts
        ]

    def go_to(self, line: int, column: int) -> None:
        model = self._model
        line, column = min(line, len(model.order) - 1), min(column, len(model.columns) - 1)
        index = model.index(max(line, 0), max(column, 0))
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect)
        self.scrollTo(index)

    def select_blocks(self, blocks: Sequence[tuple[range, range]]) -> None:
        selection, index = QItemSelection(), self._model.index
        for lines, columns in blocks:
            selection.select(index(lines[0], columns[0]), index(lines[-1], columns[-1]))
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def commit_editor(self) -> None:
        self.delegate.commit()
        self.drop_editor()

    def drop_editor(self) -> None:
        """An entry must not be stored once its line holds another run."""
        if (editor := self.delegate.editor) is not None:
            self.closeEditor(editor, SheetDelegate.EndEditHint.NoHint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers, current = event.key(), event.modifiers(), self.currentIndex()
        is_shifted = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        pressed = QKeySequence(key | (modifiers & ~Qt.KeyboardModifier.KeypadModifier).value)
        if action := next((each for each in self.key_actions if pressed in each.shortcuts()), None):
            action.trigger()
        elif key in ENTER:
            self._move(-1 if is_shifted else 1, 0, True)
        elif key == _Key.Key_Down and modifiers & Qt.KeyboardModifier.AltModifier:
            self.edit(current)
        elif modifiers & Qt.KeyboardModifier.ControlModifier and key in _EDGES and current.isValid():
            self._jump(*_EDGES[_Key(key)], extend=is_shifted)
        elif key == _Key.Key_Escape and self.delegate.editor is None:
            self._pass_focus_on()
        else:
            super().keyPressEvent(event)
            if key != _Key.Key_Tab and self.currentIndex() != current:
                self._entry_column = None

    def _pass_focus_on(self) -> None:
        """Tab moves between cells, so the keyboard needs another way out."""
        self.setTabKeyNavigation(False)
        self.focusNextChild()
        self.setTabKeyNavigation(True)

    def keyboardSearch(self, search: str) -> None:
        """Typing on a cell that cannot be edited must not jump to another."""

    def edit(  # type: ignore[override]
        self,
        index: Index,
        trigger: QAbstractItemView.EditTrigger = _Trigger.AllEditTriggers,
        event: QEvent | None = None,
    ) -> bool:
        was_editing = self.delegate.editor is not None
        handled = super().edit(index, trigger, event)  # type: ignore[arg-type]
        if not was_editing and self.delegate.editor is not None:
            self.delegate.is_typing = trigger == _Trigger.AnyKeyPressed
            if index.column() < FROZEN:
                self.horizontalScrollBar().setValue(0)
            if trigger not in (_Trigger.AnyKeyPressed, _Trigger.DoubleClicked):
                self._offer_levels()
        return handled

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A list that opened during a double click would be closed by its release."""
        super().mouseReleaseEvent(event)
        self._offer_levels()

    def _offer_levels(self) -> None:
        if isinstance(self.delegate.editor, QComboBox):
            self.delegate.editor.showPopup()

    def scrollTo(
        self, index: Index, hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible
    ) -> None:
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        if index.column() < FROZEN:
            bar.setValue(before)
        elif (hidden := self._frozen_width() - self.columnViewportPosition(index.column())) > 0:
            bar.setValue(bar.value() - hidden)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_frozen()

    def _move(self, down: int, right: int, is_entry: bool) -> None:
        """After entries made with Tab, Enter returns to the column where they began."""
        current = self.currentIndex()
        column, began = current.column() + right, self._entry_column
        self._entry_column = (current.column() if began is None else began) if is_entry and right else None
        self.go_to(current.row() + down, began if is_entry and down > 0 and began is not None else column)

    def _jump(self, down: int, right: int, *, extend: bool) -> None:
        """To the sheet's edge."""
        start, model = self.currentIndex(), self._model
        self.go_to(start.row() + down * len(model.order), start.column() + right * len(model.columns))
        if extend:
            self.selectionModel().select(QItemSelection(start, self.currentIndex()), _Select.ClearAndSelect)

    def _frozen_width(self) -> int:
        return sum(map(self.columnWidth, range(FROZEN)))

    def _place_frozen(self) -> None:
        height = self.horizontalHeader().height()
        self.frozen.horizontalHeader().setFixedHeight(height)
        self.frozen.setGeometry(
            self.frameWidth(), self.frameWidth(), self._frozen_width() + 1, height + self.viewport().height()
        )
        self.frozen.setVisible(self.horizontalScrollBar().value() > 0)
        self.frozen.verticalScrollBar().setValue(self.verticalScrollBar().value())

    def _follow_frozen(self, value: int) -> None:
        if self.frozen.underMouse():
            self.verticalScrollBar().setValue(value)

    def _follow_width(self, column: int, _old: int, width: int) -> None:
        if column < len(self._model.columns):
            self._widths[self._model.columns[column].name] = width
            self.frozen.setColumnWidth(column, width)

    def _wanted_width(self, at: int, lines: range) -> int:
        column, measure = self._model.columns[at], QFontMetrics(bold(self.font())).horizontalAdvance
        rows = self._model.order[lines.start : lines.stop].tolist() + self._model.order[-1:].tolist()
        widest = max(measure(text[:80]) for text in {column.title, *column.levels, *map(column.text, rows)})
        least = 170 if column.name == NOTE else 84 if column.kind in ("setting", "result", "flag") else 0
        return min(max(widest + 2 * MARGIN + (18 if column.levels else 6), least), _WIDEST)

    def _fit_columns(self) -> None:
        known = self._widths if self._model.columns else {}
        self._widths = known.copy()
        for at, column in enumerate(self._model.columns):
            width = known.get(column.name) or self._wanted_width(at, range(_MEASURED_LINES))
            self.setColumnWidth(at, width)
            self.frozen.setColumnWidth(at, width)

    def _widen_columns(self) -> None:
        """Numbers that an edit brought into view get the room they need."""
        top, first = max(self.rowAt(0), 0), max(self.columnAt(0), 0)
        for at, column in enumerate(self._model.columns[first : first + 20], first):
            if column.is_numeric:
                wanted = self._wanted_width(at, range(top, top + _MEASURED_LINES))
                self.setColumnWidth(at, max(self.columnWidth(at), wanted))
