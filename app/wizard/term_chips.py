"""A row of terms as chips, with switches for the whole row."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from factorwise.app.language import tr
from factorwise.app.theme import current_theme
from factorwise.app.widgets.items import ENTER, NO_PARENT, Index
from factorwise.app.widgets.layouts import STRETCH, column, panel, row
from factorwise.app.widgets.text import Label, tooltip
from factorwise.app.wizard.term_states import State, States, TermRow
from factorwise.core.messages import msg
from factorwise.core.study.terms import Term

STATE_TITLES = {"in": msg("In"), "potential": msg("Potential"), "out": msg("Out")}
# Fill, edge and text. The edge's style tells the states apart without colour.
_LOOKS = {
    "in": ("main", "main", "paper", Qt.PenStyle.SolidLine),
    "potential": ("warning_tint", "warning", "text", Qt.PenStyle.DashLine),
    "out": ("paper", "border", "muted", Qt.PenStyle.SolidLine),
}
_MOST_LINES = 6
_WIDEST_CHIP = 260


class _Terms(QAbstractListModel):
    terms: Sequence[Term] = ()
    states: States

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.terms)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        term = self.terms[index.row()]
        state = self.states.get(term, "out")
        told = f"{term.label}: {tr(STATE_TITLES[state])}"
        by_role: dict[int, str] = {
            Qt.ItemDataRole.DisplayRole: term.label,
            Qt.ItemDataRole.UserRole: state,
            Qt.ItemDataRole.AccessibleTextRole: told,
            Qt.ItemDataRole.ToolTipRole: tooltip(told),
        }
        return by_role.get(role)


class _Chip(QStyledItemDelegate):
    size = QSize(60, 28)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self.size

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        is_marked = option.state & (QStyle.StateFlag.State_HasFocus | QStyle.StateFlag.State_MouseOver)
        _paint_chip(painter, option.rect, index.data(), index.data(Qt.ItemDataRole.UserRole), bool(is_marked))


def _paint_chip(painter: QPainter, cell: QRect, label: str, state: State, is_marked: bool = False) -> None:
    theme = current_theme()
    fill, edge, ink, style = _LOOKS[state]
    box = QRectF(cell).adjusted(1.5, 2.5, -4.5, -2.5)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(theme.colour(fill))
    painter.setPen(QPen(theme.colour("text" if is_marked else edge), 1.6 if is_marked else 1, style))
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    painter.setPen(theme.colour(ink))
    text = painter.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, int(box.width()) - 10)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


class Chips(QListView):
    """As high as its chips, up to a few lines. `pressed_term` follows a click, Space or Enter."""

    pressed_term = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._terms, self._chip = _Terms(self), _Chip(self)
        self.setModel(self._terms)
        self.setItemDelegate(self._chip)
        self.setAccessibleName(name)
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setUniformItemSizes(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setSelectionMode(QListView.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.clicked.connect(self._press)

    @property
    def terms(self) -> Sequence[Term]:
        return self._terms.terms

    def show_terms(self, terms: Sequence[Term], states: States) -> None:
        self._terms.states = states
        if terms != self.terms:
            longest = sorted((term.label for term in terms), key=len)[-20:]
            width = max(map(self.fontMetrics().horizontalAdvance, longest), default=0) + 28
            self._chip.size = QSize(min(max(width, 56), _WIDEST_CHIP), self.fontMetrics().height() + 13)
            self._terms.beginResetModel()
            self._terms.terms = terms
            self._terms.endResetModel()
            self._fit_height()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Two quick clicks are two steps."""
        self._press(self.indexAt(event.position().toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, *ENTER):
            self._press(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _press(self, index: QModelIndex) -> None:
        if index.isValid():
            self.pressed_term.emit(self.terms[index.row()])

    def _fit_height(self) -> None:
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 1
        lines = math.ceil(len(self.terms) / max(room // self._chip.size.width(), 1))
        self.setFixedHeight(min(lines, _MOST_LINES) * self._chip.size.height() + 2)


class ChipRow(QWidget):
    """`switched` carries the terms on show and the state that is wanted for them."""

    switched = Signal(object, str)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.chips = Chips(title)
        self.count = Label(role="hint", wrap=False)
        self.switches: dict[State, QToolButton] = {}
        texts: dict[State, str] = {"in": tr("All in"), "potential": tr("All potential"), "out": tr("All out")}
        for state, text in texts.items():
            switch = self.switches[state] = QToolButton(autoRaise=True)
            switch.setText(text)
            switch.setAccessibleName(f"{title}: {text}")
            switch.clicked.connect(partial(self._switch, state))
        head = row(Label(title, "heading", wrap=False), self.count, STRETCH, *self.switches.values())
        self.setLayout(column(head, self.chips, spacing=2))

    def show_row(self, terms: TermRow, states: States, *, wanted: str, offers_potential: bool) -> None:
        """Only the terms whose label holds the `wanted` text are shown and switched."""
        shown = [term for term in terms.terms if wanted in term.label.casefold()] if wanted else terms.terms
        self.chips.show_terms(shown, states)
        chosen = sum(states.get(term) == "in" for term in shown)
        self.count.setText(
            tr("{chosen} of {count} in", chosen=chosen, count=len(shown))
            if terms.is_complete
            else tr("Too many to list. Type those that you need.")
        )
        for state, switch in self.switches.items():
            switch.setVisible(bool(shown) and (offers_potential or state != "potential"))
        self.setVisible(bool(terms.terms) or not terms.is_complete)

    def _switch(self, state: State) -> None:
        self.switched.emit(self.chips.terms, state)


class _Sample(QWidget):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        widths = (self.fontMetrics().horizontalAdvance(tr(title)) for title in STATE_TITLES.values())
        self.setFixedSize(max(widths) + 28, self.fontMetrics().height() + 13)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _paint_chip(painter, self.rect(), tr(STATE_TITLES[self._state]), self._state)


class ChipLegend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        meanings: dict[State, str] = {
            "in": tr("The runs can estimate it."),
            "potential": tr("Not fitted, but guarded against."),
            "out": tr("Taken to be zero."),
        }
        self._lines = {
            state: panel(row(_Sample(state), (Label(text, "hint"), 1))) for state, text in meanings.items()
        }
        self.setLayout(
            column(Label(tr("Click a term to change it."), "heading"), *self._lines.values(), spacing=2)
        )
        self.setContentsMargins(0, 6, 0, 0)

    def offer_potential(self, is_offered: bool) -> None:
        self._lines["potential"].setVisible(is_offered)
