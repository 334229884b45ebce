"""The last digits of an optimum, by sequential quadratic programming (Kraft 1988).

Desirability has a crease wherever a response meets its target, and optima usually lie on one. The
problem becomes smooth when each goal gets a variable t of its own: maximise sum(w log t), with
t at most 1 and at most the height of each of the goal's ramps.
"""

from dataclasses import dataclass, field

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.prediction.aim import Aim
from factorwise.core.prediction.boundaries import walls_around
from factorwise.core.prediction.space import Space

_DIFFERENCE = 1e-6
_ITERATIONS = 80
# A wall that excludes its own edge, or one that the solver oversteps, is tried again from this far inside.
_SAFETY = 1e-7
_LEAST_DESIRABILITY = 1e-12


def polished(space: Space, aim: Aim, start: Floats, free: Flags) -> Floats:
    """A local optimum over the `free` factors that is no worse than `start`."""
    columns = np.flatnonzero(free)
    best, merit = start, aim.merit(start[None])[0]
    if not (np.isfinite(merit) and free.any()) or len(space.equalities_over(columns)) == len(columns):
        return start
    # Desirability must first be above zero; until then the least margin is raised.
    for on_ramps in (False, True):
        if on_ramps != (aim.ramps is not None and merit > 0):
            continue
        for safety in (0.0, _SAFETY):
            found = _Problem(space, aim, best, columns, safety).solved(on_ramps)
            if space.contains(found[None])[0]:
                if (found_merit := aim.merit(found[None])[0]) >= merit:
                    best, merit = found, found_merit
                break
    return best


@dataclass(eq=False)
class _Problem:
    """The free settings are measured from `start`, in units of each factor's range."""

    space: Space
    aim: Aim
    start: Floats
    columns: Ints
    safety: float
    _last: tuple[bytes, Floats, Floats] | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        self._span = self.space.span[self.columns]
        self._lowest = (self.space.low - self.start)[self.columns] / self._span
        self._highest = (self.space.high - self.start)[self.columns] / self._span
        self._walls = walls_around(self.space.region, self.start)

    def solved(self, on_ramps: bool) -> Floats:
        from scipy.optimize import minimize

        count, ramps = len(self.columns), self.aim.ramps
        margins = self.aim.margins(self.start[None])
        if on_ramps and ramps is not None:
            heights, weights = ramps.desirabilities(margins)[0], ramps.weights / ramps.weights.sum()
            demands = np.eye(len(weights))[ramps.goals] * ramps.widths[:, None]
            height_bounds = (_LEAST_DESIRABILITY, 1.0)
        else:
            heights, demands, height_bounds = margins.min(axis=1), np.ones(margins.T.shape), (-np.inf, np.inf)

        def loss(unknowns: Floats) -> tuple[float, Floats]:
            t = unknowns[count:]
            value, slope = (weights @ np.log(t), weights / t) if on_ramps else (t[0], np.ones(1))
            return -float(value), np.concatenate([np.zeros(count), -slope])

        result = minimize(  # type: ignore[call-overload]
            loss,
            np.concatenate([np.zeros(count), heights]),
            jac=True,
            method="SLSQP",
            bounds=[*zip(self._lowest, self._highest, strict=True), *[height_bounds] * len(heights)],
            constraints=self._constraints(demands),
            options={"maxiter": _ITERATIONS, "ftol": self.aim.accuracy},
        )
        return self.space.tidied(self._points(np.nan_to_num(result.x[None, :count]))).ravel()

    def _constraints(self, demands: Floats) -> list[dict[str, object]]:
        """Each margin meets its `demands` on the heights, each wall is kept, and each equality."""
        count, first_wall = len(self.columns), len(demands)
        values, slopes = self._figures(np.zeros(count))
        sizes = np.maximum(np.linalg.norm(slopes, axis=1), abs(values))
        moves = (np.arange(len(values)) < first_wall) | slopes.any(axis=1) | (sizes > 1e-9)
        sizes[:first_wall] = 1.0
        kept, safety = np.flatnonzero(moves), self.safety * (np.arange(len(values)) >= first_wall)
        demands = np.pad(demands, ((0, len(self._walls)), (0, 0)))[kept]
        sizes, safety = sizes[kept] + 1e-300, safety[kept]
        equalities = np.pad(self.space.equalities_over(self.columns), ((0, 0), (0, demands.shape[1])))
        inequality = {
            "type": "ineq",
            "fun": lambda z: self._figures(z[:count])[0][kept] / sizes - safety - demands @ z[count:],
            "jac": lambda z: np.hstack([self._figures(z[:count])[1][kept] / sizes[:, None], -demands]),
        }
        equality = {"type": "eq", "fun": lambda z: equalities @ z, "jac": lambda z: equalities}
        return [inequality, equality] if len(equalities) else [inequality]

    def _points(self, offsets: Floats) -> Points:
        points = np.repeat(self.start[None], len(offsets), axis=0)
        points[:, self.columns] += offsets * self._span
        return points

    def _figures(self, offset: Floats) -> tuple[Floats, Floats]:
        """The margins and the clearances of the walls, with their slopes, from one batch of points."""
        if self._last is None or self._last[0] != offset.tobytes():
            count, nudges = len(offset), _DIFFERENCE * np.eye(len(offset))
            above = np.minimum(offset + nudges, self._highest)
            below = np.maximum(offset - nudges, self._lowest)
            points = self._points(np.vstack([offset, above, below]))
            clearances = [wall.clearance(points) for wall in self._walls]
            figures = np.nan_to_num(np.column_stack([self.aim.margins(points), *clearances]), nan=-1e3)
            figures = figures.clip(-1e30, 1e30)
            widths = np.diag(above - below).clip(min=1e-300)
            slopes = (figures[1 : count + 1] - figures[count + 1 :]).T / widths
            self._last = offset.tobytes(), figures[0], slopes
        return self._last[1:]
