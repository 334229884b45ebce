"""A trial of the draft, made in a worker: how large its design will be, and what is in its way."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from factorwise.core.designs.build import build_design
from factorwise.core.designs.families import check_keys
from factorwise.core.designs.groups import (
    check_whole_plots,
    group_count,
    hard_columns,
    least_whole_plots,
    suggested_whole_plots,
)
from factorwise.core.designs.layout import check_size, designed_factors
from factorwise.core.designs.run_counts import check_runs, least_runs, suggested_runs
from factorwise.core.messages import InputError, Message
from factorwise.core.model.observations import run_model
from factorwise.core.model.potential import potential_terms
from factorwise.core.region.candidates import candidate_set
from factorwise.core.region.region import build_region
from factorwise.core.study.checks import check_study
from factorwise.core.study.design_settings import Row
from factorwise.core.study.model_settings import ModelSettings
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.worksheet.rows import rows_from_points

_MOST_LISTED_CELLS = 200_000


@dataclass(frozen=True)
class Sizing:
    """`study` has the proposed runs and whole plots. A figure that a refusal left unknown is None.

    `runs` counts all runs, with centre points and replicates; a design of weights has none.
    `blames_model` says that a linear model would not be refused. `lacks_curvature` says that the
    objective is an optimum, but no term of the model bends.
    """

    study: Study
    parameters: int | None = None
    least_runs: int | None = None
    suggested_runs: int | None = None
    least_whole_plots: int | None = None
    runs: int | None = None
    residual_df: int | None = None
    notes: tuple[Message, ...] = ()
    refusal: InputError | None = None
    blames_model: bool = False
    lacks_curvature: bool = False


def with_proposals(study: Study, decided: Collection[str], /, **keys: Any) -> Study:
    """The study with those of the keys of `[design]` that the user has not `decided`."""
    free = {key: value for key, value in keys.items() if key not in decided}
    return replace(study, design=replace(study.design, **free))


def size_up(study: Study, decided: Collection[str]) -> Sizing:
    """Keys that are not `decided` get proposals. Any design but an optimal one is built, as that is quick."""
    sizing = Sizing(study)
    try:
        sizing = _needs(study, decided)
        return _with_runs(sizing, _run_count(sizing.study))
    except InputError as error:
        # A proposed size may not go with what the user has set since. The family then finds its own.
        unsized = with_proposals(study, decided, runs=None, resolution=None)
        can_retry = study.design.type != "optimal" and unsized != study
        if can_retry and not (again := size_up(unsized, decided)).refusal:
            return again
        return replace(sizing, refusal=error, blames_model=_works_if_linear(sizing.study))


def size_kept(study: Study, runs: int) -> Sizing:
    """For runs that are there already."""
    try:
        check_study(study)
        model = run_model(study)
    except InputError as error:
        return Sizing(study, refusal=error)
    parameters = model.parameters + _unset_parameters(study)
    return _with_runs(Sizing(study, parameters, notes=model.model.notes), runs)


def listed_candidates(study: Study) -> tuple[tuple[Row, ...], Message]:
    """The default candidates, or as many of them as are handy in a table, and what they are."""
    candidates = candidate_set(build_region(study), _MOST_LISTED_CELLS // len(study.factors))
    return rows_from_points(study, candidates.points), candidates.description


def _needs(study: Study, decided: Collection[str]) -> Sizing:
    is_optimal = study.design.type == "optimal"
    study = with_proposals(study, decided, runs=None, whole_plots=None) if is_optimal else study
    check_study(study)
    potential_terms(study)
    model, suggested = run_model(study), suggested_runs(study)
    if is_optimal:
        study = with_proposals(study, decided, runs=suggested)
        whole_plots = suggested_whole_plots(study) if hard_columns(study) else None
        study = with_proposals(study, decided, whole_plots=whole_plots)
    plots = least_whole_plots(study) if hard_columns(study) else None
    parameters = model.parameters + _unset_parameters(study)
    sizing = Sizing(study, parameters, least_runs(study), suggested, plots, notes=model.model.notes)
    return replace(sizing, lacks_curvature=study.objective == "optimization" and _is_flat(study))


def _is_flat(study: Study) -> bool:
    """Whether some factor could bend the response, and no term lets it. In a mixture, products bend."""
    blend = {study.factor_names[at] for at in study.mixture_indices}
    can_bend = any(factor.highest_power > 1 for factor in designed_factors(study))
    has_own_model = any(response.terms is not None for response in study.responses)
    bends = any(
        term.functions or term.degree > len(term.factors) or len(blend.intersection(term.factors)) > 1
        for term in study_terms(study).terms
    )
    return can_bend and not has_own_model and not bends


def _unset_parameters(study: Study) -> int:
    """Those of uncontrolled factors: no design plans for them, but the fit spends runs on them."""
    unset = set(study_terms(study, fitted=True).terms) - set(study_terms(study).terms)
    return run_model(study).model.with_terms(unset).parameters


def _run_count(study: Study) -> int | None:
    # The search is slow to import, and the window itself needs none of it.
    from factorwise.core.designs.optimal_checks import check_algorithm
    from factorwise.core.designs.optimal_frame import frame_of

    design = study.design
    if design.type != "optimal" or not designed_factors(study):
        built = build_design(replace(study, design=replace(design, span=0)))
        return len(built.runs) if built.weights is None else None
    check_keys(study)
    check_whole_plots(study)
    runs = design.runs or suggested_runs(study)
    if design.algorithm != "approximate":
        check_runs(study, runs)
    check_algorithm(study, frame_of(replace(study, design=replace(design, runs=runs)), None))
    if design.candidates is not None:
        candidate_set(build_region(study))
    total = (runs + (design.center_points or 0)) * design.replicates
    check_size(total)
    return total


def _with_runs(sizing: Sizing, runs: int | None) -> Sizing:
    if runs is None or sizing.parameters is None:
        return sizing
    model, design = run_model(sizing.study), sizing.study.design
    blocks = group_count(design.blocks) * design.replicates if design.blocks else 1
    residual_df = runs * len(model.observations) - sizing.parameters - (blocks - 1)
    return replace(sizing, runs=runs, residual_df=residual_df)


def _works_if_linear(study: Study) -> bool:
    responses = tuple(replace(response, terms=None) for response in study.responses)
    try:
        simple = replace(study, model=ModelSettings(), responses=responses)
        check_study(simple)
        _run_count(simple)
    except InputError:
        return False
    return True
