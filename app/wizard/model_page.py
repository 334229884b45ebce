"""The step on which the model's terms are clicked in and out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from PySide6.QtWidgets import QLineEdit

from factorwise.app.language import tr
from factorwise.app.titles import MODEL_TYPES
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, Folding, column, row, scrolling
from factorwise.app.widgets.spelling import read_formulas
from factorwise.app.widgets.text import Notice, set_role
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.model_side import ModelSide
from factorwise.app.wizard.sized_page import SizedPage
from factorwise.app.wizard.sizing import Sizing
from factorwise.app.wizard.term_chips import ChipRow
from factorwise.app.wizard.term_states import (
    ROW_TITLES,
    State,
    TermRow,
    implied_terms,
    term_rows,
    term_states,
    with_states,
)
from factorwise.core.messages import InputError
from factorwise.core.study.model_settings import ModelSettings, ModelType
from factorwise.core.study.term_sets import closure_gaps, study_terms
from factorwise.core.study.terms import Term, parse_terms

_HIGHER_ROWS = ("triples", "cubes")
_FEWEST_TO_FILTER = 40


class ModelPage(SizedPage):
    step_name = "model"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._states: dict[Term, State] = {}
        self._rows: dict[str, TermRow] = {}
        self._states_of = lru_cache(2)(lambda model: term_states(replace(draft.study, model=model)))
        self.types = {
            kind: button(tr(title), partial(self._choose_type, kind)) for kind, title in MODEL_TYPES.items()
        }
        self.filter = QLineEdit(placeholderText=tr("Show terms with…"))
        self.rows = {key: ChipRow(tr(title)) for key, title in ROW_TITLES.items()}
        self.higher = Folding(tr("Terms of third degree"), column(*(self.rows[key] for key in _HIGHER_ROWS)))
        self.typed = QLineEdit(placeholderText=tr("Other terms, such as A^4, log(A), A*B/C"))
        self.add_button = button(tr("Add"), self._add_typed)
        self.problem = Notice()
        self.side = ModelSide(draft, self.verdict)
        self.add_form(self.side.form)
        self._arrange()
        self._connect()

    def enter(self) -> None:
        self._rows = {}
        self._states_of.cache_clear()
        if self.draft.study.design.type == "product":
            self.side.closure.setChecked(True)
        super().enter()

    def obstacle(self) -> str:
        if self.typed.text().strip():
            advice = tr("Press Add to put the typed terms into the model, or clear the field.")
            return self.problem.text() or advice
        return super().obstacle()

    def point_at_obstacle(self) -> None:
        super().point_at_obstacle()
        if self.typed.text().strip():
            self.typed.setFocus()

    def show_draft(self) -> None:
        study = self.draft.study
        try:
            self._states = self._states_of(study.model)
        except InputError:  # the trial says what is wrong
            self._states = {}
        listed = {term for each in self._rows.values() for term in each.terms}
        if not self._rows or not listed.issuperset(self._states):
            typed = self._rows["other"].terms if self._rows else ()
            self._rows = term_rows(study, dict.fromkeys([*typed, *self._states]))
        for kind, each in self.types.items():
            each.setChecked(study.model.terms is None and kind == study.model.type)
        self.types["special-cubic"].setVisible(
            len(study.mixture_indices) > 2 or study.model.type == "special-cubic"
        )
        self.filter.setVisible(len(self._rows["pairs"].terms) >= _FEWEST_TO_FILTER)
        self.higher.setVisible(any(self._rows[key] != TermRow(()) for key in _HIGHER_ROWS))
        if any(term.degree == 3 and not term.functions for term in self._states):
            self.higher.button.setChecked(True)
        self._show_rows()
        self.side.follow(
            offers_potential=self._offers_potential,
            gaps=self._gaps(),
            implied=implied_terms(study, self._states),
        )

    def show_sizing(self, sizing: Sizing) -> Mapping[str, str]:
        self.side.show_sizing(sizing)
        return {}

    @property
    def _offers_potential(self) -> bool:
        """Only the search for an optimal design heeds potential terms."""
        study = self.draft.study
        return bool(study.model.potential) or (
            study.design.type == "optimal" and self.draft.present_runs != "keep"
        )

    def _arrange(self) -> None:
        for each in self.types.values():
            each.setCheckable(True)
        self.typed.setAccessibleName(tr("Other terms"))
        self.filter.setAccessibleName(self.filter.placeholderText())
        self.filter.setClearButtonEnabled(True)
        self.filter.setFixedWidth(170)
        lower = (each for key, each in self.rows.items() if key not in _HIGHER_ROWS)
        left = column(
            row(*self.types.values(), STRETCH, self.filter, spacing=6),
            (scrolling(column(*lower, self.higher, STRETCH, spacing=10)), 1),
            self.problem,
            row((self.typed, 1), self.add_button),
        )
        self.setLayout(row((left, 1), self.side, spacing=20))

    def _connect(self) -> None:
        for each in self.rows.values():
            each.chips.pressed_term.connect(self._cycle)
            each.switched.connect(self._switch)
        self.filter.textChanged.connect(self._show_rows)
        self.higher.button.toggled.connect(self._show_rows)
        self.typed.textEdited.connect(self._read_typed)
        self.typed.returnPressed.connect(self._add_typed)
        self.side.closure.clicked.connect(self.show_draft)
        self.side.wants_mending.connect(self._mend)
        self.side.wants_automatic.connect(self._set_automatic)

    def _show_rows(self) -> None:
        wanted = self.filter.text().strip().casefold() if self.filter.isVisibleTo(self) else ""
        for key, terms in self._rows.items():
            if key not in _HIGHER_ROWS or self.higher.button.isChecked():
                self.rows[key].show_row(
                    terms, self._states, wanted=wanted, offers_potential=self._offers_potential
                )

    def _gaps(self) -> tuple[Term, ...]:
        study = self.draft.study
        matters = study.design.type == "product" or self.side.closure.isChecked()
        if not matters or not self._states or study.mixture_indices:
            return ()
        return closure_gaps(study_terms(study).terms)

    def _store(self, model: ModelSettings) -> bool:
        """A change that the model cannot take is explained, and not made."""
        try:
            self._states_of(model)
        except InputError as error:
            self.problem.say(tr(error.message))
            self.show_draft()
            return False
        self.problem.say("")
        self.draft.decided.add("model")
        self.draft.edit(replace(self.draft.study, model=model))
        return True

    def _choose_type(self, kind: ModelType) -> None:
        self.types[kind].setChecked(True)
        self._store(replace(self.draft.study.model, type=kind, terms=None))

    def _cycle(self, term: Term) -> None:
        following: dict[State, State] = {
            "in": "potential" if self._offers_potential else "out",
            "potential": "out",
            "out": "in",
        }
        self._switch([term], following[self._states.get(term, "out")])

    def _switch(self, terms: Sequence[Term], state: State) -> bool:
        changes, keeps_closure = dict.fromkeys(terms, state), self.side.closure.isChecked()
        return self._store(with_states(self.draft.study, self._states, changes, keeps_closure=keeps_closure))

    def _mend(self) -> None:
        self._store(with_states(self.draft.study, self._states, {}, keeps_closure=True))

    def _set_automatic(self, is_automatic: bool) -> None:
        self._store(replace(self.draft.study.model, potential="auto" if is_automatic else ()))

    def _read_typed(self) -> tuple[Term, ...]:
        study = self.draft.study
        terms: tuple[Term, ...] = ()
        try:
            terms = parse_terms(read_formulas(self.typed.text(), study.factor_names), study)
            self.problem.say("")
        except InputError as error:
            self.problem.say(tr(error.message))
        set_role(self.typed, "invalid" if self.problem.text() else "")
        self.state_changed.emit()
        return terms

    def _add_typed(self) -> None:
        if (terms := self._read_typed()) and self._switch(terms, "in"):
            self.typed.clear()
            self.state_changed.emit()
