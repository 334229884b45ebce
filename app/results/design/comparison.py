"""The chosen design in a sentence, over its tabs: the body of the Compare page and of the Design view."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from factorwise.app.language import tr
from factorwise.app.results.design.adding import AddDesignButton
from factorwise.app.results.design.overview import entry_title
from factorwise.app.results.design.roster import Roster
from factorwise.app.results.design.summary import verdict, warnings
from factorwise.app.results.design.tabs import DesignTabs
from factorwise.app.widgets.fields import Choice, NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, column, form, label_for, panel, row
from factorwise.app.widgets.progress import JobProgress
from factorwise.app.widgets.text import Label, Notice, tooltip

_LARGEST_STAKE = 1e12


class Comparison(QWidget):
    """`staked` carries the edited key of `[design]`, the effect size or a cost, and its value."""

    staked = Signal(str, float)

    def __init__(self, *own_buttons: QWidget) -> None:
        super().__init__()
        self.roster = roster = Roster(self)
        self.sentence, self.notice = Label(role="finding"), Notice()
        self.choice = Choice(name=tr("The chosen design"))
        self.choice.setMaximumWidth(280)
        self.add_button = AddDesignButton(roster)
        self.remove_button = button(tr("Remove"), roster.remove_chosen)
        self.progress = JobProgress(roster.job, can_keep=True)
        self.progress.cancel_button.setText(tr("Cancel the search"))
        self.stakes = {
            "effect_size": self._stake_field("effect_size", 1 / _LARGEST_STAKE),
            "run_cost": self._stake_field("run_cost", 0),
            "change_cost": self._stake_field("change_cost", 0),
        }
        costs = {"run_cost": tr("Cost per run"), "change_cost": tr("Cost per hard change")}
        self._costs = panel(form(*((title, self.stakes[key]) for key, title in costs.items())))
        self.tabs = DesignTabs(roster, self._costs)
        size = label_for(tr("Effect size (σ)"), self.stakes["effect_size"])
        meaning = tr(
            "The smallest coefficient worth finding, in standard deviations of the noise. "
            "From a factor's low to its high, the response changes by twice this."
        )
        for widget in (size, self.stakes["effect_size"]):
            widget.setToolTip(tooltip(meaning))
        buttons = (self.choice, self.add_button, self.remove_button, *own_buttons)
        controls = row(*buttons, STRETCH, size, self.stakes["effect_size"], spacing=6)
        # What comes and goes stands last, so that the table does not move under the pointer.
        self.setLayout(column(self.sentence, controls, (self.tabs, 1), self.notice, self.progress, spacing=6))
        self.choice.chosen.connect(roster.choose)
        self.progress.keep_button.clicked.connect(roster.finish_early)
        self.progress.cancel_button.clicked.connect(roster.cancel)
        roster.changed.connect(self._redraw)

    def commit_pending(self) -> None:
        for field in self.stakes.values():
            field.commit()

    def _stake_field(self, key: str, minimum: float) -> NumberEdit:
        field = NumberEdit(getattr(self.roster.study.design, key), minimum=minimum, maximum=_LARGEST_STAKE)
        field.setFixedWidth(72)
        field.committed.connect(lambda value: self.staked.emit(key, value))
        return field

    def _redraw(self) -> None:
        roster, chosen = self.roster, self.roster.chosen
        if chosen is not None:
            self.sentence.setText(verdict(chosen.properties, chosen.design))
        elif roster.is_awaited:
            self.sentence.setText(tr("Building the design…"))
        else:
            self.sentence.setText(tr("There is no design yet."))
        self.notice.say("" if chosen is None else " ".join(warnings(chosen.properties)), "warning")
        by_size = sorted(enumerate(roster.entries), key=lambda each: each[1].properties.runs)
        self.choice.set_options((index, entry_title(entry)) for index, entry in by_size)
        self.choice.set_value(roster.chosen_index)
        self.choice.setVisible(len(roster.entries) > 1)
        self.remove_button.setVisible(len(roster.entries) > 1)
        self.remove_button.setEnabled(roster.chosen_index > 0)
        for key, field in self.stakes.items():
            if field.value() != getattr(roster.study.design, key):
                field.set_value(getattr(roster.study.design, key))
        self._costs.setVisible(any(entry.properties.hard_changes for entry in roster.entries))
        self.tabs.redraw()
