"""From real units to the scaled values that powers and products are taken of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.study.study import Study
from factorwise.core.study.terms import Term


@dataclass(frozen=True, eq=False)
class Scales:
    """scaled = (real - centre) / spread, with an entry per factor. Level indices stay as they are."""

    centre: Floats
    spread: Floats

    def scaled(self, points: Points) -> Floats:
        return (points - self.centre) / self.spread

    def real(self, scaled: Floats) -> Points:
        return self.centre + scaled * self.spread


def study_scales(study: Study, terms: Sequence[Term] = (), points: Points | None = None) -> Scales:
    """The study's scaling (Triefenbach 2.6); mixture factors always become proportions.

    Unit variance divides by the standard deviation of `points` or, before there are any, of the
    factor's levels in the candidate grid for `terms`. `points` also give the range of an
    uncontrolled factor that states none.
    """
    method = study.model.scaling
    centre, spread = np.zeros(len(study.factors)), np.ones(len(study.factors))
    for index, factor in enumerate(study.factors):
        if factor.type == "mixture":
            spread[index] = study.mixture_total
        if method == "none" or factor.type in ("mixture", "qualitative", "constant"):
            continue
        seen = np.empty(0) if points is None else points[np.isfinite(points[:, index]), index]
        varies = len(seen) > 1 and np.ptp(seen) > 0
        low, high = study.range_of(factor)
        if np.isnan(low):
            low, high = (seen.min(), seen.max()) if varies else (-1.0, 1.0)
        centre[index] = (low + high) / 2
        if method == "orthogonal":
            spread[index] = (high - low) / 2
        elif method == "unit-variance" and varies:
            spread[index] = seen.std(ddof=1)
        elif method == "unit-variance":
            power = max((dict(term.powers).get(factor.name, 1) for term in terms), default=1)
            spread[index] = np.std(factor.discrete_settings or np.linspace(low, high, power + 1))
    return Scales(centre, spread)
