"""One search from beginning to end: which attempts it makes, and how many."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.progress import Monitor
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.auto import Automatic, suitable_problems
from factorwise.core.search.bounds import ATTAINED
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.guarantee import Guarantee
from factorwise.core.search.information import factorised
from factorwise.core.search.objectives import (
    Determinant,
    VarianceAndBias,
    WorstEigenvalue,
)
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.refine import Refiner
from factorwise.core.search.restarts import ITERATIONS, NORMAL_REPETITIONS, Restarts
from factorwise.core.search.schedule import Budget, Outcome, best_of, effort_multiple
from factorwise.core.search.space import coded_points, point_ids
from factorwise.core.search.starts import NoStartError
from factorwise.core.search.work import attempts_for, attempts_to_skip
from factorwise.core.study.design_settings import DesignSettings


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
            skipped = attempts_to_skip(self.problems[0], settings.time_limit or 0)
            searcher = Automatic(self.problems, self.constructed, skipped)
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
        attempts = SeededAttempts(
            searcher, self.formulation.study.design.seed, self.guarantee.floor, self.refiner
        )
        return best_of(attempts, budget, monitor, self.quality, self.guarantee.is_optimal)

    @cached_property
    def guarantee(self) -> Guarantee:
        return Guarantee(self.formulation, self.problems[0], self.refiner is not None)

    @cached_property
    def refiner(self) -> Refiner | None:
        """Also finds corners that a sample of a constrained region has missed."""
        formulation, study = self.formulation, self.formulation.study
        is_sample = not (formulation.candidates.is_complete or formulation.region.is_box)
        is_fine = study.design.refine and any(
            each.type in ("quantitative", "mixture") for each in study.factors
        )
        if not can_refine(study.design) or not (is_fine or (is_sample and study.design.algorithm == "auto")):
            return None
        refiner = Refiner(formulation.listed, formulation.listed_coding, formulation.region, is_fine)
        return refiner if refiner.units else None

    def variance_and_bias(self, found: Found) -> tuple[float, float]:
        formulation, problem = self.formulation, self.formulation.listed
        assert isinstance(problem.objective, VarianceAndBias)
        ids = point_ids(coded_points(formulation.study, found.points))
        return problem.objective.parts(factorised(problem.prior, formulation.listed_rows(found.points), ids))


def can_refine(settings: DesignSettings) -> bool:
    """J is defined by the candidates, so its runs stay on them."""
    return settings.criterion != "J" and "refine" in ALGORITHMS[settings.algorithm].keys
