"""The Fit view: a response's model, its terms, and the guided path by which it is judged."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton

from factorwise.app.document import Document
from factorwise.app.findings import Key, RunKey, TermKey
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.results.fit.quality import QualityPanel
from factorwise.app.results.fit.settings import FitSettings
from factorwise.app.results.fit.step_tabs import StepTabs
from factorwise.app.results.fit.term_list import TermList
from factorwise.app.results.fit.work import FitResult, fit_for_view
from factorwise.app.results.view import ResultView
from factorwise.app.titles import MODEL_TYPES
from factorwise.app.widgets.layouts import column, panel, row
from factorwise.app.widgets.text import Notice
from factorwise.core.analysis.editing import check_new_term, toggle_term
from factorwise.core.analysis.model_choice import blending_terms, with_fit_terms
from factorwise.core.messages import InputError
from factorwise.core.project.project import Project
from factorwise.core.study.model_settings import ModelType
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms, terms_of_type
from factorwise.core.study.terms import Term, parse_term, parse_terms

_SIDE_WIDTH = 260
_MOST_MENU_RUNS = 25


class FitView(ResultView):
    help_page = "fit"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.result: FitResult | None = None
        self.start_menu, self.excluded_menu = QMenu(self), QMenu(self)
        start, self.excluded = QPushButton(tr("Start from model")), QPushButton()
        start.setMenu(self.start_menu)
        self.excluded.setMenu(self.excluded_menu)
        self.start_menu.addAction(tr("As designed"), partial(self._start_from, None))
        for kind, title in MODEL_TYPES.items():
            self.start_menu.addAction(tr(title), partial(self._start_from, kind))
        self.settings = FitSettings(self.excluded, start)
        self.problem, self.quality = Notice(), QualityPanel()
        self.terms, self.steps = TermList(), StepTabs()
        side = panel(column(self.quality, (self.terms, 1)))
        side.setFixedWidth(_SIDE_WIDTH)
        self.arrange(column(self.settings, self.problem), row(side, (self.steps, 1), spacing=14))
        self._connect()

    def request(self, project: Project) -> Callable[[], object]:
        self.problem.say("")
        self._list_excluded(project)
        self.settings.setEnabled(bool(project.study.responses))
        return partial(fit_for_view, project, self.settings.follow(project).name)

    def present(self, result: FitResult) -> None:
        self.result, study = result, result.analysis.study
        settings = study.analysis
        protected = None if settings.selection == "none" else parse_terms(settings.protected, study)
        self.quality.show_analysis(result.analysis)
        self.terms.show_options(result.options, protected, settings.alpha)
        self.steps.show_result(result)

    def commit_pending(self) -> None:
        self.settings.commit_pending()

    @property
    def _study(self) -> Study:
        return self.document.project.study

    @property
    def _response(self) -> Response:
        return self._study.response(self.settings.response.value())

    def _connect(self) -> None:
        self.share_selection(*self.steps.pages.values())
        self.document.loaded.connect(self.quality.forget)
        self.settings.response.chosen.connect(self.invalidate)
        self.settings.analysis_edited.connect(self._edit_analysis)
        self.settings.response_edited.connect(self._edit_transform)
        self.terms.toggled.connect(self._toggle)
        self.terms.protection_toggled.connect(self._protect)
        self.terms.typed.connect(self._add_typed)
        self.steps.struck.connect(self._strike)
        self.steps.remedied.connect(self._apply)
        for page in self.steps.pages.values():
            page.picked.connect(self._offer_exclusion)

    def _try(self, edit: Callable[[], object]) -> None:
        try:
            edit()
        except InputError as error:
            self.invalidate()
            self.problem.say(tr(error.message))

    def _edit_analysis(self, keys: dict[str, Any]) -> None:
        self._try(lambda: edit_keys(self.document, tr("Change the fit's settings"), "analysis", **keys))

    def _edit_transform(self, keys: dict[str, Any]) -> None:
        self._try(
            lambda: self.document.edit_response(tr("Change the transform"), replace(self._response, **keys))
        )

    def _start_from(self, kind: ModelType | None) -> None:
        def edit() -> None:
            response = replace(self._response, fit_terms=None)
            if kind is not None:
                response = with_fit_terms(response, terms_of_type(self._study, kind).terms)
            self.document.edit_response(tr("Change the model"), response)

        self._try(edit)

    def _toggle(self, term: Term) -> None:
        def edit() -> None:
            selected = self.result.selected if self.result else {}
            study = toggle_term(self._study, self._response.name, term, selected)
            self.document.edit_study(tr("Change the model"), study)

        self._try(edit)

    def _protect(self, term: Term) -> None:
        terms = parse_terms(self._study.analysis.protected, self._study)
        changed = [other for other in terms if other != term] if term in terms else [*terms, term]
        self._edit_analysis({"protected": tuple(each.text for each in changed)})

    def _add_typed(self, text: str) -> None:
        """Under automatic selection a typed term becomes a candidate, and otherwise part of the model."""
        study, response = self._study, self._response
        try:
            term = parse_term(text, study)
            check_new_term(study, self.document.project.worksheet, response, term)
        except InputError as error:
            self.terms.problem.say(tr(error.message))
            return
        self.terms.entry.clear()
        if study.analysis.selection == "none":
            self._toggle(term)
        else:
            wider = with_fit_terms(response, [*study_terms(study, response, fitted=True).terms, term])
            self._try(lambda: self.document.edit_response(tr("Change the model"), wider))

    def _strike(self, key: Key) -> None:
        if isinstance(key, RunKey):
            self._apply(key.exp_no)
        elif isinstance(key, TermKey) and self.result is not None:
            term = next(term for term in self.result.analysis.fit.model.terms if term.label == key.label)
            if term in blending_terms(self._study):
                self.problem.say(tr("A mixture model needs the linear term of every component."), "info")
            else:
                self._apply(term)

    def _apply(self, remedy: Response | Term | int) -> None:
        if isinstance(remedy, Response):
            self._edit_transform({"transform": remedy.transform, "power": remedy.power})
        elif isinstance(remedy, int):
            self._include([remedy], False)
            self.problem.say(tr("Run {run} is now excluded, for every response.", run=remedy), "info")
        # A second click before the new fit arrives must not put the term back.
        elif remedy in study_terms(self._study, self._response, fitted=True).terms or (
            self._study.analysis.selection != "none"
        ):
            self._toggle(remedy)

    def _offer_exclusion(self, key: Key) -> None:
        if isinstance(key, RunKey):
            self.steps.offer(key.exp_no)

    def _include(self, runs: list[int], included: bool) -> None:
        worksheet = self.document.project.worksheet
        flags = np.where(np.isin(worksheet.exp_no, runs), included, worksheet.included)
        if (flags != worksheet.included).any():
            description = tr("Include runs") if included else tr("Exclude runs")
            self.document.edit_worksheet(description, replace(worksheet, included=flags))

    def _list_excluded(self, project: Project) -> None:
        runs = project.worksheet.exp_no[~project.worksheet.included].tolist()
        self.excluded.setVisible(bool(runs))
        self.excluded.setText(tr("Excluded: {count}", count=len(runs)))
        for action in self.excluded_menu.actions():
            self.excluded_menu.removeAction(action)
            action.deleteLater()
        for run in runs[:_MOST_MENU_RUNS]:
            self.excluded_menu.addAction(
                tr("Include run {run}", run=run), partial(self._include, [run], True)
            )
        if len(runs) > 1:
            self.excluded_menu.addAction(tr("Include all"), partial(self._include, runs, True))
