"""The menu that brings another design into a comparison."""

from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.results.design.entries import (
    fitting_families,
    near_best_entry,
    near_best_name,
    table_entry,
)
from factorwise.app.results.design.roster import Order, Roster
from factorwise.app.results.design.variants import resized_study
from factorwise.app.widgets.text import literal
from factorwise.core.designs.near_best import runners_up
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import Message
from factorwise.core.study.study import Study


class AddDesignButton(QPushButton):
    def __init__(self, roster: Roster) -> None:
        super().__init__(tr("Add a design"))
        self._roster = roster
        self._families: list[tuple[Message, Study]] = []
        self._listed_for: Study | None = None
        self._job = Job(self)
        self._job.finished.connect(self._list)
        self._job.refused.connect(lambda: self._list([]))
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._prepare)
        self.setMenu(self._menu)
        self.setAutoDefault(False)

    def _prepare(self) -> None:
        study = self._roster.study
        if study != self._listed_for:
            self._listed_for = study
            self._job.start(partial(fitting_families, study))
            self._families = []
        self._list(self._families)

    def _list(self, families: list[tuple[Message, Study]]) -> None:
        self._families, roster, menu = families, self._roster, self._menu
        menu.clear()
        menu.addAction(tr("Another run count…"), self._ask_for_runs)
        menu.addAction(tr("From a table…"), self._import)
        origin = roster.entries[0].origin if roster.entries and roster.entries[0].design is None else None
        if origin is not None:
            menu.addAction(tr("The design as it was made"), partial(roster.build, origin.study))
        menu.addSeparator()
        self._list_near_best()
        menu.addSeparator()
        if self._job.is_running:
            menu.addAction(tr("Calculating…")).setEnabled(False)
        for name, study in families:
            menu.addAction(literal(tr(name)), partial(roster.build, study))

    def _list_near_best(self) -> None:
        """Those of the chosen design, or else of the first that has any."""
        roster = self._roster
        designs = (entry.design for entry in (roster.chosen, *roster.entries) if entry and entry.design)
        if best := next(filter(runners_up, designs), None):
            for index in range(len(runners_up(best))):
                order = Order(partial(near_best_entry, roster.study, best, index))
                self._menu.addAction(tr(near_best_name(index)), partial(roster.order, order))

    def _ask_for_runs(self) -> None:
        roster, chosen = self._roster, self._roster.chosen
        study = roster.study if chosen is None or chosen.design is None else chosen.design.study
        now = study.design.runs or (chosen.properties.runs if chosen else 1)
        label = tr("Runs, without centre points:")
        count, is_accepted = QInputDialog.getInt(self, tr("Add a design"), label, now, 1, MAX_DESIGNED_RUNS)
        if is_accepted:
            roster.build(resized_study(study, count))

    def _import(self) -> None:
        from factorwise.app.files.import_dialog import import_worksheet

        study = self._roster.study
        sheet = import_worksheet(self, study)
        if sheet is not None:
            self._roster.order(Order(partial(table_entry, study, sheet.runs(sheet.included))))
