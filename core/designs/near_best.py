"""The runners-up of branch and bound, as designs that can be carried out."""

from factorwise.core.designs.build import finished_design
from factorwise.core.designs.design import Design, Plan
from factorwise.core.designs.optimal_details import NearBest, SearchDetails
from factorwise.core.region.region import build_region
from factorwise.core.worksheet.runs import Runs

_AS_GOOD = 100 - 1e-7


def runners_up(design: Design) -> tuple[NearBest, ...]:
    details = design.details
    return details.proof.near_best if isinstance(details, SearchDetails) and details.proof else ()


def near_best_design(best: Design, index: int) -> Design:
    """With the centre points and replicates of `best`. Its study builds `best`, so it is not repeatable."""
    other = runners_up(best)[index]
    bound = 100.0 if best.proven_optimal else best.efficiency_bound
    plan = Plan(
        runs=Runs(other.points),
        proven_optimal=best.proven_optimal and other.efficiency >= _AS_GOOD,
        efficiency_bound=None if bound is None else bound * other.efficiency / 100,
        repeatable=False,
    )
    return finished_design(best.study, plan, build_region(best.study))
