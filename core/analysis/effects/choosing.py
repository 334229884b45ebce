"""Putting effects into a response's fitted model, and taking them out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from factorwise.core.analysis.editing import selected_terms, toggle_term
from factorwise.core.analysis.effects.analysis import EffectsAnalysis, analyse_effects
from factorwise.core.analysis.effects.contrasts import Effect
from factorwise.core.analysis.model_choice import blending_terms, with_fit_terms
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model
from factorwise.core.model.scaling import study_scales
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import Term
from factorwise.core.worksheet.worksheet import Worksheet

# What automatic selection keeps, by response. It is empty while the terms are chosen by hand.
Selected = Mapping[str, tuple[Term, ...]]


def effects_and_selection(study: Study, worksheet: Worksheet, name: str) -> tuple[EffectsAnalysis, Selected]:
    return analyse_effects(study, worksheet, name), selected_terms(study, worksheet)


@dataclass(frozen=True, eq=False)
class FittedTerms:
    """The terms that the response `name` is fitted with."""

    study: Study
    name: str
    selected: Selected

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        listed = study_terms(self.study, self.study.response(self.name), fitted=True).terms
        return self.selected.get(self.name, listed)

    @cached_property
    def _by_label(self) -> dict[str, Term]:
        model = Model(self.study.factors, self.terms, study_scales(self.study))
        return {label: term for term, span in model.term_columns.items() for label in model.labels[span]}

    def standing_for(self, effect: Effect) -> list[Term]:
        """The fitted terms that this effect measures: its own, or aliases of it."""
        labels = (effect.label, *(label for _, label, _ in effect.aliases))
        return [self._by_label[label] for label in labels if label in self._by_label]

    def toggled(self, effect: Effect) -> Study:
        if effect.term is None:
            raise InputError(msg("An unused column is not a term, so it cannot be fitted."))
        if effect.term in blending_terms(self.study):
            raise InputError(msg("A mixture model needs all of its components."))
        present = self.standing_for(effect)
        return self._having(present or [effect.term], wanted=not present)

    def only_active(self, analysis: EffectsAnalysis) -> Study:
        """The active effects and, if the study keeps the hierarchy, the terms within them."""
        kept, study = blending_terms(self.study), self.study
        responses = tuple(with_fit_terms(r, kept) if r.name == self.name else r for r in study.responses)
        selected = {name: terms for name, terms in self.selected.items() if name != self.name}
        emptied = FittedTerms(replace(study, responses=responses), self.name, selected)
        return emptied._having(analysis.active_terms, wanted=True)

    def _having(self, terms: list[Term], *, wanted: bool) -> Study:
        fitted = self
        for term in terms:
            if (term in fitted.terms) != wanted:
                changed = toggle_term(fitted.study, self.name, term, fitted.selected)
                fitted = FittedTerms(changed, self.name, {})
        return fitted.study
