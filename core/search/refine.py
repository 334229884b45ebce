"""Lets the continuous settings of a design leave the grid, by a pattern search with shrinking steps."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.region.grids import tidy
from factorwise.core.region.region import Region
from factorwise.core.region.rounding import to_precision
from factorwise.core.search.coding import Coding
from factorwise.core.search.information import Information, factorised
from factorwise.core.search.moves import GAIN
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Found, Pulse
from factorwise.core.search.space import coded_points, point_ids

# Shares of a factor's range. Round numbers give settings that can be written down.
_STEPS = (1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
_SWEEPS_PER_STEP = 6
_WORTH_A_SWEEP = 1e-5
_MOST_DIRECTIONS = 40
_MOST_ENTRIES = 500_000
_SHAKES = 3


@dataclass(frozen=True, eq=False)
class Refiner:
    """`coding` gives the rows of any point in the columns of `problem`.

    Unless it `is_fine`, it takes whole steps only, from corner to corner.
    """

    problem: Problem
    coding: Coding
    region: Region
    is_fine: bool = True

    def refined(self, found: Found, rng: np.random.Generator, pulse: Pulse) -> Found:
        """The best of a search from the design and one from beside it, as a grid optimum is a local one."""
        for is_shaken in (False, True) if self.is_fine else (False,):
            start = self._shaken(found.points, rng) if is_shaken else found.points
            design = _Loose(self, start)
            if np.isfinite(design.loss):
                design.descend(rng, pulse)
            if design.loss < found.loss - GAIN:
                found = Found(design.loss, design.points)
        return found

    @cached_property
    def units(self) -> list[tuple[Ints, Floats]]:
        """Sets of runs that move as one (sets × runs), each with its directions in real units."""
        is_hard = np.array([factor.hard_to_change for factor in self.region.study.factors])
        plots, directions = self.problem.plots, self._directions()
        moves_plot = (directions[:, is_hard] != 0).any(axis=1) & (plots is not None)
        units = [(np.arange(self.problem.runs)[:, None], directions[~moves_plot])]
        if plots is not None:
            sizes, order = np.bincount(plots), np.argsort(plots, kind="stable")
            members = (order[sizes[plots[order]] == size].reshape(-1, size) for size in np.unique(sizes))
            units += [(runs, directions[moves_plot]) for runs in members]
        return [unit for unit in units if len(unit[1])]

    def _directions(self) -> Floats:
        """Along each factor, and for two factors along each plane that ties them."""
        study, linear = self.region.study, self.region.linear
        low, high = study.bounds
        is_free = np.array(
            [factor.type in ("quantitative", "mixture", "multilevel") for factor in study.factors]
        )
        axes = np.diag(np.where(is_free, high - low, 0.0))
        directions = list(axes[is_free])
        planes = [*linear.a, *linear.a_equal]
        if self.region.has_other_constraints:
            slopes = (-4, -2, -1, -0.5, -0.25, 0.25, 0.5, 1, 2, 4)
            pairs = combinations(axes[is_free], 2)
            directions += [
                (one + slope * other) / max(1, abs(slope)) for one, other in pairs for slope in slopes
            ]
        for plane in planes:
            rates = axes @ plane
            for one, other in combinations(np.flatnonzero(rates), 2):
                smaller = min(abs(rates[one]), abs(rates[other]))
                directions.append(smaller * (axes[one] / rates[one] - axes[other] / rates[other]))
        found = np.array(directions).reshape(-1, len(low))
        scale = np.abs(found) @ np.abs(linear.a_equal.T)
        found = found[(np.abs(found @ linear.a_equal.T) <= 1e-9 * scale).all(axis=1)]
        return np.vstack([found, -found])

    def stepped(self, points: Points, steps: Floats) -> tuple[Points, Flags]:
        """Sets × runs × factors moved by their steps, or as far as the ranges and the planes allow."""
        study, linear = self.region.study, self.region.linear
        low, high = study.bounds
        known = np.nan_to_num(points)
        room = np.concatenate([high - points, points - low, linear.b - known @ linear.a.T], axis=2)
        rates = np.concatenate([steps, -steps, steps @ linear.a.T], axis=1)[:, None]
        size = np.concatenate([np.abs(steps), np.abs(steps), np.abs(steps) @ np.abs(linear.a.T)], axis=1)[
            :, None
        ]
        shares = np.divide(room, rates, out=np.ones_like(room), where=rates > 1e-9 * size)
        moved = points + np.clip(shares.min(axis=(1, 2)), 0, 1)[:, None, None] * steps[:, None]
        flat = to_precision(tidy(moved.reshape(-1, len(low)), study), study)
        for column, factor in enumerate(study.factors):
            if factor.type == "multilevel":
                levels = np.array(factor.discrete_settings)
                flat[:, column] = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, flat[:, column])]
        is_inside = self.region.contains(flat).reshape(points.shape[:2])
        return flat.reshape(points.shape), np.asarray(is_inside.all(axis=1))

    def _shaken(self, points: Points, rng: np.random.Generator) -> Points:
        points = points.copy()
        for runs, directions in self.units * _SHAKES:
            steps = (
                directions[rng.integers(len(directions), size=len(runs))]
                * rng.integers(1, 7, (len(runs), 1))
                / 20
            )
            moved, is_inside = self.stepped(points[runs], steps)
            points[runs[is_inside]] = moved[is_inside]
        return points

    def rows(self, points: Points, runs: Ints) -> tuple[Floats, Ints]:
        """The rows and ids of points that are shaped like `runs`."""
        flat = points.reshape(-1, points.shape[-1])
        rows = self.coding.rows(flat).reshape(*runs.shape, *self.problem.tables.shape[1:])
        ids = point_ids(coded_points(self.region.study, flat)).reshape(runs.shape)
        return rows if self.problem.offsets is None else rows + self.problem.offsets[runs], ids


class _Loose:
    """A design whose points need not be candidates."""

    def __init__(self, refiner: Refiner, points: Points) -> None:
        self._refiner, self._problem, self.points = refiner, refiner.problem, points.copy()
        rows, ids = refiner.rows(points, np.arange(len(points)))
        self._information: Information = factorised(self._problem.prior, np.nan_to_num(rows), ids)
        is_usable = np.isfinite(rows).all() and self._is_distinct(ids)
        self.loss = self._problem.objective.loss(self._information) if is_usable else np.inf

    def _is_distinct(self, ids: Ints) -> bool:
        problem = self._problem
        return problem.allows_duplicates or (
            len(set(ids)) == len(ids) and not problem.is_taken(ids, ids[:0]).any()
        )

    def descend(self, rng: np.random.Generator, pulse: Pulse) -> None:
        for step in _STEPS if self._refiner.is_fine else _STEPS[:1]:
            for _ in range(_SWEEPS_PER_STEP):
                before = self.loss
                for runs, directions in self._refiner.units:
                    steps = step * rng.permutation(directions)[:_MOST_DIRECTIONS]
                    entries = runs.size * len(steps) * self._problem.tables[0].size
                    for some in np.array_split(runs, min(1 + entries // _MOST_ENTRIES, len(runs))):
                        self._sweep(some, steps)
                        if pulse(self.loss):
                            return
                if before - self.loss < _WORTH_A_SWEEP:
                    break

    def _sweep(self, sets: Ints, steps: Floats) -> None:
        """Find each set's best step at once, then take those that are still a gain, the best first."""
        runs = np.repeat(sets, len(steps), axis=0)
        moved, is_usable = self._refiner.stepped(self.points[runs], np.tile(steps, (len(sets), 1)))
        rows, ids = self._refiner.rows(moved, runs)
        is_usable &= np.isfinite(rows).all(axis=(1, 2, 3)) & (ids != self._information.ids[runs]).any(axis=1)
        if not is_usable.any():
            return
        losses = np.full(len(runs), np.inf)
        changes = self._information.exchange(runs[is_usable], rows[is_usable], ids[is_usable])
        losses[is_usable] = self._problem.objective.losses(changes)
        best = losses.reshape(len(sets), -1).argmin(axis=1) + np.arange(len(sets)) * len(steps)
        best = best[losses[best] < self.loss - GAIN]
        for choice in best[np.argsort(losses[best])]:
            trial = self._information.exchanged(runs[choice], rows[choice], ids[choice])
            loss = self._problem.objective.loss(trial)
            if loss < self.loss - GAIN and self._is_distinct(trial.ids):
                self._information, self.loss, self.points[runs[choice]] = trial, loss, moved[choice]
