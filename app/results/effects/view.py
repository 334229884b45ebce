"""The Effects view: which effects are real, and a click to fit them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTabWidget

from factorwise.app.document import Document
from factorwise.app.findings import Key, TermKey
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.effects.comparison_panel import ComparisonPanel
from factorwise.app.results.effects.sections import EffectsSections
from factorwise.app.results.view import ResponseChoice, ResultView
from factorwise.app.widgets.fields import Choice, NumberEdit, button
from factorwise.app.widgets.layouts import STRETCH, column, label_for, row
from factorwise.app.widgets.section_view import SectionView
from factorwise.app.widgets.text import Label, Notice, literal
from factorwise.core.analysis.effects.analysis import (
    EffectsAnalysis,
    level_of,
    without_fit_choices,
)
from factorwise.core.analysis.effects.choosing import FittedTerms, Selected, effects_and_selection
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.project.project import Project
from factorwise.core.study.study import Study
from factorwise.core.study.terms import INTERCEPT

_TABS = (
    (msg("Overview"), EffectsSections.overview),
    (msg("Five methods"), EffectsSections.methods),
    (msg("Normal plot and Pareto chart"), EffectsSections.signs_and_sizes),
)


class EffectsView(ResultView):
    help_page = "effects"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._analysis: EffectsAnalysis | None = None
        self._selected: Selected = {}
        self._question: tuple[object, ...] = ()
        self.response = ResponseChoice()
        self.response.chosen.connect(self.invalidate)
        rates = [
            ("experiment-wise", tr("overall (experiment-wise)")),
            ("individual", tr("per effect (individual)")),
        ]
        self.error_rate = Choice(rates, tr("Error rate"))
        self.error_rate.chosen.connect(lambda rate: self._edit_level(error_rate=rate))
        self.percent = NumberEdit(minimum=0.01, maximum=50)
        self.percent.setFixedWidth(56)
        self.percent.committed.connect(lambda percent: self._edit_level(alpha=percent / 100))
        controls = row(
            *(label_for(tr("Response"), self.response), self.response),
            *(label_for(tr("Risk of a false alarm (%)"), self.percent), self.percent, self.error_rate),
            STRETCH,
            button(tr("Compare methods…"), self.compare_methods),
        )
        self.tabs, self.pages = QTabWidget(), [SectionView() for _ in _TABS]
        self.tabs.setAccessibleName(tr("Effects"))
        for (title, _), page in zip(_TABS, self.pages, strict=True):
            self.tabs.addTab(page, literal(tr(title)))
            page.picked.connect(self._toggle)
        self.tabs.currentChanged.connect(self._show_page)
        self.share_selection(*self.pages)
        self.problem, self.model_line = Notice(), Label()
        self.fit_button = button(tr("Fit the active effects"), self._fit_active, primary=True)
        self.arrange(
            controls, column((self.tabs, 1), self.problem, row((self.model_line, 1), self.fit_button))
        )

    def commit_pending(self) -> None:
        if self.percent.isModified():
            self.percent.commit()

    def refresh(self, project: Project) -> None:
        """A change to the fitted model only moves the marks."""
        if self._analysis is not None and self._question == self._question_about(project):
            self._show_page()
        else:
            super().refresh(project)

    def request(self, project: Project) -> Callable[[], object]:
        self._analysis = None
        self.error_rate.set_value(project.study.analysis.error_rate)
        self.percent.set_value(round(100 * project.study.analysis.alpha, 10))
        name = self.response.follow(project)
        self._question = self._question_about(project)
        return partial(effects_and_selection, project.study, project.worksheet, name)

    def present(self, result: tuple[EffectsAnalysis, Selected]) -> None:
        self._analysis, self._selected = result
        self._show_page()

    def compare_methods(self) -> None:
        project = self.document.project
        runs = self._analysis.runs if self._analysis else len(project.worksheet)
        dialog = QDialog(self)
        dialog.setWindowTitle(tr("Compare methods"))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        closing = row(STRETCH, button(tr("Close"), dialog.reject))
        dialog.setLayout(column((ComparisonPanel(level_of(project.study), runs), 1), closing, margin=12))
        dialog.resize(900, 660)
        dialog.open()

    def _forget(self) -> None:
        self._analysis = None
        super()._forget()

    def _question_about(self, project: Project) -> tuple[object, ...]:
        study = project.study
        is_by_hand = study.analysis.selection == "none"
        return (
            is_by_hand,
            without_fit_choices(study) if is_by_hand else study,
            project.worksheet,
            self.response.value(),
        )

    def _show_page(self) -> None:
        if self._analysis is None:
            return
        study, index = self.document.project.study, self.tabs.currentIndex()
        fitted = FittedTerms(study, self._analysis.response, self._selected)
        self.pages[index].show_section(_TABS[index][1](EffectsSections(study, self._analysis, fitted)))
        self.problem.say("")
        self.model_line.setText(_model_sentence(fitted))
        self.fit_button.setEnabled(bool(self._analysis.active_terms))

    def _edit_level(self, **keys: object) -> None:
        edit_keys(self.document, tr("Change the error rate"), "analysis", **keys)

    def _toggle(self, key: Key) -> None:
        judgements = self._analysis.judgements if self._analysis else ()
        for effect in (each for judgement in judgements for each in judgement.effects):
            if TermKey(effect.label) == key:
                self._edit_model(partial(FittedTerms.toggled, effect=effect))

    def _fit_active(self) -> None:
        if self._analysis and self._edit_model(partial(FittedTerms.only_active, analysis=self._analysis)):
            self.wants_view.emit("fit")

    def _edit_model(self, change: Callable[[FittedTerms], Study]) -> bool:
        try:
            fitted = FittedTerms(self.document.project.study, self.response.value(), self._selected)
            self.document.edit_study(tr("Change the fitted model"), change(fitted))
        except InputError as error:
            self.problem.say(tr(error.message), "warning")
            return False
        return True


def _model_sentence(fitted: FittedTerms) -> str:
    labels = [term.label for term in fitted.terms if term != INTERCEPT]
    return tr(
        "Click an effect to put it into the fitted model or take it out. In the model ({count}): {terms}",
        count=len(labels),
        terms=abridged(", ".join(labels), 130),
    )
