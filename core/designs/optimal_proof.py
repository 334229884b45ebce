"""A D-optimal design with its proof, or with the gap that remains."""

import math
import time

from factorwise.core.designs.design import Plan
from factorwise.core.designs.optimal_details import NearBest, Proof, SearchDetails
from factorwise.core.designs.optimal_frame import in_standard_order
from factorwise.core.messages import msg
from factorwise.core.progress import Monitor, Progress, Stage
from factorwise.core.search.branch_and_bound import Tree, branch_and_bound, node_seconds
from factorwise.core.search.listing import Listing, listing_of
from factorwise.core.search.pulse import Found
from factorwise.core.search.schedule import effort_multiple
from factorwise.core.search.session import Session
from factorwise.core.search.space import coded_points

_NORMAL_SECONDS = 20.0
_SHARE_FOR_START = 0.02


def proven_plan(session: Session, monitor: Monitor, deadline: float) -> Plan:
    """Branch and bound, starting from the automatic search's design."""
    formulation, settings = session.formulation, session.formulation.study.design
    start = session.survey(1, Stage(monitor, 0, _SHARE_FOR_START), deadline).found
    levels = formulation.listed.space.nearest(coded_points(formulation.study, start.points))
    listing = listing_of(formulation.listed, levels)
    seconds = _NORMAL_SECONDS * effort_multiple(settings.effort)
    most = math.inf if settings.time_limit else seconds / node_seconds(listing)

    def goes_on(nodes: int, done: float, loss: float) -> bool:
        # Shallow nodes are ruled out soonest, so the share of the tree that is done runs ahead of the work.
        fraction = max(nodes / most, done**4, _SHARE_FOR_START)
        monitor.report(Progress(min(fraction, 1.0), best=session.quality(loss)))
        return nodes < most and time.monotonic() < deadline and not monitor.should_stop()

    tree = branch_and_bound(listing, listing.choices_of(levels), goes_on)
    return _plan(session, listing, tree, is_repeatable=tree.is_complete or tree.nodes >= most)


def _plan(session: Session, listing: Listing, tree: Tree, *, is_repeatable: bool) -> Plan:
    frame = session.formulation.frame
    best, *others = (
        Found(loss, listing.problem.space.points(listing.design_of(choices)))
        for choices, loss in zip(tree.designs, tree.losses, strict=True)
    )
    is_proven = tree.is_complete or session.guarantee.is_optimal(best)
    gap = 0.0 if is_proven else 100 * math.expm1(max(best.loss - max(tree.floor, session.guarantee.floor), 0))
    near_best = tuple(
        NearBest(in_standard_order(frame, each.points).points, 100 * math.exp(min(best.loss - each.loss, 0)))
        for each in others
    )
    note = msg("The proof was not finished. No design is more than {gap:.2f}% better.", gap=gap)
    proof = Proof(gap, tree.nodes, near_best)
    return Plan(
        runs=in_standard_order(frame, best.points),
        notes=() if is_proven else (note,),
        proven_optimal=is_proven,
        efficiency_bound=session.guarantee.efficiency(best),
        repeatable=is_repeatable,
        details=SearchDetails("D", "branch-and-bound", session.quality(best.loss), proof=proof),
    )
