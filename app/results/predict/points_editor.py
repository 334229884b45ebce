"""The settings at which predictions are wanted, typed or pasted into a table."""

from PySide6.QtWidgets import QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.widgets.entry.entries import ChoiceColumn, Entry, EntryColumn, NumberColumn, read_entry
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.app.widgets.entry.panel import TablePanel
from factorwise.app.widgets.layouts import clear_layout, column
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study


class PointsEditor(QWidget):
    """A cell that cannot be read stays as typed, marked, and the study keeps its last good points."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.panel: TablePanel | None = None
        self._stored: object = None
        self._column = column()
        self.setLayout(self._column)

    def follow(self, study: Study) -> None:
        columns = tuple(self._column_of(factor) for factor in study.factors if factor.type != "constant")
        if self.panel is None or self.panel.rows.columns != columns:
            clear_layout(self._column)
            self.panel = TablePanel(EntryModel(self, columns), tr("Settings to predict at"))
            self._stored = None
            self.panel.rows.edited.connect(self._store)
            self._column.addWidget(self.panel)
        if study.optimization.points != self._stored:
            self._stored = study.optimization.points
            self.panel.rows.start_over(map(Entry, study.optimization.points))
            self.panel.show_problems(())

    def commit(self) -> None:
        if self.panel is not None:
            self.panel.table.commit()

    def _column_of(self, factor: Factor) -> EntryColumn:
        width = max(self.fontMetrics().horizontalAdvance(factor.title) + 24, 90)
        if factor.labels:
            return ChoiceColumn(
                factor.name, factor.title, width, options={each: each for each in factor.labels}
            )
        return NumberColumn(factor.name, factor.title, width)

    def _store(self) -> None:
        assert self.panel is not None
        rows = self.panel.rows
        read = [read_entry(entry, rows.columns, at) for at, entry in enumerate(rows.entries)]
        self.panel.show_problems([problem for _, problems in read for problem in problems])
        if not self.panel.problems:
            self._stored = tuple(
                {name: value for name, value in values.items() if value not in (None, "")}
                for values, _ in read
            )
            edit_keys(
                self._document, tr("Edit the points to predict at"), "optimization", points=self._stored
            )
