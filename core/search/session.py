"""One search from beginning to end: its attempts, its budget and the bounds that may end it early."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.progress import Monitor
from factorwise.core.search.auto import Automatic, suitable_problems
from factorwise.core.search.bounds import ATTAINED, diagonal_floor, relaxed, tangent
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.information import factorised
from factorwise.core.search.listing import Listing, listing_for
from factorwise.core.search.objectives import (
    Determinant,
    Trace,
    VarianceAndBias,
    WorstEigenvalue,
    WorstVariance,
)
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.refine import Refiner
from factorwise.core.search.restarts import ITERATIONS, NORMAL_REPETITIONS, Restarts
from factorwise.core.search.schedule import Budget, Outcome, best_of, effort_multiple
from factorwise.core.search.space import coded_points, point_ids
from factorwise.core.search.starts import NoStartError
from factorwise.core.search.work import attempts_for, normal_seconds

_MOST_RELAXED_ENTRIES = 10_000_000
_SHARE_FOR_BOUND = 0.12
_LEAST_SECONDS_FOR_BOUND = 0.01
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 12, 400


class Searcher(Protocol):
    def search(self, index: int, rng: np.random.Generator, pulse: Pulse) -> Found: ...
    def seconds_before(self, index: float) -> float: ...


@dataclass(frozen=True, eq=False)
class SeededAttempts:
    """Gives each attempt a random stream of its own, ends it at the `floor`, and refines its design."""

    searcher: Searcher
    seed: int
    floor: float
    refiner: Refiner | None

    def seconds_before(self, index: float) -> float:
        return self.searcher.seconds_before(index) * (2 if self.refiner else 1)

    def run(self, index: int, pulse: Pulse) -> Found | None:
        rng = np.random.default_rng([self.seed, 2, index])
        try:
            found = self.searcher.search(
                index, rng, lambda loss: pulse(loss) or loss <= self.floor + ATTAINED
            )
        except NoStartError:
            return None
        if not math.isfinite(found.loss):
            return None
        return self.refiner.refined(found, rng, pulse) if self.refiner else found


@dataclass(frozen=True, eq=False)
class Session:
    """`constructed` holds coded designs to start from, and `bias_ratio` is J's."""

    formulation: Formulation
    constructed: tuple[Floats, ...] = ()
    bias_ratio: float = 0.0

    def with_ratio(self, problem: Problem) -> Problem:
        if not isinstance(problem.objective, VarianceAndBias):
            return problem
        return replace(problem, objective=replace(problem.objective, ratio=self.bias_ratio))

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """Those of the automatic search."""
        return tuple(map(self.with_ratio, suitable_problems(self.formulation)))

    def quality(self, loss: float) -> float:
        """The usual efficiency in percent, such as 100·det(M)^(1/p) for D and 100·p / max d(x) for G."""
        is_per_parameter = isinstance(self.problems[0].objective, Determinant | WorstEigenvalue)
        size = 1 if is_per_parameter else self.formulation.basis.model.parameters
        return 100 * size * math.exp(min(-loss, 700.0)) / self.formulation.frame.runs

    def run(self, monitor: Monitor, deadline: float) -> Outcome:
        """The search that the study asks for. A deadline lifts the effort, but not stated repetitions."""
        formulation, settings = self.formulation, self.formulation.study.design
        multiple = effort_multiple(settings.effort)
        searcher: Searcher
        if settings.algorithm == "auto":
            searcher = Automatic(self.problems, self.constructed)
            count = max(attempts_for(multiple), settings.repetitions or 1)
        else:
            problem = formulation.listed if settings.algorithm in ITERATIONS else formulation.by_axes
            searcher = Restarts(self.with_ratio(problem), settings, len(formulation.study.factors))
            count = math.ceil((settings.repetitions or NORMAL_REPETITIONS) * multiple)
        is_unlimited = math.isfinite(deadline) and (
            settings.repetitions is None or settings.algorithm == "auto"
        )
        return self._best(searcher, Budget(math.inf if is_unlimited else count, deadline), monitor)

    def survey(self, multiple: float, monitor: Monitor, deadline: float) -> Outcome:
        """An automatic search of this multiple of the normal work, as a step towards another."""
        searcher = Automatic(self.problems, self.constructed)
        return self._best(searcher, Budget(attempts_for(multiple), deadline), monitor)

    def _best(self, searcher: Searcher, budget: Budget, monitor: Monitor) -> Outcome:
        attempts = SeededAttempts(searcher, self.formulation.study.design.seed, self.floor, self.refiner)
        return best_of(attempts, budget, monitor, self.quality, self.is_optimal)

    @cached_property
    def refiner(self) -> Refiner | None:
        """Also finds corners that a sample of a constrained region has missed. J stays on candidates."""
        formulation, settings = self.formulation, self.formulation.study.design
        is_sample = not (formulation.candidates.is_complete or formulation.region.is_box)
        is_wanted = settings.refine or (is_sample and settings.algorithm == "auto")
        if (
            not is_wanted
            or settings.criterion == "J"
            or settings.algorithm in ("branch-and-bound", "approximate")
        ):
            return None
        if not is_sample and not any(
            factor.type in ("quantitative", "mixture") for factor in formulation.study.factors
        ):
            return None
        refiner = Refiner(
            formulation.listed, formulation.coding(whiten=True), formulation.region, settings.refine
        )
        return refiner if refiner.units else None

    @cached_property
    def _relaxation(self) -> Listing | None:
        """The choices of the approximate design that bounds this one, where there is such a design."""
        if self.refiner or not self.formulation.candidates.is_complete:
            return None
        problem = self.formulation.listed
        is_large = problem.tables.size * (problem.cells.max() + 1) > _MOST_RELAXED_ENTRIES
        if is_large or problem.plots is not None or not isinstance(problem.objective, Determinant | Trace):
            return None
        if problem.is_grouped and problem.quota is not None:
            return None
        return listing_for(problem)

    @cached_property
    def _plain_floor(self) -> float | None:
        """The approximate optimum, where it is known without iteration."""
        formulation, problem = self.formulation, self.problems[0]
        if self.refiner or problem.is_grouped or problem.prior.any():
            return None
        if isinstance(problem.objective, WorstVariance):
            # The variances at the runs add up to the number of parameters.
            is_whole = formulation.candidates.is_complete and len(problem.objective.probes) == len(
                formulation.points
            )
            return math.log(problem.columns / problem.runs) if is_whole else None
        is_two_level = (
            formulation.region.is_box and problem.space.axes > 1 and (np.abs(problem.tables) == 1).all()
        )
        return diagonal_floor(problem) if is_two_level else None

    @cached_property
    def floor(self) -> float:
        """No design has a lower loss."""
        problem = self.problems[0]
        if self._plain_floor is not None:
            return self._plain_floor
        is_whole = self.formulation.candidates.is_complete or (
            self.formulation.region.is_box and problem.space.axes > 1
        )
        if self.refiner or not is_whole:
            return -math.inf
        floor = diagonal_floor(problem)
        if (listing := self._relaxation) is not None:
            seconds = 5e-5 + listing.rows.size * (4e-9 + problem.columns * 6e-11)
            iterations = max(_SHARE_FOR_BOUND * normal_seconds(problem), _LEAST_SECONDS_FOR_BOUND) / seconds
            objective = listing.problem.objective.guide
            floor = max(
                floor,
                relaxed(listing, objective, int(np.clip(iterations, _FEWEST_ITERATIONS, _MOST_ITERATIONS)))[
                    1
                ],
            )
        return floor

    def floor_at(self, found: Found) -> float:
        """`floor`, or the bound of the equivalence theorem at this design if that is higher."""
        if (listing := self._relaxation) is None:
            return self.floor
        problem = listing.problem
        flat = self._rows(found).reshape(-1, problem.columns)
        return max(self.floor, tangent(listing, problem.objective.guide, problem.prior + flat.T @ flat).floor)

    def _rows(self, found: Found) -> Floats:
        coding = self.formulation.coding(whiten=True)
        return coding.rows(found.points) + coding.offsets[-len(found.points) :]

    def variance_and_bias(self, found: Found) -> tuple[float, float]:
        problem, ids = self.formulation.listed, point_ids(coded_points(self.formulation.study, found.points))
        assert isinstance(problem.objective, VarianceAndBias)
        return problem.objective.parts(factorised(problem.prior, self._rows(found), ids))

    def is_optimal(self, found: Found) -> bool:
        return found.loss <= self.floor_at(found) + ATTAINED

    def efficiency_bound(self, found: Found) -> float | None:
        """A proven percentage of the best possible, where the bound is the approximate optimum."""
        if self.is_optimal(found):
            return 100.0
        if math.isinf(self.floor) or (self._relaxation is None and self._plain_floor is None):
            return None
        return 100 * math.exp(self.floor_at(found) - found.loss)
