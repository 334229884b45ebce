"""The tabs of the Predict view. Each shows the same held settings in its own way."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.plots.keyed_view import KeyedPlot
from factorwise.app.plots.ternary import from_triangle
from factorwise.app.plots.view import Drag, PlotView
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.predict.axes_choice import AxesChoice, PanelsChoice
from factorwise.app.results.predict.contours import contour_figure
from factorwise.app.results.predict.points_editor import PointsEditor
from factorwise.app.results.predict.profiler import factor_pages, profiler_figure
from factorwise.app.results.predict.surface import Viewpoint, surface_figure
from factorwise.app.results.predict.tables import prediction_notes, prediction_table
from factorwise.app.widgets.fields import Choice, button
from factorwise.app.widgets.layouts import STRETCH, column, row, scrolling
from factorwise.app.widgets.result_table import ResultTable
from factorwise.app.widgets.text import Label
from factorwise.core.arrays import Floats
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import Plane, nearest_setting, slider_settings
from factorwise.core.prediction.settings import moved, named_settings

_DEGREES_PER_PIXEL, _DEGREES_PER_KEY = 0.5, 5
_PROFILE_HEIGHT = 130


@dataclass(frozen=True, eq=False)
class Shown:
    experiment: Experiment
    response: str
    held: Floats


class Tab(QWidget):
    """`wants_point` asks for other held settings."""

    wants_point = Signal(object)
    shown: Shown

    def show_state(self, shown: Shown) -> None:
        self.shown = shown
        self.draw()

    def draw(self) -> None:
        raise NotImplementedError


class ContourTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.axes, self.panels, self.plot = AxesChoice(document), PanelsChoice(document), PlotView()
        self._plane: Plane | None = None
        self.plot.dragged.connect(self._drag)
        self.setLayout(column(row(self.axes, self.panels, STRETCH, spacing=20), (self.plot, 1)))

    def draw(self) -> None:
        experiment = self.shown.experiment
        axes = self.axes.follow(experiment)
        panels, plane = self.panels.follow(experiment, axes), Plane(experiment, axes, self.shown.held)
        self.panels.setVisible(not self.panels.choices[0].isHidden())
        self._plane = None if panels else plane
        self.plot.show_figure(contour_figure(plane, self.shown.response, panels, tr("Current settings")))

    def _drag(self, drag: Drag) -> None:
        if (plane := self._plane) is not None:
            spot = np.array([drag.x, drag.y])
            self.wants_point.emit(plane.nearest_point(from_triangle(spot) if plane.is_triangle else spot))


class SurfaceTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.axes, self.plot, self.viewpoint = AxesChoice(document), KeyedPlot(), Viewpoint()
        self.plot.dragged.connect(lambda drag: self._turn(drag.step.x(), drag.step.y(), _DEGREES_PER_PIXEL))
        self.plot.nudged.connect(lambda right, up: self._turn(right, up, _DEGREES_PER_KEY))
        hint = Label(tr("Turn it by dragging, or with the arrow keys."), "hint", wrap=False)
        self.setLayout(column(row(self.axes, STRETCH, hint), (self.plot, 1)))

    def draw(self) -> None:
        shown = self.shown
        plane = Plane(shown.experiment, self.axes.follow(shown.experiment), shown.held)
        self.plot.show_figure(surface_figure(plane, shown.response, self.viewpoint))

    def _turn(self, around: float, over: float, degrees: float) -> None:
        self.viewpoint = self.viewpoint.moved(around * degrees, over * degrees)
        self.draw()


class ProfilerTab(Tab):
    def __init__(self) -> None:
        super().__init__()
        self.page, self.plot = Choice(name=tr("Factors")), KeyedPlot()
        self._factors: list[int] = []
        self._active = 0
        self.page.chosen.connect(lambda _: self.draw())
        self.plot.dragged.connect(self._drag)
        self.plot.nudged.connect(self._nudge)
        self.plot.focus_changed.connect(self.draw)
        hint = Label(tr("Drag a line, or move it with ← and →. ↑ and ↓ choose the factor."), "hint")
        self.setLayout(column(row(self.page, (hint, 1)), (scrolling(column(self.plot)), 1)))

    def draw(self) -> None:
        experiment = self.shown.experiment
        pages, names = factor_pages(experiment), experiment.study.factor_names
        self.page.set_options((at, f"{names[page[0]]} … {names[page[-1]]}") for at, page in enumerate(pages))
        self.page.setVisible(len(pages) > 1)
        self._factors = pages[self.page.value()]
        self._active %= len(self._factors)
        active = self._factors[self._active] if self.plot.hasFocus() else None
        self.plot.surface.setMinimumHeight(_PROFILE_HEIGHT * len(experiment.fits))
        self.plot.show_figure(
            profiler_figure(experiment, self.shown.held, self._factors, [*experiment.fits], active)
        )

    def _drag(self, drag: Drag) -> None:
        self._active = drag.column
        self._move(nearest_setting(self.shown.experiment, self._factors[drag.column], drag.x))

    def _nudge(self, right: int, up: int) -> None:
        self._active = (self._active - up) % len(self._factors)
        factor = self._factors[self._active]
        stops, now = slider_settings(self.shown.experiment, factor), self.shown.held[factor]
        onward = stops[(stops - now) * right > 1e-9 * np.ptp(stops)][:: right or 1]
        self._move(float(onward[0]) if len(onward) else now)

    def _move(self, setting: float) -> None:
        shown = self.shown
        self.wants_point.emit(
            moved(shown.experiment.study, shown.held[None], self._factors[self._active], setting)[0]
        )


class TableTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editor, self.table = PointsEditor(document), ResultTable()
        self._title, self._notes = Label(role="heading"), Label(role="hint")
        hint = Label(tr("Type or paste settings to predict at. An empty cell stands for the centre."), "hint")
        add = button(tr("Add the current settings"), self._add)
        self.setLayout(
            column(row((hint, 1), add), (self.editor, 2), self._title, (self.table, 3), self._notes)
        )

    def draw(self) -> None:
        experiment = self.shown.experiment
        self.editor.follow(experiment.study)
        points = np.vstack([self.shown.held, experiment.listed_points(experiment.study.optimization.points)])
        table = prediction_table(experiment, points, [tr("Current"), *map(str, range(1, len(points)))])
        self._title.setText(table.title)
        self._notes.setText(" ".join(prediction_notes(experiment)))
        self.table.show_table(table)

    def _add(self) -> None:
        self.editor.commit()
        study = self._document.project.study
        points = (*study.optimization.points, named_settings(study, self.shown.held))
        edit_keys(self._document, tr("Edit the points to predict at"), "optimization", points=points)
