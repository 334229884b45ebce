"""Designs side by side over the tabs of the chosen one: the body of the Compare page and the Design view."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QWidget

from factorwise.app.findings import ItemKey
from factorwise.app.language import tr
from factorwise.app.results.design.adding import AddDesignButton
from factorwise.app.results.design.overview import comparison_table
from factorwise.app.results.design.roster import Roster
from factorwise.app.results.design.summary import verdict, warnings
from factorwise.app.results.design.tabs import DesignTabs
from factorwise.app.widgets.fields import NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, column, label_for, row
from factorwise.app.widgets.progress import JobProgress
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label, Notice, tooltip

_VISIBLE_ROWS = 5


class Comparison(QWidget):
    """`staked` carries the key of `[design]` that the user edited, an effect size or a cost, and its value."""

    staked = Signal(str, float)

    def __init__(self, *own_buttons: QWidget) -> None:
        super().__init__()
        self.roster = roster = Roster(self)
        self.sentence, self.notice = Label(role="finding"), Notice()
        self.table = ResultTable()
        self.add_button = AddDesignButton(roster)
        self.remove_button = button(tr("Remove"), roster.remove_chosen)
        self.progress = JobProgress(roster.job, can_keep=True)
        self.stakes: dict[str, tuple[Label, NumberEdit]] = {}
        self._add_stake(
            "effect_size",
            tr("Effect size (σ)"),
            1e-6,
            tr(
                "The smallest coefficient worth finding, in standard deviations of the noise. "
                "From a factor's low to its high, the response changes by twice this."
            ),
        )
        self._add_stake("run_cost", tr("Cost per run"), 0)
        self._add_stake("change_cost", tr("per hard change"), 0)
        self.tabs = DesignTabs(roster)
        fields = [widget for pair in self.stakes.values() for widget in pair]
        controls = row(self.add_button, self.remove_button, *own_buttons, STRETCH, *fields, spacing=6)
        self.setLayout(
            column(self.sentence, self.notice, self.table, controls, (self.tabs, 1), self.progress, spacing=6)
        )

        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.table.model().modelReset.connect(self._mark_chosen)
        self.tabs.overview.plot.picked.connect(lambda key: roster.choose(key.index))
        self.progress.keep_button.clicked.connect(roster.finish_early)
        self.progress.cancel_button.clicked.connect(roster.cancel)
        roster.changed.connect(self._redraw)

    def commit_pending(self) -> None:
        for _, field in self.stakes.values():
            field.commit()

    def _add_stake(self, key: str, title: str, minimum: float, tip: str = "") -> None:
        field = NumberEdit(getattr(self.roster.study.design, key), minimum=minimum, maximum=1e12)
        field.setFixedWidth(64)
        field.committed.connect(lambda value: self.staked.emit(key, value))
        label = label_for(title, field)
        label.setToolTip(tooltip(tip))
        self.stakes[key] = label, field

    def _redraw(self) -> None:
        roster, chosen = self.roster, self.roster.chosen
        if chosen is not None:
            self.sentence.setText(verdict(chosen.properties, chosen.design))
        else:
            self.sentence.setText(
                tr("Building the design…") if roster.is_awaited else tr("There is no design yet.")
            )
        self.notice.say("" if chosen is None else " ".join(warnings(chosen.properties)), "warning")
        table = comparison_table(roster.entries, roster.suggested_index)
        if table.rows != self.table.table.rows:
            self.table.show_table(table, fit_rows=_VISIBLE_ROWS)
        self.table.setVisible(chosen is not None)
        self.remove_button.setEnabled(roster.chosen_index > 0)
        has_costs = any(factor.hard_to_change for factor in roster.study.factors)
        for key, (label, field) in self.stakes.items():
            if field.value() != getattr(roster.study.design, key):
                field.set_value(getattr(roster.study.design, key))
            for widget in (label, field):
                widget.setVisible(has_costs or key == "effect_size")
        self._mark_chosen()
        self.tabs.redraw()

    def _mark_chosen(self) -> None:
        keys = {ItemKey(self.roster.chosen_index)}
        self.table.set_selection(keys)
        self.tabs.overview.plot.set_selection(keys)

    def _follow_selection(self) -> None:
        """The arrow keys choose a design just as a click does."""
        if isinstance(key := self.table.selected_key, ItemKey):
            self.roster.choose(key.index)
        else:
            self._mark_chosen()
