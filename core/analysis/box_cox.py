"""The power of a response that the model fits best (Box and Cox 1964)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, exprel

from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.least_squares import span
from factorwise.core.analysis.maximum import grid_maximum
from factorwise.core.analysis.strata import rotated
from factorwise.core.analysis.system import System
from factorwise.core.arrays import Floats
from factorwise.core.messages import Message, msg

_POWERS = np.linspace(-2, 2, 41)
_NEAR_POINTS = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class BoxCox:
    """`curve` is the profile log-likelihood below its maximum; the interval is where it exceeds `limit`."""

    powers: Floats
    curve: Floats
    limit: float
    best: float
    low: float
    high: float

    def allows(self, power: float) -> bool:
        return self.low - 1e-6 <= power <= self.high + 1e-6


def profile_box_cox(fit: Fit, system: System, alpha: float) -> BoxCox | Message:
    """For the measured values, whatever transform is in use; or the reason why there is no profile."""
    sample = fit.sample
    for index in np.flatnonzero(sample.measured <= 0)[:1]:
        return msg(
            "Box-Cox needs results above zero, and run {run} has {value}.",
            run=int(sample.exp_no[index]),
            value=float(sample.measured[index]),
        )
    x, size = rotated(system.x[: len(sample), fit.estimate.columns], sample.group)
    deviation = np.sqrt(1 + fit.estimate.ratio * size)[:, None]
    basis = span(x / deviation)
    # Dividing by the geometric mean makes the Jacobian one, and the result free of the unit.
    logs = np.log(sample.measured) - np.log(sample.measured).mean()
    if basis.shape[1] >= len(sample) or np.ptp(logs) == 0:
        return msg("Box-Cox needs results that vary, and more runs than parameters.")

    @np.errstate(over="ignore", invalid="ignore")
    def log_likelihood(powers: Floats) -> Floats:
        values = rotated(logs[:, None] * exprel(np.outer(logs, powers)), sample.group)[0] / deviation
        rss = ((values - basis @ (basis.T @ values)) ** 2).sum(axis=0)
        rss = np.maximum(rss, 1e-28 * (logs @ logs))
        return np.where(np.isfinite(rss), -len(sample) / 2 * np.log(rss), -np.inf)

    curve = log_likelihood(_POWERS)
    if np.ptp(curve) < 1e-6:
        return msg("Box-Cox finds that every power fits these results equally well.")
    best = grid_maximum(log_likelihood, _POWERS)
    # Nodes crowd around the maximum, where many runs make the peak narrow.
    reach = np.geomspace(1e-4, 1, _NEAR_POINTS)
    near = np.clip(best + np.concatenate([-reach, [0], reach]), -2, 2)
    powers, first = np.unique(np.concatenate([_POWERS, near]), return_index=True)
    curve = np.concatenate([curve, log_likelihood(near)])[first]
    curve, limit = curve - curve.max(), -float(chdtri(1, alpha)) / 2
    low, high = (_crossing(powers[::way], curve[::way], limit) for way in (1, -1))
    return BoxCox(powers=powers, curve=curve, limit=limit, best=best, low=low, high=high)


def _crossing(powers: Floats, curve: Floats, limit: float) -> float:
    """The first power inside the interval. The signed root of the deviance is nearly straight."""
    inside = int(np.argmax(curve >= limit))
    pair = [inside, max(inside - 1, 0)]
    return float(np.interp(np.sqrt(-limit), np.sqrt(-curve[pair]), powers[pair]))
