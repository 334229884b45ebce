"""Shows a section: its sentence, its notes, its plots side by side, then its tables."""

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from factorwise.app.findings import Key, Section, Table
from factorwise.app.plots.view import PlotView
from factorwise.app.widgets.layouts import column, scrolling
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label, Notice

_TABLE_ROWS = 16


class _TitledTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = ResultTable()
        self._title, self._caption = Label(role="heading"), Label(role="hint")
        self.setLayout(column(self._title, self._caption, self.view, spacing=4))

    def show_table(self, table: Table) -> None:
        for label, text in ((self._title, table.title), (self._caption, table.caption)):
            label.setText(text)
            label.setVisible(bool(text))
        self.view.show_table(table, fit_rows=_TABLE_ROWS)


class SectionView(QWidget):
    """It scrolls, and keeps its widgets from one section to the next so that nothing jumps."""

    picked = Signal(object)

    def __init__(self, plots_per_row: int = 2, plot_height: int = 300) -> None:
        super().__init__()
        self.sentence = Label(role="finding")
        self.notes = Notice()
        self.plots: list[PlotView] = []
        self._tables: list[_TitledTable] = []
        self._selection: Collection[Key] = ()
        self._plots_per_row, self._plot_height = plots_per_row, plot_height
        self._grid = QGridLayout()
        self._table_column = column(spacing=12)
        self._body = column(
            self.sentence, self.notes, (self._grid, 1000), self._table_column, None, spacing=10
        )
        self._body.setContentsMargins(0, 6, 4, 0)
        self.setLayout(column(scrolling(self._body)))

    @property
    def tables(self) -> list[ResultTable]:
        return [each.view for each in self._tables]

    def show_section(self, section: Section) -> None:
        self.sentence.setText(section.sentence)
        self.sentence.setVisible(bool(section.sentence))
        self.notes.say("\n".join(section.notes), "info")
        self._keep_plots(len(section.figures))
        for view, figure in zip(self.plots, section.figures, strict=True):
            view.show_figure(figure)
        self._keep_tables(len(section.tables))
        for titled, table in zip(self._tables, section.tables, strict=True):
            titled.show_table(table)
        self.set_selection(self._selection)

    def set_selection(self, keys: Collection[Key]) -> None:
        self._selection = keys
        for plot in self.plots:
            plot.set_selection(keys)
        for table in self.tables:
            table.set_selection(keys)

    def _keep_plots(self, count: int) -> None:
        if count == len(self.plots):
            return
        for view in self.plots:
            self._grid.removeWidget(view)
        while len(self.plots) > count:
            _discard(self.plots.pop())
        while len(self.plots) < count:
            self.plots.append(PlotView())
            self.plots[-1].surface.setMinimumHeight(self._plot_height)
            self.plots[-1].picked.connect(self.picked)
        for index, view in enumerate(self.plots):
            line, place = divmod(index, self._plots_per_row)
            self._grid.addWidget(
                view, line, place, 1, self._plots_per_row - place if index == count - 1 else 1
            )
            self._grid.setColumnStretch(place, 1)
        self._body.setStretchFactor(self._grid, 1000 if count else 0)

    def _keep_tables(self, count: int) -> None:
        while len(self._tables) > count:
            _discard(self._tables.pop())
        while len(self._tables) < count:
            self._tables.append(_TitledTable())
            self._tables[-1].view.picked.connect(self.picked)
            self._table_column.addWidget(self._tables[-1])


def _discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()
