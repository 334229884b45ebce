"""The probability that a new result misses its limits.

The errors of the settings are simulated. For each draw the model's error and the residual error
add up to a t distribution, whose tails are summed exactly rather than counted. That is the limit
of simulating all three, and it leaves a smooth surface that can be searched and contoured.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtr

from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.transforms import UNCHANGED
from factorwise.core.arrays import Floats, Points
from factorwise.core.prediction.desirability import limits_of
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.predictions import forecast
from factorwise.core.study.study import Study

_NUMBERS_AT_ONCE = 400_000
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Risks:
    """`each` has a column per response. `log_odds` of a miss keep their precision near 0 and near 1."""

    each: Floats
    overall: Floats
    log_odds: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """`errors` has a row of errors of the settings for each draw. Every point meets the same draws."""

    study: Study
    fits: tuple[Fit, ...]
    errors: Floats

    def risks(self, points: Points) -> Risks:
        numbers = len(points) * len(self.errors) * max(fit.model.parameters for fit in self.fits)
        pieces = np.array_split(points, min(1 + numbers // _NUMBERS_AT_ONCE, len(points)))
        each, missed, met = (
            np.concatenate(parts) for parts in zip(*map(self._averaged, pieces), strict=True)
        )
        return Risks(each, missed, np.log(missed + _TINY) - np.log(met + _TINY))

    def _averaged(self, points: Points) -> tuple[Floats, Floats, Floats]:
        actual = (points[:, None] + self.errors).reshape(-1, points.shape[1])
        if parts := list(self.study.mixture_indices):
            weighed = actual[:, parts].clip(min=_TINY)
            actual[:, parts] = weighed * self.study.mixture_total / weighed.sum(axis=1, keepdims=True)
        chances = np.array([_chances(self.study, fit, actual) for fit in self.fits])
        missed, met = chances.reshape(len(self.fits), 2, len(points), -1).swapaxes(0, 1)
        met_so_far = np.cumprod(met, axis=0)
        any_missed = missed[0] + (missed[1:] * met_so_far[:-1]).sum(axis=0)
        return missed.mean(axis=2).T, any_missed.mean(axis=1), met_so_far[-1].mean(axis=1)


def setting_deviations(experiment: Experiment) -> Floats:
    """Each factor's tolerance. An uncontrolled factor without one varies as it did in the runs."""
    study, worksheet = experiment.study, experiment.worksheet
    deviations = np.zeros(len(study.factors))
    for index in experiment.used_factors:
        factor, seen = study.factors[index], worksheet.settings[worksheet.included, index]
        if factor.tolerance is not None and not factor.labels:
            deviations[index] = factor.tolerance
        elif factor.type == "uncontrolled" and factor.name not in study.optimization.locked:
            deviations[index] = np.nanstd(seen, ddof=1)
    return deviations


def simulation_of(study: Study, fits: tuple[Fit, ...], deviations: Floats, draws: int) -> Simulation:
    """Normal errors from a seeded Latin hypercube, in mirrored pairs; one draw if nothing varies."""
    if not deviations.any():
        return Simulation(study, fits, np.zeros((1, len(deviations))))
    rng, half = np.random.default_rng(study.analysis.seed), draws // 2
    sizes = ndtri(0.5 + (np.arange(half) + 0.5) / draws)
    sizes /= np.sqrt(np.mean(sizes**2))
    normal = np.column_stack([rng.permutation(sizes) * rng.choice([-1, 1], half) for _ in deviations])
    return Simulation(study, fits, np.vstack([normal, -normal]) * deviations)


def _chances(study: Study, fit: Fit, points: Points) -> tuple[Floats, Floats]:
    """The probabilities of missing and of meeting the limits. Where the model has no value, it is a miss."""
    low, high = _fitted_limits(study, fit)
    found = forecast(fit, points)
    scale = np.maximum(found.of_result.scale, 1e-12 * np.abs(fit.sample.values).max() + _TINY)
    beyond = np.array([low - found.mean, found.mean - high]) / scale
    nearer, further = beyond.max(axis=0), beyond.min(axis=0)
    tail = stdtr(found.of_result.df, -abs(nearer))
    far_tail = stdtr(found.of_result.df, further) if np.isfinite([low, high]).all() else 0.0
    missed = np.where(nearer > 0, 1 - tail, tail) + far_tail
    met = np.where(nearer > 0, tail, 1 - tail) - far_tail
    return np.nan_to_num(missed, nan=1.0).clip(0, 1), np.nan_to_num(met).clip(0, 1)


def _fitted_limits(study: Study, fit: Fit) -> Floats:
    """A limit that the transform cannot take lies beyond every result."""
    limits, transform = np.array(limits_of(study.response(fit.response.name))), fit.transform
    if transform is UNCHANGED:
        return limits
    ends = transform.forward(limits)
    beyond_all = np.where((limits > 0) == transform.is_increasing, np.inf, -np.inf)
    return np.sort(np.where(np.isfinite(ends) & np.isfinite(limits) & (limits > 0), ends, beyond_all))
