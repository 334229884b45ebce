"""The model's prediction along one factor, alone or at the levels of a second."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from factorwise.core.analysis.coefficients import inference
from factorwise.core.analysis.figures import for_ranking
from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats, Points
from factorwise.core.study.factors import Factor

_STEPS = 21
_MOST_LINES = 7
MOST_EFFECTS = 12
# No level has this index, so all of a qualitative factor's columns are zero: the mean over its levels.
_ALL_LEVELS = -1.0


@dataclass(frozen=True, eq=False)
class Curve:
    """In the response's own units, with its confidence band. `level` is the second factor's setting."""

    values: Floats
    low: Floats
    high: Floats
    level: float


@dataclass(frozen=True, eq=False)
class FactorEffect:
    """`size` is the range of a main effect, or of the gap between an interaction's curves."""

    factor: Factor
    settings: Floats
    curves: tuple[Curve, ...]
    size: float
    other: Factor | None = None


def main_effects(fit: Fit, alpha: float) -> tuple[FactorEffect, ...]:
    """The other factors stay in the middle of the runs; a mixture's keep their ratios (Cox 1971)."""
    return _largest([_effect(fit, alpha, index, None) for index in fit.model.used_factors])


def interactions(fit: Fit, alpha: float) -> tuple[FactorEffect, ...]:
    return _largest([_effect(fit, alpha, first, second) for first, second in interacting_pairs(fit)])


def interacting_pairs(fit: Fit) -> list[tuple[int, int]]:
    """The pairs of factors that share a term, except two components of a mixture."""
    factors = fit.model.factors
    index = {factor.name: at for at, factor in enumerate(factors)}

    def along_first(name: str) -> tuple[bool, bool, int]:
        factor = factors[index[name]]
        return factor.type != "mixture", bool(factor.labels), index[name]

    pairs = dict.fromkeys(
        (index[first], index[second])
        for term in fit.model.terms
        for first, second in combinations(sorted(term.factors, key=along_first), 2)
        if factors[index[second]].type != "mixture"
    )
    return list(pairs)


def _largest(effects: list[FactorEffect]) -> tuple[FactorEffect, ...]:
    kept = sorted(effects, key=lambda effect: -for_ranking(effect.size))[:MOST_EFFECTS]
    return tuple(effect for effect in effects if effect in kept)


def _effect(fit: Fit, alpha: float, index: int, other: int | None) -> FactorEffect:
    settings = _settings(fit, index, _STEPS)
    levels = np.array([np.nan]) if other is None else _settings(fit, other, 2)[:_MOST_LINES]
    points = np.tile(_moved(fit, index, settings), (len(levels), 1))
    if other is not None:
        points[:, other] = np.repeat(levels, len(settings))
    rows = fit.model.matrix(points)
    is_defined = np.isfinite(rows).all(axis=1)
    rows[~is_defined] = 0
    figures = inference(fit.estimate, fit.on_fitted_columns(rows), alpha)[:, [0, 4, 5]]
    figures[~(is_defined & fit.can_predict(rows))] = np.nan
    lines = figures.T.reshape(3, len(levels), len(settings))
    change = lines[0] if other is None else lines[0] - lines[0, 0]
    size = float(np.nan_to_num(np.fmax.reduce(change, axis=1) - np.fmin.reduce(change, axis=1)).max())
    values, low, high = fit.transform.back(lines[[0, 1, 2] if fit.transform.is_increasing else [0, 2, 1]])
    curves = tuple(map(Curve, values, low, high, levels.tolist()))
    factors = fit.model.factors
    return FactorEffect(factors[index], settings, curves, size, None if other is None else factors[other])


def _settings(fit: Fit, index: int, count: int) -> Floats:
    seen = fit.sample.points[:, index]
    return np.unique(seen) if fit.model.factors[index].labels else np.linspace(seen.min(), seen.max(), count)


def _moved(fit: Fit, index: int, settings: Floats) -> Points:
    runs, factors = fit.sample.points, fit.model.factors
    is_mixture = np.array([factor.type == "mixture" for factor in factors])
    middle = (np.fmin.reduce(runs) + np.fmax.reduce(runs)) / 2
    middle[is_mixture] = runs[:, is_mixture].mean(axis=0)
    for at in fit.model.used_factors:
        if factors[at].labels:
            # Without results at every level there is no mean over the levels.
            seen = np.unique(runs[:, at])
            middle[at] = _ALL_LEVELS if len(seen) == len(factors[at].labels) else seen[0]
    points = np.tile(middle, (len(settings), 1))
    if is_mixture[index]:
        total = np.nansum(middle[is_mixture])
        points[:, is_mixture] *= ((total - settings) / ((total - middle[index]) or 1))[:, None]
    points[:, index] = settings
    return points
