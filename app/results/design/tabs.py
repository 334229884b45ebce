"""The tabs that show the chosen design. Only the one in front is drawn."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabWidget, QWidget

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.design.details import details_section
from factorwise.app.results.design.entries import Entry
from factorwise.app.results.design.matrices import alias_section, correlation_section
from factorwise.app.results.design.overview import entry_title
from factorwise.app.results.design.overview_pane import OverviewPane
from factorwise.app.results.design.panes import PointsPane, SectionPane
from factorwise.app.results.design.power import power_section
from factorwise.app.results.design.roster import Roster
from factorwise.app.results.design.summary import figures_section
from factorwise.app.results.design.variance import variance_section
from factorwise.core.messages import Message, msg
from factorwise.core.study.study import Study


def _power(study: Study, chosen: Entry, others: list[Entry]) -> Section:
    named = [(entry_title(each), each.properties) for each in others]
    return power_section(chosen.properties, named, is_mixture=bool(study.mixture_indices))


def _variance(study: Study, chosen: Entry, others: list[Entry]) -> Section:
    return variance_section(
        study, chosen.assessment, [(entry_title(each), each.assessment) for each in others]
    )


_SECTIONS: dict[str, tuple[Message, Callable[[Study, Entry, list[Entry]], Section]]] = {
    "power": (msg("Power"), _power),
    "variance": (msg("Prediction variance"), _variance),
    "correlations": (msg("Correlations"), lambda _, chosen, __: correlation_section(chosen.assessment)),
    "aliases": (msg("Aliases"), lambda _, chosen, __: alias_section(chosen.properties)),
    "properties": (msg("Properties"), lambda _, chosen, __: figures_section(chosen.properties)),
    "details": (msg("Details"), lambda _, chosen, __: details_section(chosen)),
}


class DesignTabs(QTabWidget):
    def __init__(self, roster: Roster, costs: QWidget) -> None:
        super().__init__()
        self._roster = roster
        self.overview, self.points = OverviewPane(roster, costs), PointsPane()
        self.panes = {key: SectionPane() for key in _SECTIONS}
        self.setAccessibleName(tr("Designs"))
        self.addTab(self.overview, tr("Comparison"))
        self.addTab(self.points, tr("Points"))
        for key, (title, _) in _SECTIONS.items():
            self.addTab(self.panes[key], tr(title))
        self.currentChanged.connect(self.redraw)

    def redraw(self) -> None:
        roster, chosen = self._roster, self._roster.chosen
        self.tabBar().setEnabled(chosen is not None)
        if chosen is None:
            self.setCurrentWidget(self.overview)
        if chosen is None or self.currentWidget() is self.overview:
            self.overview.redraw()
        elif self.currentWidget() is self.points:
            self.points.show_runs(roster.study, chosen)
        else:
            key = next(key for key, pane in self.panes.items() if pane is self.currentWidget())
            others = [entry for entry in roster.entries if entry is not chosen]
            self.panes[key].show_section(_SECTIONS[key][1](roster.study, chosen, others))
