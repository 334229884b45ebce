"""The first rows of a table that is being imported, under a choice of what each column is."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QTableWidget, QTableWidgetItem

from factorwise.app.language import format_exact, tr
from factorwise.app.theme import current_theme
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.items import alignment
from factorwise.app.widgets.layouts import chain_focus
from factorwise.core.messages import abridged
from factorwise.core.project.grid import Cell
from factorwise.core.project.preview import SHOWN_ROWS, Preview
from factorwise.core.project.proposal import FACTOR_KINDS

_SHOWN_COLUMNS = 150


class PreviewTable(QTableWidget):
    """The signals carry a column's title. With `offers_hard`, a factor can be ticked as hard to change."""

    role_chosen = Signal(str, str)
    hard_toggled = Signal(str, bool)

    def __init__(self, roles: Sequence[tuple[str, str]], *, offers_hard: bool) -> None:
        super().__init__()
        self._roles, self._offers_hard = roles, offers_hard
        self._titles: tuple[str, ...] = ()
        self.choices: dict[str, Choice] = {}
        self.ticks: dict[str, QCheckBox] = {}
        self.setAccessibleName(tr("Preview"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)

    def show_preview(self, preview: Preview, hard: Collection[str]) -> None:
        table = preview.table
        if table is None:
            self._show_raw(preview)
            return
        titles = table.titles[:_SHOWN_COLUMNS]
        is_new = titles != self._titles
        if is_new:
            self._make_controls(titles)
        controls = [tr("Read as"), tr("Hard to change")][: 1 + self._offers_hard]
        self.setRowCount(len(controls) + len(table))
        self.setVerticalHeaderLabels([*controls, *map(str, table.lines)])
        headings = (
            f"{title} ({unit})" if unit else title for title, unit in zip(titles, table.units, strict=False)
        )
        self.setHorizontalHeaderLabels([abridged(heading, 30) for heading in headings])
        for at, (title, role, cells) in enumerate(zip(titles, preview.roles, table.columns, strict=False)):
            self.choices[title].set_value(role)
            if self._offers_hard:
                self.ticks[title].setEnabled(role in FACTOR_KINDS)
                self.ticks[title].setChecked(role in FACTOR_KINDS and title in hard)
            for row, cell in enumerate(cells, len(controls)):
                self._set_cell(row, at, cell, is_used=bool(role))
        if is_new:
            self.resizeColumnsToContents()

    def _make_controls(self, titles: tuple[str, ...]) -> None:
        self._titles, self.choices, self.ticks = titles, {}, {}
        self.setRowCount(0)
        self.setColumnCount(len(titles))
        self.setRowCount(1 + self._offers_hard)
        for at, title in enumerate(titles):
            choice = self.choices[title] = Choice(self._roles, tr("Read {name} as", name=title))
            choice.setMaximumWidth(190)
            choice.chosen.connect(partial(self.role_chosen.emit, title))
            self.setCellWidget(0, at, choice)
            if self._offers_hard:
                tick = self.ticks[title] = QCheckBox()
                tick.setAccessibleName(tr("{name} is hard to change", name=title))
                tick.setStyleSheet("margin-left: 6px")
                tick.toggled.connect(partial(self._announce_tick, title, tick))
                self.setCellWidget(1, at, tick)
        chain_focus([self, *self.choices.values(), *self.ticks.values()])

    def _announce_tick(self, title: str, tick: QCheckBox, _checked: bool) -> None:
        if tick.isEnabled():
            self.hard_toggled.emit(title, tick.isChecked())

    def _show_raw(self, preview: Preview) -> None:
        """No table was found, so the cells are shown as they were split."""
        rows = [row[:_SHOWN_COLUMNS] for row in preview.grid.rows[:SHOWN_ROWS]] if preview.grid else []
        self._titles, self.choices, self.ticks = (), {}, {}
        self.clear()
        self.setRowCount(0)
        self.setRowCount(len(rows))
        self.setColumnCount(max(map(len, rows), default=0))
        self.setVerticalHeaderLabels(list(map(str, preview.grid.lines if preview.grid else [])))
        for row, cells in enumerate(rows):
            for at, cell in enumerate(cells):
                self._set_cell(row, at, cell, is_used=True)
        self.resizeColumnsToContents()

    def _set_cell(self, row: int, column: int, cell: Cell, *, is_used: bool) -> None:
        item = QTableWidgetItem(abridged(cell, 40) if isinstance(cell, str) else format_exact(cell))
        item.setTextAlignment(alignment(not isinstance(cell, str)))
        item.setForeground(current_theme().colour("text" if is_used else "faint"))
        self.setItem(row, column, item)
