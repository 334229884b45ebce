"""The Optimise view: goals and locks at the side; the best settings, and how sure they are, in tabs."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QBoxLayout, QTabWidget, QWidget

from factorwise.app.document import Document
from factorwise.app.findings import ItemKey, Key, Section
from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.optimise.factor_editor import FactorEditor
from factorwise.app.results.optimise.figures import PANELS_PER_ROW
from factorwise.app.results.optimise.findings import confirmation_section, robustness_section
from factorwise.app.results.optimise.goal_editor import GoalEditor
from factorwise.app.results.optimise.sections import best_section, space_section, sweet_section
from factorwise.app.results.predict.axes_choice import AxesChoice
from factorwise.app.results.view import ResultView
from factorwise.app.widgets import dialogs
from factorwise.app.widgets.fields import Choice, NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, chain_focus, column, form, panel, row, scrolling
from factorwise.app.widgets.section_view import SectionView
from factorwise.core.arrays import Floats
from factorwise.core.designs.augment import add_confirmation_runs
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.decision import Assurance, Decision, assure, decide
from factorwise.core.prediction.settings import named_settings
from factorwise.core.project.project import Project

_BEST, _SWEET, _SPACE, _ROBUST, _CONFIRM = range(5)
_TITLES = msg("Best settings"), msg("Sweet spot"), msg("Design space"), msg("Robustness"), msg("Confirmation")


def _is_field(widget: QWidget) -> bool:
    return isinstance(widget, Choice | NumberEdit)


class OptimiseView(ResultView):
    help_page = "optimise"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.decision: Decision | None = None
        self.assurance: Assurance | None = None
        self._chosen = 0
        self._chosen_point: list[float] = []
        self._is_new = True
        self.risk_job = Job(self)
        self.risk_job.finished.connect(self._assured)
        self.risk_job.refused.connect(lambda error: self._assured(Assurance(error.message, ())))
        self.goals, self.factors, self.tabs = GoalEditor(document), FactorEditor(document), QTabWidget()
        self.pages = [SectionView() for _ in _TITLES]
        self.axes = AxesChoice(document)
        self.risk = NumberEdit(minimum=0.001, maximum=99)
        self.count = NumberEdit(3, whole=True, minimum=1, maximum=100)
        self.add_button = button(tr("Add confirmation runs"), self._add_runs, primary=True)
        self.show_button = button(tr("Show in Predict"), self._show_in_predict)
        self._lay_out()
        self.risk.committed.connect(self._accept_risk)
        self.pages[_BEST].picked.connect(self._choose)
        self.tabs.currentChanged.connect(lambda _: self._draw())
        document.loaded.connect(self._start_over)

    def request(self, project: Project) -> Callable[[], object]:
        self.risk_job.cancel()
        self.decision = self.assurance = None
        self._actions.setEnabled(False)
        self.goals.follow(project.study)
        self.factors.follow(project.study)
        editors = (self.goals, self.factors)
        fields = [each for editor in editors for each in editor.findChildren(QWidget) if _is_field(each)]
        chain_focus([self.risk, *fields, self.risk])
        self.risk.set_value(float(f"{100 * project.study.optimization.acceptable_risk:.12g}"))
        return partial(decide, project.study, project.worksheet)

    def present(self, result: Decision) -> None:
        self.decision = result
        solutions = () if isinstance(result.optimum, Message) else result.optimum.solutions
        points = [each.point.tolist() for each in solutions]
        self._chosen = points.index(self._chosen_point) if self._chosen_point in points else 0
        is_robustness = result.experiment.study.objective == "robustness"
        self.tabs.setTabVisible(_ROBUST, is_robustness)
        if self._is_new:
            self._is_new = False
            self.tabs.setCurrentIndex(_ROBUST if is_robustness else _BEST)
        self._draw()

    def commit_pending(self) -> None:
        for field in self.findChildren(NumberEdit):
            if field.hasFocus():
                field.commit()

    def _lay_out(self) -> None:
        self.tabs.setAccessibleName(tr("Results"))
        for page, title in zip(self.pages, _TITLES, strict=True):
            self.tabs.addTab(page, tr(title))
        for field in (self.risk, self.count):
            field.setFixedWidth(56)
        risk = form((tr("Acceptable risk (%)"), self.risk))
        side = scrolling(column(self.goals, self.factors, risk, STRETCH, spacing=18, margin=2))
        runs = form((tr("Confirmation runs"), self.count))
        self._actions = panel(column(runs, self.add_button, self.show_button, margin=2))
        for part in (side, self._actions):
            part.setFixedWidth(312)
        self.arrange(column((side, 1), self._actions), column((self.tabs, 1), row(self.axes, STRETCH)))
        if isinstance(layout := self.layout(), QBoxLayout):
            layout.setDirection(QBoxLayout.Direction.LeftToRight)

    def _start_over(self) -> None:
        self.risk_job.cancel()
        self.decision, self.assurance, self._is_new = None, None, True
        self._chosen_point = []

    def _assured(self, assurance: Assurance) -> None:
        self.assurance = assurance
        self._draw()

    def _choose(self, key: Key) -> None:
        if isinstance(key, ItemKey):
            self._chosen = key.index
            self._chosen_point = [] if (point := self._point()) is None else point.tolist()
            self._draw()

    def _draw(self) -> None:
        if (decision := self.decision) is None:
            return
        tab = self.tabs.currentIndex()
        page = self.pages[tab]
        page.show_section(self._section(decision, tab))
        if tab == _BEST and not isinstance(decision.optimum, Message):
            page.set_selection([ItemKey(self._chosen)])
            rows = math.ceil(len(decision.optimum.goals) / PANELS_PER_ROW)
            page.plots[0].surface.setMinimumHeight(40 + 170 * rows)
        elif tab == _SPACE and page.plots:
            page.plots[0].surface.setMinimumHeight(380)
        self.axes.setVisible(bool(self.axes.follow(decision.experiment)) and tab in (_SWEET, _SPACE))
        self._actions.setEnabled(self._point() is not None)

    def _section(self, decision: Decision, tab: int) -> Section:
        if tab in (_BEST, _SWEET):
            return (best_section if tab == _BEST else sweet_section)(decision, self._chosen)
        if tab == _CONFIRM:
            return confirmation_section(decision.experiment, decision.confirmation)
        if self.assurance is None:
            if not self.risk_job.is_running:
                self.risk_job.start(partial(assure, decision))
            return Section("", tr("Calculating…"))
        if tab == _SPACE:
            return space_section(decision, self.assurance)
        return robustness_section(decision.experiment, self.assurance.verdicts)

    def _point(self) -> Floats | None:
        """The settings that the open tab is about."""
        if self.decision is None:
            return None
        if self.tabs.currentIndex() in (_SPACE, _ROBUST):
            space = None if self.assurance is None else self.assurance.space
            return None if space is None or isinstance(space, Message) else space.set_point
        optimum = self.decision.optimum
        return None if isinstance(optimum, Message) else optimum.solutions[self._chosen].point

    def _accept_risk(self, percent: float) -> None:
        edit_keys(
            self.document, tr("Change the acceptable risk"), "optimization", acceptable_risk=percent / 100
        )

    def _show_in_predict(self) -> None:
        if (point := self._point()) is not None:
            self.wants_view.emit("predict")
            held = named_settings(self.document.project.study, point)
            edit_keys(self.document, tr("Change the current settings"), "optimization", held=held)

    def _add_runs(self) -> None:
        self.count.commit()
        if (point := self._point()) is None or self.count.problem:
            return
        project = self.document.project
        try:
            worksheet = add_confirmation_runs(project.study, project.worksheet, point, self.count.value())
        except InputError as error:
            dialogs.show_error(self, error)
            return
        self.document.edit_worksheet(tr("Add confirmation runs"), worksheet)
        self.tabs.setCurrentIndex(_CONFIRM)
