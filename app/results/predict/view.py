"""The Predict view: what the fitted models say at settings that the user moves by hand."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.predict.sections import report_results
from factorwise.app.results.predict.sliders import Sliders
from factorwise.app.results.predict.tables import prediction_sentence, warnings_at
from factorwise.app.results.predict.tabs import ContourTab, ProfilerTab, Shown, SurfaceTab, Tab, TableTab
from factorwise.app.results.view import ResponseChoice, ResultView
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, chain_focus, column, form, row, scrolling
from factorwise.app.widgets.text import Label, Notice, set_role
from factorwise.core.arrays import Floats
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import plane_axes
from factorwise.core.prediction.settings import moved, named_settings
from factorwise.core.project.project import Project

# The settings are stored once the hand has rested this long, so that a drag is one step to undo.
_REST_MILLISECONDS = 600


class PredictView(ResultView):
    help_page = "predict"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.experiment: Experiment | None = None
        self.held: Floats = np.empty(0)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._store_held)
        self.response, self.sliders, self.tabs = ResponseChoice(), Sliders(), QTabWidget()
        self.sentence, self.warning, self.notes = Label(role="finding"), Label(role="hint"), Notice()
        self.contour, self.surface = ContourTab(document), SurfaceTab(document)
        self.profiler, self.table = ProfilerTab(), TableTab(document)
        self._lay_out()
        self.response.chosen.connect(lambda _: self._draw())
        self.sliders.moved.connect(self._move)
        self.tabs.currentChanged.connect(lambda _: self._draw())
        self.share_selection(self.contour.plot, self.surface.plot)
        document.loaded.connect(self._start_over)

    def refresh(self, project: Project) -> None:
        """What is chosen in this view changes no fit, so nothing is fitted again for it."""
        known = self.experiment
        if known is not None and known.study.optimization.held != project.study.optimization.held:
            self._rest.stop()
        if known is not None and known.is_current(project.study, project.worksheet):
            self.present(replace(known, study=project.study))
        else:
            self._start_over()
            super().refresh(project)

    def request(self, project: Project) -> Callable[[], object]:
        return partial(report_results, project)

    def present(self, result: Experiment) -> None:
        # The worker's worksheet is a copy, by which the next edit could not be told from this one.
        self.experiment = result = replace(result, worksheet=self.document.project.worksheet)
        study = result.study
        if not self._rest.isActive():
            self.held = result.held_point(study.optimization.held)
        self.response.set_options((name, study.response(name).title) for name in result.fits)
        self.notes.say("\n".join(map(tr, result.notes)), "info")
        self.sliders.offer(result)
        chain_focus([self.response, *self.sliders.controls])
        has_plane = bool(plane_axes(result, ()))
        self.tabs.blockSignals(True)
        for tab in (self.surface, self.contour):
            self.tabs.setTabVisible(self.tabs.indexOf(tab), has_plane)
        self.tabs.blockSignals(False)
        self._draw()

    def commit_pending(self) -> None:
        self.sliders.commit()
        self.table.editor.commit()
        if self._rest.isActive():
            self._store_held()

    def _lay_out(self) -> None:
        self.tabs.setAccessibleName(tr("Predictions"))
        titles = (tr("Contours"), tr("Surface"), tr("Profiler"), tr("Table"))
        for tab, title in zip((self.contour, self.surface, self.profiler, self.table), titles, strict=True):
            tab.setContentsMargins(0, 8, 0, 0)
            tab.wants_point.connect(self._hold)
            self.tabs.addTab(tab, title)
        self.response.setMaximumWidth(170)
        side = scrolling(
            column(
                form((tr("Response"), self.response)),
                Label(tr("Current settings"), "heading"),
                self.sliders,
                button(tr("Back to the centre"), self._centre),
                self.warning,
                STRETCH,
                spacing=10,
                margin=2,
            )
        )
        side.setFixedWidth(256)
        self.arrange(column(), column(self.sentence, self.notes, (row((self.tabs, 1), side, spacing=14), 1)))

    def _start_over(self) -> None:
        self._rest.stop()
        self.experiment = None

    def _move(self, factor: int, setting: float) -> None:
        if self.experiment is not None:
            self._hold(moved(self.experiment.study, self.held[None], factor, setting)[0])

    def _centre(self) -> None:
        if self.experiment is not None:
            self._hold(self.experiment.centre)

    def _hold(self, point: Floats) -> None:
        if self.experiment is not None:
            self.held = point
            self._rest.start()
            self._draw()

    def _store_held(self) -> None:
        self._rest.stop()
        if self.experiment is not None:
            held = named_settings(self.experiment.study, self.held)
            edit_keys(self.document, tr("Change the current settings"), "optimization", held=held)

    def _draw(self) -> None:
        experiment, tab = self.experiment, self.tabs.currentWidget()
        if experiment is not None and isinstance(tab, Tab):
            self.sliders.show_point(self.held)
            self.sentence.setText(prediction_sentence(experiment, self.response.value(), self.held))
            self.warning.setText(warnings_at(experiment, self.held[None])[0])
            set_role(self.warning, "warning" if self.warning.text() else "hint")
            tab.show_state(Shown(experiment, self.response.value(), self.held))
