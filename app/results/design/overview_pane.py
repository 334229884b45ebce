"""The tab that sets all designs side by side, and in which one is chosen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QWidget

from factorwise.app.findings import ItemKey
from factorwise.app.language import tr
from factorwise.app.plots.view import PlotView
from factorwise.app.results.design import overview
from factorwise.app.results.design.measures import MEASURES
from factorwise.app.results.design.roster import Roster
from factorwise.app.results.design.summary import remarks
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.layouts import STRETCH, column, form, row, scrolling
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label

_VISIBLE_ROWS = 5
_RUNS_COLUMN = 1
_SIDE_WIDTH = 250
# The curve of a search that is over sooner than this tells nothing.
_BRIEF_SECONDS = 0.5


class OverviewPane(QWidget):
    """The table, one of its columns against the run count, and the curve of the latest search."""

    def __init__(self, roster: Roster, costs: QWidget) -> None:
        super().__init__()
        self._roster = roster
        self.table = ResultTable()
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.sortByColumn(_RUNS_COLUMN, Qt.SortOrder.AscendingOrder)
        self.measure = Choice([("g_efficiency", "")], name=tr("Measure"))
        self.plot, self.curve = PlotView(), PlotView()
        self.remarks, self._footnote = Label(role="hint"), Label(role="hint")
        self._plot_choice = form((tr("Measure"), self.measure))
        self._side = scrolling(column(self._plot_choice, costs, self.remarks, STRETCH))
        self._side.setFixedWidth(_SIDE_WIDTH)
        plots = row((self.plot, 1), (self.curve, 1), self._side)
        self.setLayout(column(self.table, (plots, 1), self._footnote, spacing=6))
        self.setContentsMargins(0, 6, 0, 0)
        self.measure.chosen.connect(self.redraw)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.table.model().modelReset.connect(self._mark_chosen)
        self.plot.picked.connect(lambda key: roster.choose(key.index))
        roster.searched.connect(self._draw_curve)

    def redraw(self) -> None:
        entries, chosen, suggested = self._roster.entries, self._roster.chosen, self._roster.suggested_index
        has_side = len(entries) > 1 or any(entry.properties.hard_changes for entry in entries)
        self._side.setVisible(has_side)
        self._footnote.setVisible(chosen is not None and not has_side)
        for widget in (self.table, self.plot):
            widget.setVisible(chosen is not None)
        self._draw_curve()
        if chosen is None:
            return
        self.table.show_table(overview.comparison_table(entries, suggested), fit_rows=_VISIBLE_ROWS)
        self.measure.set_options(
            (key, tr(MEASURES[key].title)) for key in overview.compared_measures(entries)[1:]
        )
        self._plot_choice.setRowVisible(0, len(entries) > 1)
        if len(entries) > 1:
            self.plot.show_figure(overview.comparison_figure(entries, suggested, self.measure.value()))
        else:
            self.plot.show_figure(overview.lone_figure(chosen))
        said = remarks(chosen.properties)
        if suggested is not None:
            said.insert(0, overview.suggestion_sentence(entries[suggested]))
        self.remarks.setText("\n\n".join(said))
        self._footnote.setText(" ".join(said))
        self._mark_chosen()

    def _draw_curve(self) -> None:
        history = self._roster.history
        is_telling = bool(history) and history[-1][0] - history[0][0] > _BRIEF_SECONDS
        self.curve.setVisible(is_telling)
        if is_telling:
            self.curve.show_figure(overview.search_figure(history))

    def _mark_chosen(self) -> None:
        keys = {ItemKey(self._roster.chosen_index)}
        self.table.set_selection(keys)
        self.plot.set_selection(keys)

    def _follow_selection(self) -> None:
        """The arrow keys choose a design just as a click does."""
        if isinstance(key := self.table.selected_key, ItemKey):
            self._roster.choose(key.index)
        else:
            self._mark_chosen()
