"""The terms that a model type, or a study, stands for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, combinations_with_replacement, islice, product

from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.study.model_settings import ModelType
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.terms import INTERCEPT, Term, monomial, parse_terms


@dataclass(frozen=True)
class TermSet:
    """A model's terms, the intercept first if it has one, and notes on what was left out."""

    terms: tuple[Term, ...]
    notes: tuple[Message, ...] = ()


def study_terms(study: Study, response: Response | None = None, *, fitted: bool = False) -> TermSet:
    """The model to design for or, with `fitted`, the one to fit.

    A design cannot set uncontrolled factors, so only a fitted model has their terms.
    """
    texts, intercept = study.model.terms, study.model.intercept
    if response is not None:
        texts = texts if response.terms is None else response.terms
        texts = response.fit_terms if fitted and response.fit_terms is not None else texts
        intercept = intercept if response.intercept is None else response.intercept
    if texts is None:
        chosen = terms_of_type(study, study.model.type)
    else:
        _check_count(len(texts))
        chosen = TermSet(parse_terms(texts, study))
    terms = _without_implied(chosen.terms, study)
    if not fitted:
        terms = designable(terms, study)
    if intercept and not study.mixture_indices:
        terms = (INTERCEPT, *terms)
    return TermSet(terms, chosen.notes)


def designable(terms: Iterable[Term], study: Study) -> tuple[Term, ...]:
    """The terms whose factors a design can set."""
    designed = {factor.name for factor in study.factors if factor.is_designed}
    return tuple(term for term in terms if designed.issuperset(term.factors))


def terms_of_type(study: Study, model_type: ModelType) -> TermSet:
    """All terms of a type, without the intercept and without powers that a factor cannot support."""
    highest = {factor.name: factor.highest_power for factor in study.factors}
    kept: list[Term] = []
    left_out: list[str] = []
    for term in _all_terms(study, model_type):
        if all(power <= highest[name] for name, power in term.powers):
            kept.append(term)
            _check_count(len(kept))
        elif len(term.powers) == 1:
            left_out.append(term.label)
    note = msg(
        "Left out, as the factor is qualitative or has too few levels: {terms}.", terms=tuple(left_out)
    )
    return TermSet(_without_implied(kept, study), (note,) if left_out else ())


def _all_terms(study: Study, model_type: ModelType) -> Iterator[Term]:
    names = [factor.name for factor in study.factors if factor.type != "constant"]
    mixture = [study.factors[i].name for i in study.mixture_indices]
    process = [name for name in names if name not in mixture]
    yield from map(monomial, combinations(names, 1))
    if model_type == "linear":
        return
    yield from map(monomial, combinations(names, 2))
    if model_type == "interaction":
        return
    yield from (monomial([name, name]) for name in process)
    if model_type == "quadratic":
        return
    yield from map(monomial, combinations(mixture or process, 3))
    if model_type == "cubic":
        yield from (replace(monomial(pair), difference=pair) for pair in combinations(mixture, 2))
        cubes = combinations_with_replacement(process, 3)
        yield from (monomial(triple) for triple in cubes if mixture or len(set(triple)) < 3)


def _without_implied(terms: Sequence[Term], study: Study) -> tuple[Term, ...]:
    """Proportions add up to one, so a process term is the sum of its products with all components."""
    mixture = {study.factors[i].name for i in study.mixture_indices}
    present = {(frozenset(term.powers), term.functions) for term in terms if term.difference is None}

    def is_implied(term: Term) -> bool:
        return mixture.isdisjoint(term.factors) and all(
            (frozenset([*term.powers, (component, 1)]), term.functions) in present for component in mixture
        )

    return tuple(term for term in terms if not (mixture and is_implied(term)))


def _check_count(count: int) -> None:
    if count > MAX_TERMS:
        raise InputError(
            msg(
                "The model has more than {limit} terms. Choose a simpler model or fewer factors.",
                limit=MAX_TERMS,
            ),
            ("model", "type"),
        )


def closure_needs(term: Term) -> Iterator[Term]:
    """The terms that Dette and Röder's rule (7) demands beside this one: each power lowered in twos."""
    if term.is_monomial:
        names = [name for name, _ in term.powers]
        lowered = product(*(range(power, -1, -2) for _, power in term.powers))
        for powers in islice(lowered, 1, MAX_TERMS):
            yield Term(tuple((name, power) for name, power in zip(names, powers, strict=True) if power))


def closure_gaps(terms: Sequence[Term]) -> tuple[Term, ...]:
    """The terms, the intercept among them, that a model lacks to keep the closure rule."""
    present = set(terms)
    needed = chain.from_iterable(map(closure_needs, terms))
    return tuple(dict.fromkeys(term for term in needed if term not in present))
