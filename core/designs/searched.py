"""The optimal family's way to the search: refuse what cannot work, then check what comes back."""

import numpy as np

from factorwise.core.designs.checks import check_copies, named
from factorwise.core.designs.design import Plan
from factorwise.core.designs.groups import group_sizes
from factorwise.core.designs.inclusions import grouped_inclusions, inclusion_points, with_new_groups
from factorwise.core.designs.layout import verify
from factorwise.core.designs.run_counts import check_runs
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import run_model
from factorwise.core.progress import Monitor
from factorwise.core.region.candidates import candidate_set
from factorwise.core.region.region import Region
from factorwise.core.region.support import column_labels, unsupported_columns
from factorwise.core.study.study import Study

_MOST_ENTRIES = 20_000_000


def searched_plan(study: Study, region: Region, monitor: Monitor) -> Plan:
    design = study.design
    assert design.runs is not None
    if design.algorithm != "approximate" or design.rounded:
        check_runs(study, design.runs)
    for key, spec in (("blocks", design.blocks), ("whole_plots", design.whole_plots)):
        group_sizes(spec or 1, design.runs, key)
    if design.candidates is not None or not region.is_box:
        _check_support(study, region)
    check_copies(study, region)
    plan = _searched(study, region, monitor)
    if plan.weights is None:
        verify(len(plan.runs) == design.runs, "the run count")
        if design.candidates is None:
            verify(region.contains(plan.runs.points[len(design.inclusions) :]).all(), "the region")
        if design.balance is not None:
            levels = plan.runs.points[:, study.factor_index(design.balance)].astype(int)
            verify(np.ptp(np.bincount(levels)) == 0, "balance")
    return plan


def _searched(study: Study, region: Region, monitor: Monitor) -> Plan:
    # The search is a large package, and the other families start faster without it.
    from factorwise.core.designs.optimal import optimal_plan

    made = grouped_inclusions(study)
    if made is None:
        return optimal_plan(study, region, monitor=monitor)
    if len(made) == study.design.runs:
        return Plan(runs=made)
    return optimal_plan(with_new_groups(study, made), region, monitor=monitor, made=made)


def _check_support(study: Study, region: Region) -> None:
    model = run_model(study)
    # A small sample of the candidates nearly always settles it.
    for most in (2_000 + 5 * model.parameters, _MOST_ENTRIES // model.parameters):
        points = np.vstack([inclusion_points(study), candidate_set(region, most).points])
        if not len(lost := unsupported_columns(model, points)):
            return
    terms = named(column_labels(model, lost))
    if study.design.candidates is not None:
        message = msg(
            "The candidates cannot estimate {terms}. Add candidates, or remove these terms.", terms=terms
        )
        raise InputError(message, ("design", "candidates"))
    message = msg(
        "No runs that keep the constraints can estimate {terms} beside the model's other terms. "
        "Loosen the constraints, or remove these terms.",
        terms=terms,
    )
    raise InputError(message, ("model", "terms"))
