"""Removes what a change of factors has left without meaning, so that no later page is a dead end."""

from collections.abc import Callable, Collection
from dataclasses import replace

from factorwise.core.messages import InputError
from factorwise.core.study.parser import tokens_of
from factorwise.core.study.study import Study
from factorwise.core.study.terms import parse_term

SLOPED_TYPES = ("quantitative", "multilevel", "uncontrolled")
_Texts = tuple[str, ...]


def without_mentions(study: Study, names: Collection[str]) -> Study:
    """The study without terms and settings that mention these columns.

    Constraints and formulas stay, to be shown as faulty: only the user can say what should become of them.
    """
    if not names:
        return study

    def stays(text: str) -> bool:
        words = (token.value for token in tokens_of(text) if token.kind in ("word", "name"))
        return text not in names and not any(word in names for word in words)

    design = study.design
    inclusions, candidates = (
        tuple({key: cell for key, cell in row.items() if key not in names} for row in rows or ())
        for rows in (design.inclusions, design.candidates)
    )
    design = replace(
        design,
        inclusions=inclusions,
        candidates=design.candidates and candidates,
        generators=tuple(filter(stays, design.generators)),
    )
    return _filtered(replace(study, design=design), stays, lambda name, _: name not in names)


def fitted_to_factors(study: Study) -> tuple[Study, _Texts]:
    """The study without the terms and settings that its sound factors cannot support, and a list of them."""
    dropped: dict[str, None] = {}
    types = {factor.name: factor.type for factor in study.factors}

    def is_term(text: str) -> bool:
        try:
            parse_term(text, study)
        except InputError:
            dropped[text] = None
        return text not in dropped

    def serves(name: str, wanted: _Texts) -> bool:
        return name in types and (not wanted or types[name] in wanted)

    if not any(factor.hard_to_change for factor in study.factors):
        study = replace(study, design=replace(study.design, whole_plots=None))
    return _filtered(study, is_term, serves), tuple(dropped)


def _filtered(study: Study, is_term: Callable[[str], bool], serves: Callable[[str, _Texts], bool]) -> Study:
    """`serves` says whether a factor can still play a part that needs one of some types, or any."""

    def terms(texts: _Texts | None) -> _Texts | None:
        """A list that loses its last term gives way to the study's type of model."""
        return texts and (tuple(filter(is_term, texts)) or None)

    model, balance = study.model, study.design.balance
    responses = tuple(
        replace(
            response,
            terms=terms(response.terms),
            fit_terms=terms(response.fit_terms),
            derivatives={
                name: sigma for name, sigma in response.derivatives.items() if serves(name, SLOPED_TYPES)
            },
        )
        for response in study.responses
    )
    locked = {name: value for name, value in study.optimization.locked.items() if serves(name, ())}
    return replace(
        study,
        responses=responses,
        model=replace(
            model,
            terms=terms(model.terms),
            potential="auto" if model.potential == "auto" else terms(model.potential) or (),
        ),
        design=replace(
            study.design, balance=balance if balance and serves(balance, ("qualitative",)) else None
        ),
        analysis=replace(study.analysis, protected=terms(study.analysis.protected) or ()),
        optimization=replace(study.optimization, locked=locked),
    )
