"""Latin hypercubes (McKay, Beckman and Conover 1979), spread out as by Morris and Mitchell (1995)."""

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.designs.design import Plan
from factorwise.core.designs.layout import decoded, designed_factors, require_no_mixture, verify
from factorwise.core.designs.run_counts import least_runs
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

_RUNS_PER_FACTOR = 10
_MOST_SPREAD_RUNS = 1_000
_MOST_SWAPS = 400
_PARTNERS = 24
_POWER = -8


def latin_hypercube(study: Study, region: Region) -> Plan:
    """Each factor is set once in the middle of each of `runs` equal strata. Listed levels share them."""
    require_no_mixture(study)
    factors = designed_factors(study)
    runs = study.design.runs or max(_RUNS_PER_FACTOR * len(factors), least_runs(study) + 5)
    rng = np.random.default_rng(study.design.seed)
    strata = np.column_stack([rng.permutation(runs) for _ in factors]).astype(float)
    if len(factors) > 1 and 2 < runs <= _MOST_SPREAD_RUNS:
        _spread(strata, rng)
    verify((np.sort(strata, axis=0) == np.arange(runs)[:, None]).all(), "one run in every stratum")
    shares = (strata[strata[:, 0].argsort()] + 0.5) / runs
    points = decoded(2 * shares - 1, study)
    for factor, share in zip(factors, shares.T, strict=True):
        if levels := factor.discrete_settings:
            points[:, study.factor_index(factor.name)] = np.take(levels, (share * len(levels)).astype(int))
    return Plan(runs=Runs(points))


def _spread(strata: Floats, rng: np.random.Generator) -> None:
    """Swap a factor's settings between a crowded run and another wherever that lowers the crowding."""
    runs, factors = strata.shape
    squares = (strata**2).sum(axis=1)
    distances = squares[:, None] + squares - 2 * strata @ strata.T + np.diag(np.full(runs, np.inf))
    crowding = distances**_POWER
    for _ in range(min(2 * runs * factors, _MOST_SWAPS)):
        own = crowding.sum(axis=1)
        row, column = rng.choice(runs, p=own / own.sum()), strata[:, rng.integers(factors)]
        partners = rng.permutation(np.delete(np.arange(runs), row))[:_PARTNERS]
        change = (column[partners, None] - column) ** 2 - (column[row] - column) ** 2
        change[:, row] = change[np.arange(len(partners)), partners] = 0.0
        first, second = distances[row] + change, distances[partners] - change
        gains = own[row] + own[partners] - (first**_POWER + second**_POWER).sum(axis=1)
        if gains.max() > 1e-9 * own[row]:
            pair = [row, partners[best := gains.argmax()]]
            column[pair] = column[pair[::-1]]
            distances[pair] = first[best], second[best]
            distances[:, pair] = distances[pair].T
            crowding[pair] = distances[pair] ** _POWER
            crowding[:, pair] = crowding[pair].T
