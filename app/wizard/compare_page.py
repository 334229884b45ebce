"""The Compare page: builds the asked design, then its neighbours, and lets the user choose."""

from functools import partial

from factorwise.app.language import tr
from factorwise.app.results.design.comparison import Comparison
from factorwise.app.results.design.entries import Entry, design_entry
from factorwise.app.results.design.roster import Order
from factorwise.app.results.design.variants import harder_study, neighbour_studies, rounded_study
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import column
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.page import Page


class ComparePage(Page):
    help_page = "comparing-designs"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.search_button = button(
            tr("Keep searching"),
            self._keep_searching,
            tip=tr("Search longer for a better design of this size."),
        )
        self.build_button = button(tr("Build the design"), self._build)
        self.comparison = Comparison(self.search_button, self.build_button)
        self.comparison.staked.connect(self._stake)
        self.roster = self.comparison.roster
        self.roster.changed.connect(self._follow)
        self.roster.refused.connect(self.refused)
        self.roster.received.connect(self._round_if_weighted)
        self.setLayout(column(self.comparison))

    def enter(self) -> None:
        study = self.draft.study
        if self.roster.entries and self.roster.suits(study):
            self.roster.restake(study)
            self._build_neighbours()
        else:
            self._build()

    def leave(self) -> None:
        self.roster.cancel()

    @property
    def is_busy(self) -> bool:
        return self.roster.is_awaited

    def obstacle(self) -> str:
        chosen = self.roster.chosen
        if chosen is None:
            return tr("There is no design yet. Build one, or go back and change the settings.")
        if chosen.design is None:
            return tr("An imported table is only for comparison. Choose another design in the table.")
        if chosen.design.weights is not None:
            return tr(
                "This design gives shares, not runs. Choose Add a design, then Another run "
                "count, to round it."
            )
        return ""

    def _build(self) -> None:
        study, kept = self.draft.study, self.draft.design
        self.roster.reset(study)
        if kept is None:
            self.roster.build(study)
        else:
            self.roster.order(Order(partial(design_entry, study, kept)))
        self._build_neighbours()

    def _build_neighbours(self) -> None:
        built = [entry.design for entry in self.roster.entries if entry.design is not None]
        for neighbour in neighbour_studies(self.draft.study, built):
            self.roster.build(neighbour, is_extra=True)

    def _keep_searching(self) -> None:
        chosen = self.roster.chosen
        if chosen is not None and chosen.design is not None and (harder := harder_study(chosen.design)):
            self.roster.build(harder, improves=chosen)

    def _round_if_weighted(self, entry: Entry) -> None:
        design = entry.design
        if design is not None and design.weights is not None and not design.study.design.rounded:
            self.roster.build(rounded_study(design))

    def _stake(self, key: str, value: float) -> None:
        self.draft.edit_design(**{key: value})
        self.roster.restake(self.draft.study)

    def _follow(self) -> None:
        chosen = self.roster.chosen
        design = None if chosen is None else chosen.design
        if chosen is not None:
            self.draft.design = None if self.obstacle() else design
        self.search_button.setVisible(design is not None and design.study.design.type == "optimal")
        self.search_button.setEnabled(
            design is not None and not self.is_busy and harder_study(design) is not None
        )
        self.build_button.setVisible(chosen is None and not self.is_busy)
        self.state_changed.emit()
