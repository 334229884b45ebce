"""The settings that a search may try, and the steps that it takes among them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import Message, msg
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.locks import locked_region
from factorwise.core.prediction.settings import known_settings
from factorwise.core.region.grids import grid, tidy
from factorwise.core.region.region import Region
from factorwise.core.region.rounding import precisions, to_precision
from factorwise.core.study.study import Study

_SAMPLES = 2_000


@dataclass(frozen=True, eq=False)
class Space:
    """A region with its locks. A factor that the search may not move has equal `low` and `high`."""

    region: Region
    low: Floats
    high: Floats
    centre: Floats
    notes: tuple[Message, ...] = ()
    _equalities: dict[bytes, Floats] = field(default_factory=dict)

    @property
    def study(self) -> Study:
        return self.region.study

    @property
    def seed(self) -> int:
        return self.study.analysis.seed

    @cached_property
    def span(self) -> Floats:
        return self.high - self.low

    @cached_property
    def steps(self) -> Floats:
        """The precision of each factor that is moved and rounded; zero for the others."""
        return precisions(self.study) * (self.span > 0)

    @cached_property
    def levels(self) -> dict[int, Floats]:
        """The settings of each factor that is moved and has a list of them."""
        listed = {at: factor.discrete_settings for at, factor in enumerate(self.study.factors)}
        return {at: np.array(settings) for at, settings in listed.items() if settings and self.span[at] > 0}

    @cached_property
    def continuous(self) -> Flags:
        return np.array([span > 0 and at not in self.levels for at, span in enumerate(self.span)])

    @cached_property
    def samples(self) -> Points:
        """Uniform points, and copies pushed out to faces and corners, where most optima lie."""
        rng = np.random.default_rng(self.seed)
        uniform = self._completed(self.region.sample(_SAMPLES, rng))
        is_drawn = rng.random(uniform.shape) < rng.random((_SAMPLES, 1)) ** 0.5
        pushed = self.continuous & ~self._tied & is_drawn
        outer = np.where(pushed, np.where(uniform > self.low + self.span / 2, self.high, self.low), uniform)
        extra = np.vstack([self.centre, outer[pushed.any(axis=1)]])
        return np.vstack([extra[self.contains(extra)], uniform])

    def contains(self, points: Points) -> Flags:
        return self.region.contains(points)

    def equalities_over(self, columns: Ints) -> Floats:
        """Orthonormal rows that a move of these factors, in units of their ranges, must be normal to."""
        if columns.tobytes() not in self._equalities:
            rows = (self.region.linear.a_equal * self.span)[:, columns]
            rows = rows[rows.any(axis=1)]
            _, sizes, basis = np.linalg.svd(rows / np.linalg.norm(rows, axis=1, keepdims=True))
            self._equalities[columns.tobytes()] = basis[: np.sum(sizes > 1e-10)]
        return self._equalities[columns.tobytes()]

    def tidied(self, points: Points) -> Points:
        """Without the last digits that a solver leaves on a bound."""
        for bound in (self.low, self.high):
            points = np.where(abs(points - bound) < 1e-11 * self.span, bound, points)
        return tidy(points.clip(self.low, self.high), self.study)

    def rounded(self, points: Points) -> Points:
        """Those of the points that can be brought to the factors' precision."""
        result = self._completed(self.region.rounded(points))
        return result[self.contains(result)]

    def grid(self, most: int) -> Points:
        """Every allowed point at the factors' precision; none if there are more than `most` to try."""
        counts = [len(self.levels[at]) for at in self.levels]
        counts += (self.span[self.steps > 0] // self.steps[self.steps > 0] + 2).tolist()
        if (self.continuous & (self.steps == 0)).any() or math.prod(counts) > most:
            return np.empty((0, len(self.low)))
        settings = [self.levels.get(at, self.low[[at]]) for at in range(len(self.low))]
        for at, step in zip(np.flatnonzero(self.steps), self.steps[self.steps > 0], strict=True):
            settings[at] = np.arange(self.low[at] // step, self.high[at] // step + 2) * step
        return self._allowed_on_grid(grid(settings))

    def grid_near(self, points: Points, count: int, rng: np.random.Generator) -> Points:
        """Points at the factors' precision, scattered a few steps around these, most around the first."""
        chosen = points[(len(points) * rng.random(count) ** 3).astype(int)]
        moves = rng.normal(size=chosen.shape) * rng.uniform(0.3, 5, (count, 1)) * self.steps
        tied = np.flatnonzero(self._tied)
        normals = self.equalities_over(tied)
        moves[:, tied] -= (moves[:, tied] / self.span[tied]) @ normals.T @ normals * self.span[tied]
        return self._allowed_on_grid((chosen + moves).clip(self.low, self.high))

    def centred(self, points: Points, used: Sequence[int]) -> Points:
        """Factors other than the `used` go to the centre, where that is allowed."""
        central = np.where(np.isin(np.arange(len(self.low)), used), points, self.centre)
        return np.where(self.contains(central)[:, None], central, points)

    def distances(self, points: Points, point: Floats, used: Sequence[int]) -> Floats:
        """The largest difference in any `used` factor, as a share of its range; 1 for another level."""
        columns = [at for at in used if self.span[at] > 0]
        apart = abs(points[:, columns] - point[columns]) / self.span[columns]
        is_named = [bool(self.study.factors[at].labels) for at in columns]
        return np.asarray(np.where(is_named, apart > 0, apart).max(axis=1, initial=0.0))

    def neighbours(self, point: Floats, among: Flags) -> Points:
        """Allowed points with one of these factors at another level, or one step of its precision away."""
        changed = []
        for at in np.flatnonzero(among & (self.span > 0)).tolist():
            for setting in self.levels.get(at, point[at] + self.steps[at] * np.array([-1, 1])):
                if setting != point[at]:
                    changed.append(np.where(np.arange(len(point)) == at, setting, point))
        points = np.array(changed).reshape(-1, len(point))
        is_on_grid = (among & (self.steps > 0)).any()
        return self._allowed_on_grid(points) if is_on_grid else points[self.contains(points)]

    def stepped(self, points: Points, rng: np.random.Generator, *, on_grid: bool) -> Points:
        """Each point after a random step, long or short, in one, two or all factors. It may be forbidden."""
        count, rows, movable = len(points), np.arange(len(points)), np.flatnonzero(self.span > 0)
        chosen = self.continuous & (rng.random((count, 1)) < 0.3)
        chosen[rows, rng.choice(movable, count)] = True
        chosen[rows, rng.choice(movable, count)] |= rng.random(count) < 0.5
        moves = rng.normal(size=points.shape) * 10 ** rng.uniform(-2, 0.3, (count, 1)) * self.span
        if on_grid:
            moves = np.sign(moves) * np.maximum(abs(moves), self.steps)
        result = (points + moves * (chosen & self.continuous & ~self._tied)).clip(self.low, self.high)
        if self._tied.sum() > 1:
            result += self._exchanges(result, moves, rng) * (chosen & self._tied).any(axis=1, keepdims=True)
        for at, levels in self.levels.items():
            result[:, at] = np.where(chosen[:, at], rng.choice(levels, count), points[:, at])
        return to_precision(result, self.study) if on_grid else result

    @cached_property
    def _tied(self) -> Flags:
        return np.asarray(self.continuous & self.region.linear.a_equal.any(axis=0))

    def _exchanges(self, points: Points, moves: Floats, rng: np.random.Generator) -> Floats:
        """Moves that keep the equalities: one factor gains what another gives, as far as the bounds let."""
        tied, rows = np.flatnonzero(self._tied), np.arange(len(points))
        gains = rng.integers(len(tied), size=len(points))
        gives = (gains + rng.integers(1, len(tied), len(points))) % len(tied)
        amounts, unit = moves[rows, tied[gains]], np.eye(len(tied))
        scaled = amounts[:, None] * (unit[gains] - unit[gives]) / self.span[tied]
        normals = self.equalities_over(tied)
        wanted = (scaled - scaled @ normals.T @ normals) * self.span[tied]
        room = np.where(wanted > 0, self.high[tied], self.low[tied]) - points[:, tied]
        reach = np.divide(room, wanted, out=np.ones_like(room), where=abs(wanted) > 1e-12 * self.span[tied])
        exchanges = np.zeros_like(points)
        exchanges[:, tied] = wanted * reach.min(axis=1, keepdims=True).clip(0, 1)
        return exchanges

    def _allowed_on_grid(self, points: Points) -> Points:
        result = to_precision(points, self.study)
        return result[self.contains(result)]

    def _completed(self, points: Points) -> Points:
        return np.where((self.span > 0) & np.isfinite(points), points, self.centre)


def search_space(
    experiment: Experiment, locked: Mapping[str, float | str], *, moves_uncontrolled: bool = False
) -> Space:
    """An uncontrolled factor stays at the mean of its runs, unless it is locked or is to be moved."""
    study, locks = experiment.study, known_settings(experiment.study, locked)
    region = locked_region(study, locks) if locks else experiment.region
    is_set = [factor.is_designed for factor in study.factors]
    others = (experiment.low, experiment.high) if moves_uncontrolled else (experiment.centre,) * 2
    low, high = np.where(is_set, study.bounds, others)
    for index, setting in locks.items():
        low[index] = high[index] = setting
    known = {study.factors[index].name for index in locks}
    notes = tuple(
        msg("The lock on {name} is ignored, as the study has no such factor or level to set.", name=name)
        for name in locked
        if name not in known
    )
    centre = np.where(is_set, region.centre_points(1)[0], experiment.centre) if locks else experiment.centre
    return Space(region, low, high, np.where(high > low, centre, low), notes)
