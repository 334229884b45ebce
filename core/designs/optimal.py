"""Optimal designs: from the study to the search, and from its result to a plan."""

import math
import time
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from factorwise.core.arrays import Points
from factorwise.core.designs.apportion import efficient_rounding
from factorwise.core.designs.design import Plan
from factorwise.core.designs.optimal_bias import BiasEnds
from factorwise.core.designs.optimal_checks import check_algorithm, check_enough_points, no_design_error
from factorwise.core.designs.optimal_details import NearBest, Proof, SearchDetails, VarianceFunction
from factorwise.core.designs.optimal_frame import frame_of
from factorwise.core.designs.optimal_starts import constructed_starts
from factorwise.core.messages import Message, msg
from factorwise.core.progress import SILENT, Monitor, Progress, Stage
from factorwise.core.region.region import Region
from factorwise.core.search.approximate import approximate, approximate_parts
from factorwise.core.search.basis import Frame
from factorwise.core.search.branch_and_bound import branch_and_bound, node_seconds
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.listing import listing_for, listing_of
from factorwise.core.search.pulse import Found
from factorwise.core.search.restarts import ITERATIONS
from factorwise.core.search.schedule import effort_multiple
from factorwise.core.search.session import Session
from factorwise.core.search.space import coded_points
from factorwise.core.search.starts import NoStartError
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

_NORMAL_PROOF_SECONDS = 20.0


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
        ends.least  # noqa: B018 - found now, within their half of the time
        ratio = ends.ratio() if settings.bias_ratio in (None, "auto") else settings.bias_ratio
        session, monitor = replace(session, bias_ratio=float(ratio)), Stage(monitor, 0.5, 1)
    if settings.algorithm == "branch-and-bound":
        return _proven(session, monitor, deadline)
    if settings.algorithm == "approximate":
        return _weighted(session, monitor, ends)
    outcome = session.run(monitor, deadline)
    if outcome.found is None:
        raise NoStartError
    bias = ends and ends.balance(session.bias_ratio, session.variance_and_bias(outcome.found))
    return Plan(
        runs=_in_standard_order(session.formulation.frame, outcome.found.points),
        proven_optimal=session.is_optimal(outcome.found),
        efficiency_bound=session.efficiency_bound(outcome.found),
        repeatable=not outcome.is_cut_short,
        details=replace(_details(session, outcome.found.loss), bias=bias),
    )


def _details(session: Session, loss: float) -> SearchDetails:
    settings = session.formulation.study.design
    return SearchDetails(settings.criterion, settings.algorithm, session.quality(loss))


def _in_standard_order(frame: Frame, points: Points) -> Runs:
    """Within each group the first factor changes fastest."""
    groups = [each[len(frame.earlier) :] for each in (frame.whole_plot, frame.block) if each is not None]
    order = np.lexsort([*np.nan_to_num(points).T, *groups])
    return Runs(np.vstack([frame.earlier, points[order]]), frame.block, frame.whole_plot)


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
    if settings.refine and (
        settings.criterion == "J" or settings.algorithm in ("approximate", "branch-and-bound")
    ):
        notes.append(
            msg("This method works on the candidate points alone, so the settings were not refined.")
        )
    return notes


def _proven(session: Session, monitor: Monitor, deadline: float) -> Plan:
    """Branch and bound, from the automatic search's design."""
    formulation, settings = session.formulation, session.formulation.study.design
    found = session.run(Stage(monitor, 0, 0.02), deadline, 1.0).found
    if found is None:
        raise NoStartError
    space = formulation.listed.space
    levels = space.nearest(coded_points(formulation.study, found.points))
    listing = listing_of(formulation.listed, levels)
    seconds = _NORMAL_PROOF_SECONDS * effort_multiple(settings.effort)
    most = math.inf if settings.time_limit else seconds / node_seconds(listing)

    def goes_on(nodes: int, done: float, loss: float) -> bool:
        monitor.report(Progress(min(max(nodes / most, done**4, 0.02), 1.0), best=session.quality(loss)))
        return nodes < most and not session.is_time_up(monitor, deadline)

    tree = branch_and_bound(listing, listing.choices_of(levels), goes_on)
    designs = [
        _in_standard_order(formulation.frame, space.points(listing.design_of(each))) for each in tree.designs
    ]
    best = tree.losses[0]
    is_proven = tree.is_complete or session.is_optimal(
        Found(best, designs[0].points[len(formulation.frame.earlier) :])
    )
    floor = best if is_proven else min(max(tree.floor, session.floor), best)
    near_best = tuple(
        NearBest(runs.points, min(100 * math.exp(best - loss), 100.0))
        for runs, loss in zip(designs[1:], tree.losses[1:], strict=True)
    )
    gap = 100 * math.expm1(best - floor)
    note = msg(
        "The proof was not finished. A better design, if there is one, is at most {gap:.2f}% better.", gap=gap
    )
    return Plan(
        runs=designs[0],
        notes=() if is_proven else (note,),
        proven_optimal=is_proven,
        efficiency_bound=min(100 * math.exp(session.floor_at(found) - best), 100.0),
        repeatable=tree.is_complete or tree.nodes >= most,
        details=replace(_details(session, best), proof=Proof(gap, tree.nodes, near_best)),
    )


def _weighted(session: Session, monitor: Monitor, ends: BiasEnds | None) -> Plan:
    """The approximate design. Each run already made has the weight of one run."""
    frame = session.formulation.frame
    listing = listing_for(session.with_ratio(session.formulation.listed))
    found = approximate(listing, monitor)
    points = listing.problem.space.points(listing.levels[:, None])
    order = np.lexsort(np.nan_to_num(points).T)
    support = order[found.amounts[order] > 0]
    counts = np.zeros(len(points), np.intp)
    for stratum, runs in enumerate(listing.counts):
        counts += efficient_rounding(found.amounts * (listing.strata == stratum), int(runs))
    is_regular = math.isfinite(
        listing.problem.loss(listing.design_of(np.repeat(np.arange(len(counts)), counts)))
    )
    size = frame.runs * session.formulation.basis.model.parameters
    function = VarianceFunction(
        points=points[order],
        weights=found.amounts[order] / frame.runs,
        variances=size * found.gains[order],
        limit=size * float(found.gains[support].max()),
        counts=counts[order] if is_regular else None,
    )
    bias = ends and ends.balance(session.bias_ratio, approximate_parts(listing, found.amounts))
    is_convex = ends is None and session.formulation.candidates.is_complete
    return Plan(
        runs=Runs(np.vstack([frame.earlier, points[support]])),
        weights=np.append(np.ones(len(frame.earlier)), found.amounts[support]) / frame.runs,
        notes=() if found.has_converged else (msg("The weights had not settled when the search ended."),),
        proven_optimal=is_convex and found.has_converged,
        efficiency_bound=100 * math.exp(-max(found.excess, 0.0)) if is_convex else None,
        repeatable=not monitor.should_stop(),
        details=replace(_details(session, found.loss), bias=bias, variance_function=function),
    )
