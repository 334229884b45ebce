"""What can be proven about a design: that it is the best, or how near the best it must be."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.search.bounds import ATTAINED, diagonal_floor, relaxed, tangent
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.listing import Listing, listing_for
from factorwise.core.search.objectives import Determinant, Trace, WorstVariance
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found
from factorwise.core.search.work import normal_seconds

_MOST_RELAXED_ENTRIES = 10_000_000
_SHARE_OF_WORK, _LEAST_SECONDS = 0.12, 0.01
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 12, 400


@dataclass(frozen=True, eq=False)
class Guarantee:
    """Bounds hold for designs of candidates, so there are none if the search `leaves_candidates`."""

    formulation: Formulation
    problem: Problem
    leaves_candidates: bool

    @cached_property
    def floor(self) -> float:
        """No design has a lower loss."""
        if self._known_optimum is not None:
            return self._known_optimum
        if (listing := self._relaxation) is None:
            return diagonal_floor(self.problem) if self._covers_candidates else -math.inf
        seconds = 5e-5 + listing.rows.size * (4e-9 + self.problem.columns * 6e-11)
        affordable = max(_SHARE_OF_WORK * normal_seconds(self.problem), _LEAST_SECONDS) / seconds
        iterations = int(np.clip(affordable, _FEWEST_ITERATIONS, _MOST_ITERATIONS))
        return relaxed(listing, listing.problem.objective.guide, iterations)[1]

    def is_optimal(self, found: Found) -> bool:
        return found.loss <= self._floor_at(found) + ATTAINED

    def efficiency(self, found: Found) -> float | None:
        """A proven percentage of the best possible, where the bound is the approximate optimum."""
        floor = self._floor_at(found)
        if found.loss <= floor + ATTAINED:
            return 100.0
        if math.isinf(floor) or (self._known_optimum is None and self._relaxation is None):
            return None
        return 100 * math.exp(floor - found.loss)

    def _floor_at(self, found: Found) -> float:
        """`floor`, or the bound of the equivalence theorem at this design if that is higher."""
        if self._known_optimum is not None or (listing := self._relaxation) is None:
            return self.floor
        problem = listing.problem
        rows = self.formulation.listed_rows(found.points).reshape(-1, problem.columns)
        return max(self.floor, tangent(listing, problem.objective.guide, problem.prior + rows.T @ rows).floor)

    @property
    def _covers_candidates(self) -> bool:
        is_grid = self.formulation.region.is_box and self.problem.space.axes > 1
        return not self.leaves_candidates and (is_grid or self.formulation.candidates.is_complete)

    @cached_property
    def _known_optimum(self) -> float | None:
        """The loss of the approximate optimum, where it needs no iteration."""
        problem, candidates = self.problem, self.formulation.candidates
        if not self._covers_candidates or problem.is_grouped or problem.prior.any():
            return None
        if isinstance(problem.objective, WorstVariance):
            # The variances at the runs add up to the number of parameters.
            sees_all = candidates.is_complete and len(problem.objective.probes) == len(candidates.points)
            return math.log(problem.columns / problem.runs) if sees_all else None
        is_two_level = problem.space.axes > 1 and bool((np.abs(problem.tables) == 1).all())
        return diagonal_floor(problem) if is_two_level and self.formulation.region.is_box else None

    @cached_property
    def _relaxation(self) -> Listing | None:
        """The choices of the approximate design that bounds this one, where there is such a design."""
        if self.leaves_candidates or not self.formulation.candidates.is_complete:
            return None
        problem = self.formulation.listed
        is_large = problem.tables.size * (problem.cells.max() + 1) > _MOST_RELAXED_ENTRIES
        has_fixed_strata = problem.plots is None and not (problem.is_grouped and problem.quota is not None)
        if is_large or not has_fixed_strata or not isinstance(problem.objective, Determinant | Trace):
            return None
        return listing_for(problem)
