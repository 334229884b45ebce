"""The list in which terms are ticked in or out, protected and typed."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from factorwise.app.language import format_p, tr
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import column, row
from factorwise.app.widgets.text import Notice, tooltip
from factorwise.core.analysis.editing import TermOption
from factorwise.core.study.terms import INTERCEPT, Term

_TERM, _P, _PROTECTED = range(3)


class TermList(QWidget):
    """`toggled` and `protection_toggled` carry a term; `typed` carries text."""

    toggled = Signal(object)
    protection_toggled = Signal(object)
    typed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.terms: list[Term] = []
        self.table = _empty_table()
        self.table.itemChanged.connect(self._announce)
        self.entry = QLineEdit()
        self.entry.setAccessibleName(tr("New term"))
        self.entry.setPlaceholderText("A*B, A^2, log(A) …")
        self.problem = Notice()
        self.entry.returnPressed.connect(self._submit)
        self.entry.textEdited.connect(lambda: self.problem.say(""))
        self.setLayout(
            column((self.table, 1), self.problem, row(self.entry, button(tr("Add"), self._submit)))
        )

    def show_options(
        self, options: Sequence[TermOption], protected: Collection[Term] | None, alpha: float
    ) -> None:
        """Without `protected` there is no automatic selection, and nothing to protect terms from."""
        self.terms = [option.term for option in options]
        table = self.table
        table.blockSignals(True)
        table.setRowCount(len(options))
        table.setColumnHidden(_PROTECTED, protected is None)
        for line, option in enumerate(options):
            term, font = option.term, QFont()
            font.setBold(option.p < alpha and term != INTERCEPT)
            p = tr("aliased") if option.is_aliased else format_p(option.p)
            self._fill(line, _TERM, term.label, option.is_in).setToolTip(tooltip(term.label))
            self._fill(line, _P, p, None).setFont(font)
            guard = self._fill(line, _PROTECTED, "", None if term == INTERCEPT else term in (protected or ()))
            guard.setData(Qt.ItemDataRole.AccessibleTextRole, f"{tr('Protect')}: {term.label}")
        table.blockSignals(False)

    def _fill(self, line: int, place: int, text: str, ticked: bool | None) -> QTableWidgetItem:
        item = self.table.item(line, place)
        if item is None:
            item = QTableWidgetItem()
            self.table.setItem(line, place, item)
        item.setText(text)
        state = None if ticked is None else Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        item.setData(Qt.ItemDataRole.CheckStateRole, state)
        return item

    def _announce(self, item: QTableWidgetItem) -> None:
        (self.toggled if item.column() == _TERM else self.protection_toggled).emit(self.terms[item.row()])

    def _submit(self) -> None:
        if text := self.entry.text().strip():
            self.typed.emit(text)


def _empty_table() -> QTableWidget:
    table = QTableWidget(0, 3)
    table.setAccessibleName(tr("Terms of the model"))
    headings = {
        tr("Term"): tr("Tick a term to put it into the model."),
        "p": tr("For a term outside the model: its p-value if it were added."),
        tr("Protect"): tr("Automatic selection always keeps a protected term."),
    }
    header = table.horizontalHeader()
    for place, (title, tip) in enumerate(headings.items()):
        heading = QTableWidgetItem(title)
        heading.setToolTip(tooltip(tip))
        table.setHorizontalHeaderItem(place, heading)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    header.setHighlightSections(False)
    header.setResizeContentsPrecision(0)
    header.setSectionResizeMode(_TERM, QHeaderView.ResizeMode.Stretch)
    header.resizeSection(_P, table.fontMetrics().horizontalAdvance("<0.0001") + 20)
    header.resizeSection(_PROTECTED, header.sectionSizeHint(_PROTECTED))
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 8)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    return table
