"""Choosing a model's terms by hand."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.model_choice import blending_terms, choose_terms, model_of, with_fit_terms
from factorwise.core.analysis.sample import gather_sample
from factorwise.core.analysis.selection import Selector
from factorwise.core.analysis.strata import stratify
from factorwise.core.analysis.system import build_system
from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, msg
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms, terms_of_type
from factorwise.core.study.terms import INTERCEPT, Term, parse_terms
from factorwise.core.worksheet.worksheet import Worksheet

_MOST_FACTORS_FOR_ALL_PAIRS = 20
# Terms outside the model are tested only while that is quick.
_MOST_CELLS = 3_000_000
_MOST_REFITS = 60


@dataclass(frozen=True)
class TermOption:
    """`p` is the term's in the model, or what it would be if the term were added; NaN without a test."""

    term: Term
    is_in: bool
    p: float
    is_aliased: bool


def selected_terms(
    study: Study, worksheet: Worksheet, known: Fit | None = None
) -> dict[str, tuple[Term, ...]]:
    """What automatic selection keeps, for each response that can be fitted. A `known` fit is not redone."""
    selected = {}
    for response in study.responses if study.analysis.selection != "none" else ():
        with suppress(InputError):
            chosen = (
                known.model
                if known and known.response == response
                else choose_terms(study, worksheet, response)
            )
            selected[response.name] = chosen.terms
    return selected


def toggle_term(study: Study, name: str, term: Term, selected: Mapping[str, tuple[Term, ...]]) -> Study:
    """Take a term out of a response's model, or put it in; with hierarchy, its dependants follow.

    Automatic selection would undo that, so it ends, and each response keeps its `selected` terms.
    """
    if study.analysis.selection != "none":
        responses = (
            with_fit_terms(r, selected[r.name]) if r.name in selected else r for r in study.responses
        )
        study = replace(study, responses=tuple(responses), analysis=replace(study.analysis, selection="none"))
    response = study.response(name)
    terms, hierarchy = study_terms(study, response, fitted=True).terms, study.analysis.hierarchy
    if term == INTERCEPT:
        changed = replace(response, intercept=term not in terms)
    elif term in terms:
        kept = (other for other in terms if other != term and not (hierarchy and other.contains(term)))
        changed = with_fit_terms(response, kept)
    else:
        added = [term, *_lower_terms(study, term)] if hierarchy else [term]
        changed = with_fit_terms(response, _in_order(study, [*terms, *added]))
    return replace(study, responses=tuple(changed if r is response else r for r in study.responses))


def check_new_term(study: Study, worksheet: Worksheet, response: Response, term: Term) -> None:
    """Refuse a term that is listed already, or that has no value in some run."""
    if term in study_terms(study, response, fitted=True).terms:
        raise InputError(msg("{term} is listed already.", term=term.label))
    points = gather_sample(study, worksheet, response, [term]).points
    model_of(study, response, [term], points).defined_matrix(points)


def term_options(analysis: Analysis) -> tuple[TermOption, ...]:
    """The model's terms, those that the study lists, and the quadratic model's."""
    study, fit = analysis.study, analysis.fit
    listed = study_terms(study, fit.response, fitted=True).terms
    original = study_terms(study, replace(fit.response, fit_terms=None), fitted=True).terms
    usual = terms_of_type(
        study, "quadratic" if len(study.factors) <= _MOST_FACTORS_FOR_ALL_PAIRS else "linear"
    )
    intercept = () if study.mixture_indices else (INTERCEPT,)
    protected = parse_terms(study.analysis.protected, study)
    terms = _in_order(study, [*intercept, *fit.model.terms, *listed, *original, *usual.terms, *protected])
    inside = {*fit.model.terms, *(listed if study.analysis.selection == "none" else ())}
    p = {each.term: each.p for each in analysis.coefficients if each.term not in blending_terms(study)}
    p |= {source.term: source.test.p for source in analysis.anova}
    entering = _entry_p(analysis, [term for term in terms if term not in inside])
    return tuple(
        TermOption(term, True, p.get(term, math.nan), term not in fit.model.term_columns)
        if term in inside
        else TermOption(term, False, *entering.get(term, (math.nan, False)))
        for term in terms
    )


def _entry_p(analysis: Analysis, terms: list[Term]) -> dict[Term, tuple[float, bool]]:
    """For each term that can be judged on the fit's runs: its p if added, and whether it is aliased."""
    study, fit, sample = analysis.study, analysis.fit, analysis.fit.sample
    model = fit.model.with_terms([*fit.model.terms, *terms])
    is_refitted = sample.group is not None or bool(sample.further)
    too_many = len(terms) > _MOST_REFITS and is_refitted
    if not terms or too_many or fit.projection is not None or len(sample) * model.parameters > _MOST_CELLS:
        return {}
    is_defined = np.isfinite(model.matrix(sample.points))
    terms = [term for term in terms if is_defined[:, model.term_columns[term]].all()]
    try:
        larger = model_of(study, fit.response, [*fit.model.terms, *terms], sample.points)
        system = build_system(larger, sample)
    except InputError:
        return {}
    settings = replace(study.analysis, hierarchy=False)
    selector = Selector(system, stratify(system, sample.group, shorten=True), settings, fit.model.terms)
    tests = selector.entry_tests(terms)
    return {term: (test.p, not test.df) for term, test in tests.items()}


def _in_order(study: Study, terms: Iterable[Term]) -> list[Term]:
    """Each once: by degree, interactions before powers, then in the order of the factors."""
    index = {name: at for at, name in enumerate(study.factor_names)}
    return sorted(
        dict.fromkeys(terms),
        key=lambda term: (
            term.degree,
            not term.is_monomial,
            -len(term.factors),
            [index[n] for n in term.factors],
        ),
    )


def _lower_terms(study: Study, term: Term) -> Iterator[Term]:
    """The term's divisors. In a mixture, those without a component are not part of Scheffé's form."""
    components = {study.factors[index].name for index in study.mixture_indices}.intersection(term.factors)
    ranges = (range(power + 1) for _, power in (*term.powers, *term.functions))
    for powers in islice(product(*ranges), 1, MAX_TERMS):
        lower = Term(
            tuple((name, k) for (name, _), k in zip(term.powers, powers, strict=False) if k),
            tuple((f, k) for (f, _), k in zip(term.functions, powers[len(term.powers) :], strict=True) if k),
        )
        if not components or not components.isdisjoint(lower.factors):
            yield lower
