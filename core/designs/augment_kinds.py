"""The kinds of next runs, and the way from a request to the longer worksheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.designs import augment_classical as classical
from factorwise.core.designs.augment import add_confirmation_runs, add_runs, check_count, confirmation_rows
from factorwise.core.designs.augment_request import Kind, NextRuns, study_for
from factorwise.core.designs.design import Plan
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.progress import SILENT, Monitor
from factorwise.core.region.region import Region, build_region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True)
class RunKind:
    """`keys` are the fields of `NextRuns` that it heeds.

    `repeats` says that it starts from the planned runs.
    """

    title: Message
    advice: Message
    plan: Callable[[Region, Runs, NextRuns, Monitor], Plan]
    keys: tuple[str, ...]
    count_title: Message = msg("Runs")  # noqa: RUF009 - a message is immutable
    repeats: bool = False


@dataclass(frozen=True, eq=False)
class Augmented:
    """`study` has the model that the runs were chosen for. The rows from `first_new` on are new."""

    study: Study
    worksheet: Worksheet
    first_new: int
    notes: tuple[Message, ...]


def _optimal(region: Region, made: Runs, request: NextRuns, monitor: Monitor) -> Plan:
    # The search brings in SciPy's linear algebra, which the window's own process does without.
    from factorwise.core.designs.augment_optimal import optimal_runs

    return optimal_runs(region, made, request, monitor)


def _by_rule(
    rule: Callable[[Region, Runs, NextRuns], Plan],
) -> Callable[[Region, Runs, NextRuns, Monitor], Plan]:
    return lambda region, made, request, monitor: rule(region, made, request)


KINDS: Mapping[Kind, RunKind] = {
    "optimal": RunKind(
        msg("Optimal runs"),
        msg("The runs that add most to what you have, for the same model or a larger one."),
        _optimal,
        ("count", "whole_plots", "model", "criterion", "new_block"),
    ),
    "fold-over": RunKind(
        msg("Fold-over"),
        msg("The runs again with low and high swapped. This frees main effects from interactions."),
        _by_rule(classical.fold_over),
        ("fold", "model", "new_block"),
        repeats=True,
    ),
    "star": RunKind(
        msg("Star points"),
        msg("Two runs on each factor's axis, to fit curvature after a two-level design."),
        _by_rule(classical.star_points),
        ("count", "alpha", "model", "new_block"),
        msg("Centre points"),
    ),
    "centre": RunKind(
        msg("Centre points"),
        msg("Runs in the middle of the region, to measure the noise and test for curvature."),
        _by_rule(classical.centre_points),
        ("count", "new_block"),
    ),
    "replicate": RunKind(
        msg("Replicates"),
        msg("All runs once more, for greater precision."),
        _by_rule(classical.replicates),
        ("count", "new_block"),
        msg("Copies"),
        repeats=True,
    ),
    "confirmation": RunKind(
        msg("Confirmation runs"),
        msg(
            "Runs at one point, to check the prediction there. The Optimise view can add them at the optimum."
        ),
        _by_rule(classical.confirmation_runs),
        ("count", "point"),
    ),
}


def augment(study: Study, worksheet: Worksheet, request: NextRuns, *, monitor: Monitor = SILENT) -> Augmented:
    kind = KINDS[request.kind]
    study = study_for(study, request)
    plan = kind.plan(build_region(study), _made_runs(study, worksheet, kind), request, monitor)
    runs = plan.runs
    check_count(len(runs))
    if request.kind == "confirmation":
        longer = add_confirmation_runs(study, worksheet, runs.points[0], len(runs))
    else:
        own = np.zeros(len(runs), np.intp) if runs.block is None else runs.block
        longer = add_runs(study, worksheet, replace(runs, block=own if request.new_block else None))
    return Augmented(study, longer, len(worksheet), plan.notes)


def _made_runs(study: Study, worksheet: Worksheet, kind: RunKind) -> Runs:
    """The included runs whose settings are known."""
    counted = worksheet.included
    if kind.repeats:
        counted = counted & ~confirmation_rows(worksheet)
        if worksheet.planned is not None:
            worksheet = replace(
                worksheet,
                settings=np.where(np.isnan(worksheet.planned), worksheet.settings, worksheet.planned),
            )
    designed = [factor.is_designed for factor in study.factors]
    rows = np.flatnonzero(counted & np.isfinite(worksheet.settings[:, designed]).all(axis=1))
    if not len(rows) or not any(designed):
        raise InputError(msg("No run has all its settings. Add or include runs, or fill in their settings."))
    return worksheet.runs(rows)
