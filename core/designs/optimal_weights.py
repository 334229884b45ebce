"""An approximate design as a plan: its weights, or their rounding to whole runs."""

import math
from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.apportion import efficient_rounding
from factorwise.core.designs.design import Plan
from factorwise.core.designs.optimal_bias import BiasEnds
from factorwise.core.designs.optimal_details import SearchDetails, VarianceFunction
from factorwise.core.designs.optimal_frame import in_standard_order
from factorwise.core.messages import InputError, msg
from factorwise.core.progress import Monitor
from factorwise.core.search.approximate import Approximation, approximate, approximate_parts
from factorwise.core.search.listing import Listing, listing_for
from factorwise.core.search.pulse import Found
from factorwise.core.search.session import Session
from factorwise.core.worksheet.runs import Runs


def weighted_plan(session: Session, monitor: Monitor, ends: BiasEnds | None) -> Plan:
    """Each run already made has the weight of one run."""
    formulation, frame = session.formulation, session.formulation.frame
    listing = listing_for(session.with_ratio(formulation.listed))
    found = approximate(listing, monitor)
    function = _variance_function(session, listing, found)
    bias = ends.balance(session.bias_ratio, approximate_parts(listing, found.amounts)) if ends else None
    criterion, quality = formulation.study.design.criterion, session.quality(found.loss)
    # J is not convex, so for J the equivalence theorem shows a local optimum only.
    is_bounded = ends is None and formulation.candidates.is_complete
    support = function.weights > 0
    plan = Plan(
        runs=Runs(np.vstack([frame.earlier, function.points[support]])),
        weights=np.append(np.full(len(frame.earlier), 1 / frame.runs), function.weights[support]),
        notes=() if found.has_converged else (msg("The weights had not settled when the search ended."),),
        proven_optimal=is_bounded and found.has_converged,
        efficiency_bound=100 * max(1 - max(found.excess, 0), 0) if is_bounded else None,
        repeatable=not monitor.should_stop(),
        details=SearchDetails(criterion, "approximate", quality, bias, variance_function=function),
    )
    return _rounded(plan, session, listing, found, ends) if formulation.study.design.rounded else plan


def _rounding(listing: Listing, amounts: Floats) -> tuple[Ints, Found]:
    """The runs per choice, and their design."""
    counts = np.zeros(len(amounts), np.intp)
    for stratum, runs in enumerate(listing.counts):
        counts += efficient_rounding(amounts * (listing.strata == stratum), int(runs))
    levels = listing.design_of(np.repeat(np.arange(len(counts)), counts))
    return counts, Found(listing.problem.loss(levels), listing.problem.space.points(levels))


def _variance_function(session: Session, listing: Listing, found: Approximation) -> VarianceFunction:
    runs = session.formulation.frame.runs
    points = listing.problem.space.points(listing.levels[:, None])
    order = np.lexsort(np.nan_to_num(points).T)
    counts, exact = _rounding(listing, found.amounts)
    variances = runs * session.formulation.basis.model.parameters * found.gains
    return VarianceFunction(
        points=points[order],
        weights=found.amounts[order] / runs,
        variances=variances[order],
        limit=float(variances[found.amounts > 0].max()),
        counts=counts[order] if math.isfinite(exact.loss) else None,
    )


def _rounded(
    plan: Plan, session: Session, listing: Listing, found: Approximation, ends: BiasEnds | None
) -> Plan:
    frame, (counts, exact) = session.formulation.frame, _rounding(listing, found.amounts)
    if not math.isfinite(exact.loss):
        message = msg(
            "Rounded to {runs} runs, the weights cannot estimate the model. Use at least {enough} runs, "
            "or the automatic search.",
            runs=frame.runs,
            enough=len(plan.runs),
        )
        raise InputError(message, ("design", "runs"))
    if not listing.problem.allows_duplicates and (
        counts.max() > 1 or listing.problem.is_taken(listing.ids[counts > 0], counts[:0]).any()
    ):
        message = msg("The rounded weights repeat runs. Allow duplicates, or choose the automatic search.")
        raise InputError(message, ("design", "duplicates"))
    assert isinstance(plan.details, SearchDetails)
    bias = ends.balance(session.bias_ratio, session.variance_and_bias(exact)) if ends else None
    return replace(
        plan,
        runs=in_standard_order(frame, exact.points),
        weights=None,
        proven_optimal=session.guarantee.is_optimal(exact),
        efficiency_bound=session.guarantee.efficiency(exact),
        details=replace(plan.details, quality=session.quality(exact.loss), bias=bias),
    )
