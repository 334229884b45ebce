"""Which terms a response is fitted with: those that the study lists, or those that selection keeps."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from factorwise.core.analysis.aliases import Alias, find_aliases
from factorwise.core.analysis.sample import gather_sample
from factorwise.core.analysis.screening import definitive_screening
from factorwise.core.analysis.selection import Selector, Step, backward, forward, stepwise
from factorwise.core.analysis.strata import stratify
from factorwise.core.analysis.system import build_system
from factorwise.core.arrays import Points
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.model import Model, fit_model
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import INTERCEPT, Term, monomial, parse_terms
from factorwise.core.worksheet.worksheet import Worksheet

_PROCEDURES: dict[str, Callable[[Selector], None]] = {
    "forward": forward,
    "backward": backward,
    "stepwise": stepwise,
    "definitive-screening": definitive_screening,
}


@dataclass(frozen=True)
class ModelChoice:
    """`aliases` are the terms that backward selection could not start with."""

    terms: tuple[Term, ...]
    steps: tuple[Step, ...] = ()
    notes: tuple[Message, ...] = ()
    aliases: tuple[Alias, ...] = ()


def blending_terms(study: Study) -> tuple[Term, ...]:
    """A mixture's linear terms. Together they are its intercept, so none is tested against zero."""
    return tuple(monomial([study.factors[index].name]) for index in study.mixture_indices)


def model_of(study: Study, response: Response, terms: Iterable[Term], points: Points) -> Model:
    """These terms, scaled as the study says for the runs at `points`."""
    chosen = tuple(terms)
    return fit_model(study, with_fit_terms(response, chosen), points).with_terms(chosen)


def with_fit_terms(response: Response, terms: Iterable[Term]) -> Response:
    return replace(response, fit_terms=tuple(term.text for term in terms if term != INTERCEPT))


def choose_terms(study: Study, worksheet: Worksheet, response: Response) -> ModelChoice:
    listed = study_terms(study, response, fitted=True)
    method = study.analysis.selection
    protected = () if method == "none" else parse_terms(study.analysis.protected, study)
    terms = [*listed.terms, *protected]
    if method == "definitive-screening":
        terms += _second_order_terms(study, terms)
    unread = _unread_factors(study, worksheet, terms)
    notes = (
        *listed.notes,
        *(msg("{name} has too few readings, so its terms are left out.", name=n) for n in unread),
    )
    terms = [term for term in dict.fromkeys(terms) if set(unread).isdisjoint(term.factors)]
    if method == "none":
        return ModelChoice(tuple(terms), notes=notes)
    sample = gather_sample(study, worksheet, response, terms)
    system = build_system(model_of(study, response, terms, sample.points), sample)
    strata = stratify(system, sample.group, shorten=True)
    fixed = {INTERCEPT, *blending_terms(study), *protected}.intersection(terms)
    selector = Selector(system, strata, study.analysis, fixed)
    aliases: tuple[Alias, ...] = ()
    if method == "backward":
        kept = system.estimable(terms, strata.x)
        lost = [term for term in terms if not np.isin(system.columns([term]), kept).any()]
        aliases = find_aliases(strata.x, system.labels, kept, system.columns(lost))
        selector.candidates = tuple(term for term in terms if term not in lost)
    _PROCEDURES[method](selector)
    if not selector.chosen:
        message = msg("Selection kept no term, and the model has no intercept. Protect a term.")
        raise InputError(message, ("analysis", "protected"))
    chosen = tuple(term for term in terms if term in selector.chosen)
    return ModelChoice(chosen, tuple(selector.steps), (*notes, *selector.notes), aliases)


def _unread_factors(study: Study, worksheet: Worksheet, terms: Iterable[Term]) -> list[str]:
    used = {name for term in terms for name in term.factors}
    is_unread = np.isfinite(worksheet.settings[worksheet.included]).sum(axis=0) < 2
    return [
        factor.name
        for factor, lacks in zip(study.factors, is_unread, strict=True)
        if lacks and factor.type == "uncontrolled" and factor.name in used
    ]


def _second_order_terms(study: Study, terms: Iterable[Term]) -> list[Term]:
    """Interactions, then squares, of the set factors whose main effects are among the terms."""
    mains = set(terms)
    factors = [
        f for f in study.factors if f.is_designed and f.type != "mixture" and monomial([f.name]) in mains
    ]
    pairs = sorted(combinations_with_replacement(factors, 2), key=lambda pair: pair[0] is pair[1])
    return [monomial([a.name, b.name]) for a, b in pairs if a is not b or a.highest_power > 1]
