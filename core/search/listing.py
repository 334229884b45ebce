"""A problem as one flat list of choices, for the algorithms that add and remove candidates.

A candidate counts once for each stratum that it fits: the runs of one group that share their
hard-to-change settings and their level of the balanced factor. Each stratum keeps its number of runs.
"""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.search.problem import Problem
from factorwise.core.search.starts import random_start


@dataclass(frozen=True, eq=False)
class Listing:
    """Per choice, sorted by stratum: its `rows`, `ids`, `levels` and `strata`. `run_strata` is per run."""

    problem: Problem
    rows: Floats
    ids: Ints
    levels: Ints
    strata: Ints
    run_strata: Ints

    @property
    def counts(self) -> Ints:
        return np.bincount(self.run_strata)

    @property
    def firsts(self) -> Ints:
        return np.searchsorted(self.strata, np.arange(self.strata[-1] + 1))

    def only(self, kept: Flags) -> "Listing":
        return replace(
            self, rows=self.rows[kept], ids=self.ids[kept], levels=self.levels[kept], strata=self.strata[kept]
        )

    def choices_of(self, design: Ints) -> Ints:
        first = self.firsts[self.run_strata]
        return np.asarray(first + design[:, 0] - self.levels[first])

    def design_of(self, choices: Ints) -> Ints:
        design = np.empty((len(choices), 1), np.intp)
        design[np.argsort(self.run_strata, kind="stable"), 0] = self.levels[np.sort(choices)]
        return design


def listing_of(problem: Problem, design: Ints) -> Listing:
    """The choices for the strata of this design, in a problem with a single axis."""
    firsts, sizes = (each[design[:, 0]] for each in problem.space.kinds)
    keys = problem.cells * len(problem.tables) + firsts
    _, leaders, run_strata = np.unique(keys, return_index=True, return_inverse=True)
    levels = np.concatenate([firsts[run] + np.arange(sizes[run]) for run in leaders])
    strata = np.repeat(np.arange(len(leaders)), sizes[leaders])
    is_plain = problem.offsets is None and len(leaders) == 1 and len(levels) == len(problem.tables)
    rows = problem.tables if is_plain else problem.rows(levels[:, None], leaders[strata])
    return Listing(problem, rows, problem.space.ids[levels], levels, strata, run_strata)


def listing_for(problem: Problem) -> Listing:
    """The listing of a problem whose strata are the same in every design."""
    return listing_of(problem, random_start(replace(problem, taken_ids=None), np.random.default_rng(0)))
