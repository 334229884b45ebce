"""The named algorithms, each attempt a descent from one random or sequential start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Ints
from factorwise.core.search import exchange
from factorwise.core.search.coordinates import coordinates_exchanged
from factorwise.core.search.detmax import detmax
from factorwise.core.search.exchange import Iteration, ListedDesign, Shortlists
from factorwise.core.search.listing import listing_of
from factorwise.core.search.moves import Trial
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.starts import filled, random_start, repaired
from factorwise.core.study.design_settings import AlgorithmName, DesignSettings

NORMAL_REPETITIONS = 10
ITERATIONS: Mapping[AlgorithmName, Iteration] = {
    "fedorov": exchange.fedorov,
    "modified-fedorov": exchange.modified_fedorov,
    "k-exchange": exchange.k_exchange,
    "kl-exchange": exchange.kl_exchange,
    "modified-kl-exchange": exchange.modified_kl_exchange,
    "detmax": detmax,
}
_POOL_ENTRIES = 250_000
_POOL_WITHOUT_LIST = 32


@dataclass(frozen=True, eq=False)
class Restarts:
    """An algorithm of `ITERATIONS` on a listed problem; any other name is coordinate exchange."""

    problem: Problem
    settings: DesignSettings
    factors: int

    def seconds_before(self, index: float) -> float:
        problem = self.problem
        return index * problem.runs * (5e-4 + (problem.tables.size + problem.columns**2) * 1e-8)

    def search(self, index: int, rng: np.random.Generator, pulse: Pulse) -> Found:
        design = Trial(self.problem, self.start(rng))
        descend = self._exchanged if self.settings.algorithm in ITERATIONS else coordinates_exchanged
        design = descend(design, rng, pulse)
        while not pulse(design.loss) and design.regroup(rng):
            design = descend(design, rng, pulse)
        return Found(design.loss, self.problem.space.points(design.levels))

    def start(self, rng: np.random.Generator) -> Ints:
        """A sequential start begins with random runs, up to half the factors' number (Triefenbach 3.11)."""
        problem, levels = self.problem, random_start(self.problem, rng)
        if self.settings.start == "sequential":
            kept = min(int(rng.integers(self.factors // 2 + 1)), problem.runs)
            pool = _POOL_ENTRIES // problem.tables[0].size if problem.space.axes == 1 else _POOL_WITHOUT_LIST
            levels = filled(problem, levels[None], kept, max(pool, 2), rng)[0]
        return repaired(problem, levels, rng)

    def shortlists(self) -> Shortlists:
        return Shortlists(
            self.settings.k or math.ceil(self.problem.runs / 4),
            self.settings.l or math.ceil(len(self.problem.tables) / 4),
        )

    def _exchanged(self, start: Trial, rng: np.random.Generator, pulse: Pulse) -> Trial:
        listing = listing_of(self.problem, start.levels)
        design = ListedDesign(listing, listing.choices_of(start.levels), rng)
        has_changed, is_stopped = True, False
        while has_changed and not is_stopped:
            has_changed = False
            for is_gain in ITERATIONS[self.settings.algorithm](design, self.shortlists()):
                has_changed |= is_gain
                if is_stopped := pulse(design.loss):
                    break
        return Trial(self.problem, listing.design_of(design.choices))
