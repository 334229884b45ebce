"""The pages of the tabs that show one design."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from factorwise.app.findings import Section
from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.plots.view import PlotView
from factorwise.app.results.design.entries import Entry
from factorwise.app.results.design.points import runs_figure, runs_table
from factorwise.app.results.region_plot import RegionPicture, axis_names, region_picture
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.section_view import SectionView
from factorwise.app.widgets.text import Label
from factorwise.core.study.study import Study

# What a sentence, a caption and the top of the next table take beside the plots.
_ROOM_BESIDE_PLOTS = 125
_LOWEST_PLOT = 260


class SectionPane(SectionView):
    """A section whose plots are as high as the pane allows."""

    def show_section(self, section: Section) -> None:
        super().show_section(section)
        self._fit_plots()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_plots()

    def _fit_plots(self) -> None:
        for plot in self.plots:
            plot.surface.setMinimumHeight(max(self.height() - _ROOM_BESIDE_PLOTS, _LOWEST_PLOT))


class PointsPane(QWidget):
    """The runs in the region, over two factors of the user's choice, and as a table."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Study, Entry] | None = None
        self._job = Job(self)
        self._job.finished.connect(self._draw)
        self.axes = (Choice(name=tr("First factor")), Choice(name=tr("Second factor")))
        self.plot, self.table = PlotView(), ResultTable()
        for choice in self.axes:
            choice.chosen.connect(partial(self._turn, choice))
        self.plot.picked.connect(self.picked)
        self.table.picked.connect(self.picked)
        controls = row(Label(tr("Factors shown"), wrap=False), *self.axes, STRETCH)
        self.setLayout(row((self.plot, 1), (column(controls, self.table), 1)))
        self.setContentsMargins(0, 6, 0, 0)

    def show_runs(self, study: Study, entry: Entry) -> None:
        names = axis_names(study)
        is_first = self._shown is None or axis_names(self._shown[0]) != names
        self._shown = study, entry
        for choice in self.axes:
            choice.set_options((name, name) for name in names)
            choice.setEnabled(len(names) > 1)
        self.table.show_table(runs_table(study, entry))
        chosen = None if is_first else [choice.value() for choice in self.axes]
        self._job.start(partial(region_picture, study, chosen, entry.assessment.runs.points))

    def _turn(self, changed: Choice, name: str) -> None:
        """Two axes cannot show one factor, so the other makes way."""
        other = self.axes[changed is self.axes[0]]
        if self._shown is not None:
            if other.value() == name:
                other.set_value(next(each for each in axis_names(self._shown[0]) if each != name))
            self.show_runs(*self._shown)

    def _draw(self, picture: RegionPicture) -> None:
        for choice, name in zip(self.axes, picture.names, strict=False):
            choice.set_value(name)
        if self._shown is not None:
            self.plot.show_figure(runs_figure(picture, self._shown[1]))
