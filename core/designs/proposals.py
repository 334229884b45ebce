"""A ready study for each family: the model, size and centre points that suit the objective."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from factorwise.core.designs.build import build_design
from factorwise.core.designs.groups import group_count, hard_columns
from factorwise.core.designs.layout import check_size, designed_factors, has_middle, require_two_levels
from factorwise.core.designs.product import marginals
from factorwise.core.designs.run_counts import WISE_RESIDUAL_DF, least_runs, suggested_runs
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import run_model
from factorwise.core.study.design_settings import DesignSettings, DesignType
from factorwise.core.study.model_settings import ModelType
from factorwise.core.study.study import Study

_CENTRE_POINTS = 3
_MOST_FOR_INTERACTIONS = 5
_SPAN = 2
_MOST_FOR_SPAN = 60
_CARRIED = ("seed", "blocks", "variance_ratio", "effect_size", "run_cost", "change_cost")
_CARRIED_TO_SEARCH = ("candidates", "inclusions", "balance", "whole_plots", "effort")

# A model type and the family's keys. A family's first attempt that can be built is proposed.
_Attempt = tuple[ModelType, dict[str, Any]]


def _usual(study: Study, factors: int) -> list[_Attempt]:
    if study.objective == "optimization":
        return [("quadratic", {})]
    with_interactions = study.objective == "screening" and not study.mixture_indices
    if with_interactions and factors <= _MOST_FOR_INTERACTIONS:
        return [("interaction", {}), ("linear", {})]
    return [("linear", {})]


def _require_two_level_screening(study: Study, factors: int) -> None:
    require_two_levels(study)
    if factors < 3:
        raise InputError(msg("With so few factors, the full factorial is as small."))
    is_curved = study.objective == "optimization" and study.model.terms is None
    if is_curved and any(map(has_middle, designed_factors(study))):
        raise InputError(msg("Two levels cannot show which factors bend the response, as an optimum needs."))


def _plackett_burman(study: Study, factors: int) -> list[_Attempt]:
    _require_two_level_screening(study, factors)
    return [("linear", {})]


def _fraction(study: Study, factors: int) -> list[_Attempt]:
    _require_two_level_screening(study, factors)
    if study.model.terms is not None or study.objective == "optimization":
        return [("quadratic", {"resolution": resolution}) for resolution in (3, 4, 5)]
    attempts: list[_Attempt] = [("interaction", {"resolution": 5})] if factors == 5 else []
    attempts += [("linear", {"resolution": 4})] if factors > 3 else []
    return [*(attempts if study.objective == "screening" else []), ("linear", {"resolution": 3})]


def _composite(study: Study, factors: int) -> list[_Attempt]:
    full: _Attempt = ("quadratic", {})
    return [("quadratic", {"resolution": 5}), full] if factors > 4 else [full]


def _product(study: Study, factors: int) -> list[_Attempt]:
    model = _usual(study, factors)[0][0]
    points = math.prod(len(marginal.support) for marginal in marginals(_with_model(study, model)))
    check_size(points)
    return [(model, {"runs": points})]


_ATTEMPTS: dict[DesignType, Callable[[Study, int], list[_Attempt]]] = {
    "fractional-factorial": _fraction,
    "plackett-burman": _plackett_burman,
    "central-composite": _composite,
    "box-behnken": lambda *_: [("quadratic", {})],
    "definitive-screening": lambda *_: [("linear", {"extra_runs": 4})],
    "product": _product,
}


def _with_model(study: Study, model: ModelType) -> Study:
    """Terms that the user has listed stand."""
    return study if study.model.terms is not None else replace(study, model=replace(study.model, type=model))


def _attempted(study: Study, design_type: DesignType, attempt: _Attempt, carried: tuple[str, ...]) -> Study:
    keys = {key: getattr(study.design, key) for key in carried} | attempt[1]
    return replace(_with_model(study, attempt[0]), design=DesignSettings(type=design_type, **keys))


def _with_keys(study: Study, **keys: Any) -> Study:
    return replace(study, design=replace(study.design, **keys))


def _usual_centres(study: Study) -> int:
    """Centre points show curvature and pure error, but not without a middle or in whole plots."""
    if hard_columns(study) or not any(map(has_middle, designed_factors(study))):
        return 0
    return _filling_blocks(study, _CENTRE_POINTS)


def _filling_blocks(study: Study, count: int) -> int:
    return count + -count % group_count(study.design.blocks)


def propose(study: Study, design_type: DesignType) -> tuple[Study, int]:
    """The study and its runs, centre points included. An InputError says why the family does not fit."""
    factors = len(designed_factors(study))
    if design_type == "optimal":
        return _optimal(study, _usual(study, factors)[0])
    if study.design.inclusions or study.design.candidates is not None:
        raise InputError(msg("Only an optimal design can use runs already made or a list of candidates."))
    *first, last = _ATTEMPTS.get(design_type, _usual)(study, factors)
    for attempt in first:
        try:
            return _classical(_attempted(study, design_type, attempt, _CARRIED))
        except InputError:
            continue
    return _classical(_attempted(study, design_type, last, _CARRIED))


def _optimal(study: Study, attempt: _Attempt) -> tuple[Study, int]:
    criterion = "I" if study.objective == "optimization" else "D"
    # An I-optimal design goes to the centre by itself, and a list of candidates may not hold it.
    centres = _usual_centres(study) if criterion == "D" and study.design.candidates is None else 0
    study = _attempted(study, "optimal", attempt, _CARRIED + _CARRIED_TO_SEARCH)
    study = _with_keys(study, criterion=criterion, center_points=centres or None)
    runs = suggested_runs(study)
    return _with_keys(study, runs=runs, span=_usual_span(study)), runs + centres


def _usual_span(study: Study) -> int:
    """Neighbouring run counts to compare, where they are quick to find and no rule ties the count."""
    design = study.design
    is_tied = design.balance or isinstance(design.blocks, tuple) or isinstance(design.whole_plots, tuple)
    return 0 if is_tied or run_model(study).parameters > _MOST_FOR_SPAN else _SPAN


def _classical(study: Study) -> tuple[Study, int]:
    """Build it, and add centre points or a replicate if too few degrees of freedom are left for error."""
    kind = study.design.type
    centres = _usual_centres(study)
    if kind in ("central-composite", "box-behnken"):
        centres = _filling_blocks(study, _CENTRE_POINTS)
    elif kind == "definitive-screening":
        centres = _filling_blocks(study, 1)
    elif kind in ("latin-hypercube", "product"):
        centres = 0
    study = _with_keys(study, center_points=centres or None)
    runs = len(build_design(study).runs)
    lacking = least_runs(study) + WISE_RESIDUAL_DF - runs
    if lacking <= 0:
        return study, runs
    if centres and runs - centres > 4:
        study = _with_keys(study, center_points=_filling_blocks(study, centres + lacking))
    elif runs <= 8:
        study = _with_keys(study, replicates=2, center_points=_filling_blocks(study, 2) if centres else None)
    return study, len(build_design(study).runs)
