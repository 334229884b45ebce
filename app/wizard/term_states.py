"""The terms that the Model page offers, and what a click on them does to the model."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, permutations
from typing import Literal

from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.potential import potential_terms
from factorwise.core.study.model_settings import ModelSettings, ModelType
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import closure_needs, study_terms, terms_of_type
from factorwise.core.study.terms import INTERCEPT, Term, monomial

State = Literal["in", "potential", "out"]
States = Mapping[Term, State]

ROW_TITLES: dict[str, Message] = {
    "main": msg("Main effects"),
    "pairs": msg("Interactions of two factors"),
    "squares": msg("Curvature (squares)"),
    "other": msg("Other terms"),
    "triples": msg("Interactions of three factors"),
    "cubes": msg("Cubic terms"),
}
# Every pair of the most factors that a study can have fits in a row. A longer row lists only terms in use.
_LONGEST_ROW = 5_000
_TYPES_BY_DEGREE: dict[int, tuple[ModelType, ...]] = {
    1: ("linear",),
    2: ("interaction", "quadratic"),
    3: ("special-cubic", "cubic"),
}


@dataclass(frozen=True)
class TermRow:
    terms: tuple[Term, ...]
    is_complete: bool = True


def term_states(study: Study) -> dict[Term, State]:
    """The terms that are in the model or potential. The intercept is not among them."""
    states: dict[Term, State] = dict.fromkeys(study_terms(study, fitted=True).terms, "in")
    states.pop(INTERCEPT, None)
    return states | dict.fromkeys(potential_terms(study), "potential")


def implied_terms(study: Study, states: States) -> tuple[Term, ...]:
    """The process factors' main effects that their products with all components of a mixture stand for."""
    names = study.factor_names
    return tuple(
        monomial([name])
        for at, name in enumerate(names)
        if study.mixture_indices
        and at not in study.mixture_indices
        and all(
            states.get(monomial(names[each] for each in sorted((at, part)))) == "in"
            for part in study.mixture_indices
        )
    )


def term_rows(study: Study, known: Iterable[Term]) -> dict[str, TermRow]:
    """The rows by their keys in ROW_TITLES. Those of the `known` terms that no row has go under "other"."""
    rows = {}
    for key, terms in _possible(study).items():
        listed = tuple(islice(terms, _LONGEST_ROW + 1))
        rows[key] = TermRow(listed) if len(listed) <= _LONGEST_ROW else TermRow((), is_complete=False)
    placed = {term for row in rows.values() for term in row.terms}
    return rows | {"other": TermRow(tuple(term for term in known if term not in placed))}


def _possible(study: Study) -> dict[str, Iterator[Term]]:
    factors = [factor for factor in study.factors if factor.type != "constant"]
    names = [factor.name for factor in factors]
    blend = [factor.name for factor in factors if factor.type == "mixture"]
    highest = {factor.name: factor.highest_power for factor in factors if factor.type != "mixture"}
    squared = [name for name, power in highest.items() if power >= 2]
    return {
        "main": map(monomial, combinations(names, 1)),
        "pairs": map(monomial, combinations(names, 2)),
        "squares": (monomial([name] * 2) for name in squared),
        "triples": map(monomial, combinations(names, 3)),
        "cubes": chain(
            (replace(monomial(pair), difference=pair) for pair in combinations(blend, 2)),
            (monomial([name] * 3) for name in squared if highest[name] >= 3),
            (
                monomial(sorted([first, first, second], key=names.index))
                for first, second in permutations(highest, 2)
                if highest[first] >= 2
            ),
        ),
    }


def with_states(study: Study, before: States, changes: States, *, keeps_closure: bool) -> ModelSettings:
    """The model with some terms in other states than `before`.

    Under Dette and Röder's closure rule a term brings in what it needs, and takes out what needs it.
    """
    states = {**before, **changes}
    intercept = study.model.intercept
    if keeps_closure:
        dropped = {term for term, state in changes.items() if state != "in"}
        for term in [term for term, state in states.items() if state == "in"]:
            needs = set(closure_needs(term))
            if needs & dropped:
                states[term] = "out"
            else:
                intercept = intercept or INTERCEPT in needs
                states |= dict.fromkeys((need for need in closure_needs(term) if need != INTERCEPT), "in")

    def having(table: States, wanted: State) -> list[Term]:
        terms = (term for term, state in table.items() if state == wanted)
        return sorted(terms, key=lambda term: _order(term, study))

    model = replace(study.model, intercept=intercept)
    if having(states, "in") != having(before, "in"):
        model = _with_terms(study, model, having(states, "in"))
    stays_automatic = model.potential == "auto" and "potential" not in (
        *changes.values(),
        *(before.get(term) for term, state in changes.items() if state == "out"),
    )
    if stays_automatic:
        return model
    return replace(model, potential=tuple(each.text for each in having(states, "potential")))


def _order(term: Term, study: Study) -> tuple[object, ...]:
    names = study.factor_names
    return not term.is_monomial, term.degree, -len(term.factors), [names.index(name) for name in term.factors]


def _with_terms(study: Study, model: ModelSettings, terms: list[Term]) -> ModelSettings:
    """Terms that make up a type are stated as that type, which a factor added later will join."""
    for kind in _TYPES_BY_DEGREE.get(max((term.degree for term in terms), default=0), ()):
        with suppress(InputError):
            if set(terms_of_type(study, kind).terms) == set(terms):
                return replace(model, type=kind, terms=None)
    return replace(model, terms=tuple(term.text for term in terms))
