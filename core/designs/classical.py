"""The steps that every design with a fixed pattern takes after its family has laid out the runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.arrays import Points
from factorwise.core.designs.blocking import blocks_of, whole_plots_of
from factorwise.core.designs.checks import check_constraints
from factorwise.core.designs.design import Plan
from factorwise.core.designs.groups import hard_columns
from factorwise.core.designs.layout import check_size
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.progress import Monitor
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Classical:
    """A family's pattern, checked against the constraints, rounded, and divided into groups."""

    pattern: Callable[[Study, Region], Plan]

    def __call__(self, study: Study, region: Region, monitor: Monitor) -> Plan:
        if study.design.blocks is not None and hard_columns(study):
            message = msg(
                "Only an optimal design can have both blocks and whole plots. "
                "Choose that, or drop the blocks."
            )
            raise InputError(message, ("design", "blocks"))
        plan = self.pattern(study, region)
        check_size(len(plan.runs))
        check_constraints(region, plan.runs.points)
        runs = replace(plan.runs, points=region.rounded(plan.runs.points))
        notes = plan.notes + _rounding_notes(study, plan.runs.points, runs.points)
        if plan.weights is not None and (study.design.blocks is not None or hard_columns(study)):
            message = msg("Blocks and whole plots need whole runs. Give the number of runs.")
            raise InputError(message, ("design", "runs"))
        if study.design.blocks is not None and runs.block is None:
            runs = replace(runs, block=blocks_of(study, runs.points))
        if hard_columns(study) and runs.whole_plot is None:
            runs = replace(runs, whole_plot=whole_plots_of(study, runs.points))
        for groups in (runs.block, runs.whole_plot):
            if groups is not None:
                runs = runs.take(np.argsort(groups, kind="stable"))
        return replace(plan, runs=runs, notes=notes)


def _rounding_notes(study: Study, exact: Points, rounded: Points) -> tuple[Message, ...]:
    low, high = study.bounds
    is_moved = (np.abs(rounded - exact) > 1e-9 * (high - low)).any(axis=0)
    names = tuple(study.factors[at].name for at in np.flatnonzero(is_moved))
    note = msg("Rounding to the precision of {names} has moved runs off the exact pattern.", names=names)
    return (note,) if names else ()
