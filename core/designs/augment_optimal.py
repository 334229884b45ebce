"""Next runs chosen by a criterion, with the earlier runs protected (Nagtegaal 1987, 4.5)."""

import math
from dataclasses import replace

import numpy as np

from factorwise.core.designs.augment import check_count
from factorwise.core.designs.augment_request import NextRuns
from factorwise.core.designs.design import Plan
from factorwise.core.designs.optimal import optimal_plan
from factorwise.core.designs.run_counts import WISE_RESIDUAL_DF
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import Observation, RunModel, run_model
from factorwise.core.progress import Monitor
from factorwise.core.region.region import Region
from factorwise.core.region.support import unsupported_columns
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

_FEWEST_SUGGESTED = 4


def optimal_runs(region: Region, made: Runs, request: NextRuns, monitor: Monitor) -> Plan:
    study = region.study
    least = _least_runs(study, made, request.new_block)
    count = _suggested_runs(study, made, least) if request.count is None else request.count
    check_count(count)
    if count < least:
        raise InputError(
            msg("This model needs at least {least} more runs. Add runs or remove terms.", least=least)
        )
    if request.new_block and made.block is None:
        made = replace(made, block=np.zeros(len(made), np.intp))
    old = study.design
    settings = DesignSettings(
        runs=len(made) + count,
        criterion=request.criterion,
        bias_ratio=(old.bias_ratio or "auto") if request.criterion == "J" else None,
        blocks=1 if request.new_block else None,
        whole_plots=_new_plots(study, made, count, request.whole_plots),
        seed=old.seed,
        candidates=old.candidates,
        duplicates=old.duplicates,
        refine=old.refine,
        variance_ratio=old.variance_ratio,
    )
    wanted = replace(study, design=settings)
    plan = optimal_plan(wanted, replace(region, study=wanted), monitor=monitor, made=made)
    return Plan(runs=plan.runs.take(np.arange(len(made), len(plan.runs))), notes=plan.notes)


def _least_runs(study: Study, made: Runs, new_block: bool) -> int:
    """What the neediest response lacks, allowing for fixed blocks, old and new."""
    model, is_fixed = run_model(study), study.analysis.blocks == "fixed"
    blocks = None
    if is_fixed and made.block is not None and model.is_simple:
        blocks = np.asarray(made.block[:, None] == np.unique(made.block)[1:], float)
    lacking = 0
    for start in {entry.first_column for entry in model.observations}:
        own = [replace(entry, first_column=0) for entry in model.observations if entry.first_column == start]
        columns = unsupported_columns(RunModel(tuple(own)), made.points, blocks)
        lacking = max(lacking, math.ceil(len(columns) / len(own)))
    return lacking + (new_block and is_fixed)


def _suggested_runs(study: Study, made: Runs, least: int) -> int:
    """Enough to estimate the model with a few to spare, and to reach five residual degrees of freedom."""
    model = run_model(study)
    for_error = math.ceil((model.parameters + WISE_RESIDUAL_DF) / len(model.observations)) - len(made)
    count = max(least + 2, for_error, _FEWEST_SUGGESTED)
    return count + count % 2


def _new_plots(study: Study, made: Runs, count: int, asked: int | None) -> int | None:
    """Unless asked: plots of about the old size, but enough for the new terms of the hard factors."""
    if made.whole_plot is None:
        return None
    if asked is not None and asked > count:
        raise InputError(msg("There are more new whole plots than new runs. Add runs or use fewer plots."))
    hard = {factor.name for factor in study.factors if factor.hard_to_change}
    model = run_model(study).model
    between = model.with_terms(term for term in model.terms if hard.issuperset(term.factors))
    lacking = (
        len(unsupported_columns(RunModel((Observation("", between),)), made.points)) if between.terms else 0
    )
    if asked is not None and asked < lacking:
        raise InputError(
            msg("This model needs at least {least} new whole plots. Add some or remove terms.", least=lacking)
        )
    usual = round(count * len(np.unique(made.whole_plot)) / len(made))
    return asked or min(max(usual, lacking + 1, 2), count)
