"""From a study to its finished, checked design."""

from dataclasses import fields, replace

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.designs.additions import replicated, with_centres
from factorwise.core.designs.checks import blocking_note, check_rank, verify_runs
from factorwise.core.designs.design import Design, Plan
from factorwise.core.designs.families import FAMILIES, check_keys
from factorwise.core.designs.groups import check_whole_plots, hard_columns, suggested_whole_plots
from factorwise.core.designs.layout import check_size, designed_factors
from factorwise.core.designs.run_counts import suggested_runs
from factorwise.core.designs.run_order import random_run_order
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.observations import run_model
from factorwise.core.progress import SILENT, Monitor, Stage
from factorwise.core.region.region import Region, build_region
from factorwise.core.study.checks import check_study
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import results_from_rows


def build_design(study: Study, *, monitor: Monitor = SILENT) -> Design:
    """The design that the study asks for, with one for each other run count in its span."""
    check_study(study)
    check_keys(study)
    if not designed_factors(study):
        raise InputError(msg("No factor can be set by a design. Add one that can."), ("factors",))
    check_whole_plots(study)
    study = _with_suggestions(study)
    region = build_region(study)
    if study.design.span and study.design.runs:
        return _with_alternatives(study, study.design.runs, region, monitor)
    return _built(study, region, monitor)


def _with_suggestions(study: Study) -> Study:
    if study.design.type == "optimal":
        study = replace(study, design=replace(study.design, runs=study.design.runs or suggested_runs(study)))
        if hard_columns(study) and study.design.whole_plots is None:
            study = replace(study, design=replace(study.design, whole_plots=suggested_whole_plots(study)))
    return study


def _with_alternatives(study: Study, asked: int, region: Region, monitor: Monitor) -> Design:
    """The asked count comes first, so that stopping early still gives it. A time limit is shared."""
    settings = study.design
    counts = sorted(
        range(max(asked - settings.span, 1), asked + settings.span + 1), key=lambda n: abs(n - asked)
    )
    seconds = settings.time_limit and settings.time_limit / len(counts)
    built: dict[int, Design] = {}
    refused = []
    for index, runs in enumerate(counts):
        if built and monitor.should_stop():
            break
        own = replace(study, design=replace(settings, runs=runs, span=0, time_limit=seconds))
        stage = Stage(
            monitor, index / len(counts), (index + 1) / len(counts), msg("Searching {runs} runs", runs=runs)
        )
        try:
            built[runs] = _built(own, replace(region, study=own), stage)
        except InputError:
            if runs == asked:
                raise
            refused.append(runs)
    notes = built[asked].notes
    if refused:
        notes += (
            msg("No design can be built with these run counts: {counts}.", counts=tuple(sorted(refused))),
        )
    return replace(
        built[asked], study=study, notes=notes, alternatives=tuple(map(built.__getitem__, sorted(built)))
    )


def _built(study: Study, region: Region, monitor: Monitor) -> Design:
    settings, family = study.design, FAMILIES[study.design.type]
    check_size(((settings.runs or 0) + (settings.center_points or 0)) * settings.replicates)
    plan = family.plan(study, region, monitor)
    if "runs" not in family.keys and settings.runs is not None:
        _check_restated(
            settings.runs, len(plan.runs), (settings.center_points or 0) if plan.has_centres else 0
        )
    return finished_design(study, plan, region)


def finished_design(study: Study, plan: Plan, region: Region) -> Design:
    """The plan with its centre points, replicates and run order, once it has passed the final checks."""
    settings = study.design
    model_notes = [note for model in run_model(study).models for note in model.notes]
    plan = _completed(study, plan, region)
    check_rank(study, plan.runs, region)
    verify_runs(study, plan.runs, region)
    check_size(len(plan.runs) * settings.replicates)
    runs = plan.runs if plan.weights is not None else replicated(plan.runs, settings.replicates)
    notes = [*model_notes, *region.notes, *plan.notes]
    if plan.runs.block is not None and plan.runs.block.any():
        notes.append(blocking_note(study, plan.runs))
    if len(runs) > len(plan.runs) and (runs.block is not None or runs.whole_plot is not None):
        notes.append(msg("Each replicate has its own blocks or whole plots."))
    plan = replace(plan, runs=runs, notes=tuple(dict.fromkeys(notes)))
    # A stream of its own, so that the order owes nothing to the search.
    rng = np.random.default_rng([settings.seed, 1])
    return Design(
        **{field.name: getattr(plan, field.name) for field in fields(plan)},
        study=study,
        run_order=random_run_order(runs, rng, len(settings.inclusions)),
        results=_results(study, len(runs)),
    )


def _check_restated(stated: int, runs: int, centres: int) -> None:
    if stated not in (runs, runs - centres):
        message = msg(
            "This design always has {runs} runs. Remove 'runs', or choose an optimal design.",
            runs=runs - centres,
        )
        raise InputError(message, ("design", "runs"))


def _completed(study: Study, plan: Plan, region: Region) -> Plan:
    """The plan with its centre points."""
    count = study.design.center_points or 0
    notes: list[Message] = []
    if plan.weights is not None:
        if count or study.design.replicates > 1:
            notes.append(msg("A design of weights has no centre points or replicates, so they are left out."))
        return replace(plan, notes=(*plan.notes, *notes))
    if plan.has_centres or not count:
        return plan
    runs = with_centres(study, plan.runs, region.centre_points(count))
    before, after = plan.runs.whole_plot, runs.whole_plot
    if before is not None and after is not None and after.max() > before.max():
        notes.append(
            msg(
                "The centre points need their own setting of the hard-to-change factors, which makes "
                "{count} whole plots in all.",
                count=int(after.max()) + 1,
            )
        )
    return replace(plan, runs=runs, notes=(*plan.notes, *notes), has_centres=True)


def _results(study: Study, runs: int) -> dict[str, Floats]:
    made = study.design.inclusions
    if not made:
        return {}
    try:
        known = results_from_rows(study, made)
    except InputError as error:
        raise error.at("design", "inclusions") from None
    return {name: np.append(values, np.full(runs - len(made), np.nan)) for name, values in known.items()}
