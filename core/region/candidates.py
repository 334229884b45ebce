"""The candidate set: the points that a search chooses from and that variances are taken over."""

import math
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.messages import InputError, Message, msg, msgn
from factorwise.core.model.observations import run_model
from factorwise.core.model.potential import potential_terms
from factorwise.core.region.grids import distinct, tidy
from factorwise.core.region.landmarks import landmarks
from factorwise.core.region.part import Part
from factorwise.core.region.region import Region
from factorwise.core.region.rounding import precisions, settable, to_precision
from factorwise.core.region.sampling import sample_part
from factorwise.core.region.support import unsupported_columns
from factorwise.core.study.expressions import names_in
from factorwise.core.study.study import Study
from factorwise.core.study.terms import Term
from factorwise.core.worksheet.rows import points_from_rows

MOST_CANDIDATES = 100_000
# Levels of a factor inside a function, when one or two, three, or more factors are.
_FUNCTION_LEVELS = {1: 21, 2: 21, 3: 11}
_FEWEST_FUNCTION_LEVELS = 7
# Proportions typed as 0.333 miss the total by this share of it.
_TYPED_TOTAL = 0.005


@dataclass(frozen=True, eq=False)
class CandidateSet:
    """`points` is a seeded sample unless `is_complete`. The whole set has at least `count` points."""

    points: Points
    is_complete: bool
    count: int
    description: Message
    notes: tuple[Message, ...] = ()


def _all_terms(study: Study) -> set[Term]:
    return {*potential_terms(study), *(term for model in run_model(study).models for term in model.terms)}


def candidate_levels(study: Study) -> tuple[Floats, ...]:
    """Each factor's grid levels: one more than its highest power, and more inside a function."""
    terms = _all_terms(study)
    curved = {name for term in terms for function, _ in term.functions for name in names_in(function)}
    powers = dict.fromkeys(study.factor_names, 1)
    mixture = {study.factors[index].name for index in study.mixture_indices}
    for term in terms:
        blend = sum(power for name, power in term.powers if name in mixture) + (term.difference is not None)
        for name, power in term.powers:
            powers[name] = max(powers[name], blend if name in mixture else power)
    levels = []
    for factor in study.factors:
        count = powers[factor.name] + 1
        if factor.name in curved:
            count = max(count, _FUNCTION_LEVELS.get(len(curved), _FEWEST_FUNCTION_LEVELS))
        if factor.discrete_settings or not factor.is_designed:
            levels.append(np.array(factor.discrete_settings or [np.nan]))
            continue
        alone = Study(factors=(factor,), mixture_total=study.mixture_total)
        ends = to_precision(np.array(study.range_of(factor))[:, None], alone)[:, 0]
        levels.append(
            np.unique(to_precision(tidy(np.linspace(ends[0], ends[1], count)[:, None], alone), alone))
        )
    return tuple(levels)


def candidate_set(region: Region, most: int = MOST_CANDIDATES) -> CandidateSet:
    """The study's own list if it has one, and else the grid or the landmarks of a constrained region."""
    if region.study.design.candidates is not None:
        return _own_list(region)
    levels = candidate_levels(region.study)
    found = [
        landmarks(part, [levels[at] for at in part.columns])
        if part.conditions
        else (levels[part.columns[0]][:, None], True)
        for part in region.parts
    ]
    lists = [points for points, _ in found]
    if region.is_box:
        kind = msg("the grid of the factors' levels")
    elif region.has_other_constraints:
        kind = msg("the allowed grid and the boundary of the region")
    else:
        kind = msg("the corners, edges and centres of the region")
    lists = lists if region.is_box else _supporting(region, lists)
    count, points = math.prod(map(len, lists)), region.crossed(lists, most)
    if count <= most and all(is_complete for _, is_complete in found):
        return CandidateSet(points, True, count, msg("{count} points: {kind}", count=count, kind=kind))
    description = msg("a sample of {count} points from {kind}", count=len(points), kind=kind)
    return CandidateSet(points, False, count, description)


def _supporting(region: Region, lists: list[Points]) -> list[Points]:
    """Add points from inside the region if the landmarks alone cannot support the model."""
    model = run_model(region.study)

    def missing(lists: list[Points]) -> int:
        if not all(map(len, lists)):
            return model.parameters + 1
        return len(unsupported_columns(model, region.crossed(lists, 2_000 + 5 * model.parameters)))

    def filled(part: Part, points: Points) -> Points:
        inside = sample_part(part, 50 + 2 * model.parameters, np.random.default_rng(0))
        return distinct(np.vstack([points, settable(part, inside)]), part.study)

    if not (before := missing(lists)):
        return lists
    more = [
        filled(part, each) if part.conditions else each
        for part, each in zip(region.parts, lists, strict=True)
    ]
    return more if missing(more) < before else lists


def keeps_constraints(region: Region, typed: Points) -> Flags:
    """For points that a user has given, whose mixtures may miss the total a little."""
    return np.equal(np.minimum(region.violation(typed), region.violation(_at_total(region.study, typed))), 0)


def _at_total(study: Study, typed: Points) -> Points:
    points = typed.copy()
    if mixture := list(study.mixture_indices):
        shares = points[:, mixture].sum(axis=1, keepdims=True) / study.mixture_total
        points[:, mixture] /= np.where(np.abs(shares - 1) <= _TYPED_TOTAL, shares, 1.0)
    return points


def _own_list(region: Region) -> CandidateSet:
    study = region.study
    try:
        offered = points_from_rows(study, study.design.candidates or ())
    except InputError as error:
        message = msg("The candidates cannot be used. {cause}", cause=error.message)
        raise InputError(message, ("design", "candidates")) from None
    allowed = keeps_constraints(region, offered)
    if not allowed.any():
        message = msg("No candidate keeps the constraints. Add some that do, or use the default candidates.")
        raise InputError(message, ("design", "candidates"))
    kept = offered[allowed]
    points = distinct(region.rounded(_at_total(study, kept)) if precisions(study).any() else kept, study)
    note = msgn(
        "{count} candidate breaks a constraint or the mixture total and is not used.",
        "{count} candidates break a constraint or the mixture total and are not used.",
        int((~allowed).sum()),
    )
    description = msg("{count} points: {kind}", count=len(points), kind=msg("your own list"))
    return CandidateSet(points, True, len(points), description, () if allowed.all() else (note,))
