"""Box and Meyer's (1986) posterior probability that an effect is active (Kompothekras 2013, 2.5)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from factorwise.core.analysis.effects.calibration import beyond_critical
from factorwise.core.analysis.effects.method import Level, Method, Sample, Sizes, Verdict
from factorwise.core.arrays import Floats
from factorwise.core.messages import msg

PRIOR = 0.2
INFLATION = 10.0
ACTIVE_ABOVE = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class BoxMeyerVerdict(Verdict):
    posterior: Floats


def _log_taus(count: int) -> Floats:
    """A grid for effects whose root mean square is 1: tau is near 1/k if all are active, 1 if none is.

    The posterior of log tau is at least 1/sqrt(2m) wide, and the trapezoid rule at that step errs by 1e-6.
    """
    width = 1 / math.sqrt(2 * count)
    return np.arange(-math.log(INFLATION) - 5 * width, 5 * width + 10 / count, min(width, 0.15))


def _chances_of_noise(sizes: Sizes) -> Sizes:
    """One minus the posterior (2.13), which keeps its precision where the posterior is near 1."""
    count = sizes.shape[1]
    halved_squares = sizes**2 / (2 * np.mean(sizes**2, axis=1, keepdims=True))
    log_taus = _log_taus(count).astype(sizes.dtype)[:, np.newaxis, np.newaxis]
    exponents = halved_squares * np.exp(-2 * log_taus)
    # Far below any odds that matter, and above the range in which floating point is slow.
    odds = np.exp(np.maximum(exponents * (INFLATION**-2 - 1), -60)) * ((1 - PRIOR) * INFLATION / PRIOR)
    # (2.14), with the active density taken out of each factor; the squares add up to m.
    log_density = np.log1p(odds).sum(axis=2, keepdims=True) - count * (
        log_taus + np.exp(-2 * log_taus) / (2 * INFLATION**2)
    )
    weights = np.exp(np.maximum(log_density - log_density.max(axis=0), -25))
    return np.asarray((weights * (odds / (1 + odds))).sum(axis=0) / weights.sum(axis=0))


def _scores(sizes: Sizes) -> Sizes:
    return -_chances_of_noise(sizes)


def judge(sample: Sample, _level: Level) -> BoxMeyerVerdict:
    """The verdict rests on the prior, whatever the error rate."""
    largest = sample.sizes[0, 0]
    noise = _chances_of_noise(sample.sizes / largest)[0] if largest else np.full(len(sample), np.nan)
    posterior = sample.in_own_order(1 - noise)
    return BoxMeyerVerdict(active=posterior > ACTIVE_ABOVE, posterior=posterior)


BOX_MEYER = Method(msg("Box–Meyer"), judge, partial(beyond_critical, _scores))
