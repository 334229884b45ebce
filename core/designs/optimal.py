"""Optimal designs: from the study to the search, and from its result to a plan."""

import math
import time
from dataclasses import replace

from threadpoolctl import threadpool_limits

from factorwise.core.designs.design import Plan
from factorwise.core.designs.optimal_bias import BiasEnds
from factorwise.core.designs.optimal_checks import check_algorithm, check_enough_points, no_design_error
from factorwise.core.designs.optimal_details import SearchDetails
from factorwise.core.designs.optimal_frame import frame_of, in_standard_order
from factorwise.core.designs.optimal_proof import proven_plan
from factorwise.core.designs.optimal_starts import constructed_starts
from factorwise.core.designs.optimal_weights import weighted_plan
from factorwise.core.messages import Message, msg
from factorwise.core.progress import SILENT, Monitor, Stage
from factorwise.core.region.region import Region
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.restarts import ITERATIONS
from factorwise.core.search.session import Session, can_refine
from factorwise.core.search.starts import NoStartError
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


def optimal_plan(
    study: Study, region: Region, *, monitor: Monitor = SILENT, made: Runs | None = None
) -> Plan:
    """The best `study.design.runs` runs that the search finds, those already made first.

    `made` stands for the study's inclusions. Progress reports the design's efficiency as its `best`.
    """
    deadline = time.monotonic() + (study.design.time_limit or math.inf)
    frame = frame_of(study, made)
    check_algorithm(study, frame)
    if frame.runs == len(frame.earlier):
        return Plan(runs=Runs(frame.earlier, frame.block, frame.whole_plot))
    # One thread is the faster for these sizes, and rounds as the worker processes do.
    with threadpool_limits(1, "blas"):
        formulation = Formulation(study, region, frame)
        check_enough_points(formulation)
        is_free = region.is_box and study.design.candidates is None and study.design.balance is None
        is_plain = is_free and frame.whole_plot is None and not len(frame.earlier)
        session = Session(formulation, constructed_starts(study, frame.runs) if is_plain else ())
        try:
            plan = _planned(session, monitor, deadline)
        except NoStartError:
            raise no_design_error(study, frame) from None
    return replace(plan, notes=(*formulation.candidates.notes, *_notes(session), *plan.notes))


def _planned(session: Session, monitor: Monitor, deadline: float) -> Plan:
    settings, ends = session.formulation.study.design, None
    if settings.criterion == "J":
        ends = BiasEnds(session, Stage(monitor, 0, 0.5), (time.monotonic() + deadline) / 2)
        ratio = ends.ratio() if settings.bias_ratio in (None, "auto") else settings.bias_ratio
        session, monitor = replace(session, bias_ratio=float(ratio)), Stage(monitor, 0.5, 1)
    if settings.algorithm == "branch-and-bound":
        return proven_plan(session, monitor, deadline)
    if settings.algorithm == "approximate":
        return weighted_plan(session, monitor, ends)
    outcome = session.run(monitor, deadline)
    bias = ends.balance(session.bias_ratio, session.variance_and_bias(outcome.found)) if ends else None
    return Plan(
        runs=in_standard_order(session.formulation.frame, outcome.found.points),
        proven_optimal=session.guarantee.is_optimal(outcome.found),
        efficiency_bound=session.guarantee.efficiency(outcome.found),
        repeatable=not outcome.is_cut_short and not (ends and ends.is_cut_short),
        details=SearchDetails(
            settings.criterion, settings.algorithm, session.quality(outcome.found.loss), bias
        ),
    )


def _notes(session: Session) -> list[Message]:
    settings, candidates = session.formulation.study.design, session.formulation.candidates
    notes = []
    if settings.algorithm in (*ITERATIONS, "approximate") and not candidates.is_complete:
        notes.append(
            msg(
                "The candidates are too many to list, so this algorithm chose from a sample of {count}. "
                "The automatic search needs no list.",
                count=len(candidates.points),
            )
        )
    if settings.refine and not can_refine(settings):
        notes.append(
            msg("This method works on the candidate points alone, so the settings were not refined.")
        )
    return notes
