"""What the classical families share: the factors they can take, and the step from coded to real settings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.region.candidates import candidate_levels
from factorwise.core.region.grids import tidy
from factorwise.core.region.rounding import to_precision
from factorwise.core.study.expressions import names_in
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms


class BrokenPromiseError(RuntimeError):
    """A design lacks a property that its name promises: a fault of the program, not of the input."""


def verify(holds: object, promise: str) -> None:
    if not holds:
        raise BrokenPromiseError(f"The design failed its check for {promise}.")


def verify_orthogonal(coded: Floats) -> None:
    columns = np.column_stack([np.ones(len(coded)), coded])
    products = columns.T @ columns
    verify(np.allclose(products, np.diag(products.diagonal())), "orthogonality")


def designed_factors(study: Study) -> tuple[Factor, ...]:
    return tuple(factor for factor in study.factors if factor.is_designed)


def refuse_factors(study: Study, is_unfit: Callable[[Factor], bool], why: Callable[[str], Message]) -> None:
    if factor := next(filter(is_unfit, designed_factors(study)), None):
        raise InputError(why(factor.name), ("design", "type"))


def require_no_mixture(study: Study) -> None:
    if study.mixture_indices:
        message = msg(
            "This design cannot keep a mixture's total. Choose a mixture design or an optimal design."
        )
        raise InputError(message, ("design", "type"))


def require_two_levels(study: Study) -> None:
    require_no_mixture(study)
    refuse_factors(
        study,
        lambda factor: len(factor.labels) > 2,
        lambda name: msg(
            "{name} has more than two levels. Choose a full factorial or an optimal design.", name=name
        ),
    )


def has_middle(factor: Factor) -> bool:
    if factor.labels or not (levels := factor.discrete_settings):
        return factor.highest_power > 1
    return bool(np.isclose((np.array(levels) - levels[0]) / (levels[-1] - levels[0]), 0.5, 0, 1e-9).any())


def require_middles(study: Study) -> None:
    """Every numeric factor of more than two settings must have one halfway."""
    require_no_mixture(study)
    refuse_factors(
        study,
        lambda factor: factor.highest_power > 1 and not has_middle(factor),
        lambda name: msg(
            "{name} has no level halfway between its ends. Add one, or choose an optimal design.", name=name
        ),
    )


def check_size(runs: int) -> None:
    if runs > MAX_DESIGNED_RUNS:
        message = msg(
            "This design would have more than {limit} runs, which is the limit. Choose a smaller design.",
            limit=MAX_DESIGNED_RUNS,
        )
        raise InputError(message, ("design", "type"))


def settable_ends(study: Study) -> Points:
    """The least and the greatest setting of each factor at its precision, as two points."""
    ends = to_precision(np.array(study.bounds), study)
    ends[:, [factor.type == "uncontrolled" for factor in study.factors]] = np.nan
    return ends


def decoded(coded: Floats, study: Study, factors: Sequence[Factor] | None = None) -> Points:
    """Points from a column per factor (by default the designed ones) in which -1 is low and 1 is high."""
    low, high = settable_ends(study)
    points = np.tile(low, (len(coded), 1))
    for factor, column in zip(designed_factors(study) if factors is None else factors, coded.T, strict=True):
        at = study.factor_index(factor.name)
        points[:, at] = low[at] * (1 - column) / 2 + high[at] * (1 + column) / 2
        if levels := factor.discrete_settings:
            points[:, at] = np.take(levels, np.abs(points[:, at, None] - np.array(levels)).argmin(axis=1))
    return tidy(points, study)


def factorial_levels(study: Study) -> list[Floats]:
    """Every level of a factor that has a list; of others, one more than the model has curves in them."""
    levels = list(candidate_levels(replace(study, model=replace(study.model, potential=()))))
    terms = study_terms(study).terms
    ends = settable_ends(study)
    for at, factor in enumerate(study.factors):
        functions = {part for term in terms for part in term.functions if factor.name in names_in(part[0])}
        if functions and factor.type == "quantitative":
            power = max(dict(term.powers).get(factor.name, 0) for term in terms)
            count = min(power + len(functions), factor.highest_power) + 1
            levels[at] = np.linspace(ends[0, at], ends[1, at], int(count))
    return levels


def at_all_levels(points: Points, levels: dict[int, Floats]) -> Points:
    """The points, repeated for every combination of the levels of some other factors."""
    check_size(len(points) * math.prod(map(len, levels.values())))
    for column, each in levels.items():
        settings = np.repeat(each, len(points))
        points = np.tile(points, (len(each), 1))
        points[:, column] = settings
    return points
