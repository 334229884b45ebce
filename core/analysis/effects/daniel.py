"""Daniel's (1959) standardised half-normal plot with guardrails (Kompothekras 2013, 2.1)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from factorwise.core.analysis.effects.calibration import NULL_SAMPLES, critical_score, upper_quantile
from factorwise.core.analysis.effects.method import Level, Method, Sample, Sizes, Trials, Verdict
from factorwise.core.arrays import Flags, Floats
from factorwise.core.messages import msg

# The share of a half-normal distribution that lies within one standard deviation.
_ONE_SIGMA = 0.683
_LEAST_GUARDRAILS = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class DanielVerdict(Verdict):
    """`guardrails` are multiples of `scale`, for the largest effect first.

    `final_scale` is the scale of the effects that remain when the active ones are set aside.
    """

    scale: float
    guardrails: tuple[float, ...]
    final_scale: float


def half_normal_quantiles(values: Floats) -> Floats:
    """Where each value's size belongs on a half-normal plot."""
    return ndtri(0.5 + _plotting_positions(np.abs(values)) / 2)


def normal_quantiles(values: Floats) -> Floats:
    return ndtri(_plotting_positions(values))


def _plotting_positions(values: Floats) -> Floats:
    return (np.argsort(np.argsort(values, kind="stable")) + 0.5) / len(values)


def _scale_rank(count: int) -> int:
    """The s, counted from the smallest effect, for which (s - 0.5) / m is nearest 0.683."""
    return round(_ONE_SIGMA * count + 0.5)


def _scale(sizes: Sizes) -> Sizes:
    return sizes[:, [-_scale_rank(sizes.shape[1])]]


def _ratios(sizes: Sizes) -> Sizes:
    return sizes / _scale(sizes)


@lru_cache(maxsize=4096)
def _guardrail(count: int, step: int, level: Level) -> float:
    """The 1 - alpha quantile of the largest over the s-th smallest of m - step null effects.

    Ordered uniform numbers are partial sums of exponential ones over their total, so three draws
    give both order statistics. At the individual rate one limit serves every step.
    """
    if level.is_individual:
        return critical_score(_ratios, count, level)
    rank, rng = _scale_rank(count), np.random.default_rng([level.seed, count, step])
    below, between, above = (
        rng.standard_gamma(size, NULL_SAMPLES) for size in (rank, count - step - rank, 1)
    )
    total = below + between + above
    return upper_quantile(ndtri(above / total / 2) / ndtri((between + above) / total / 2), level.alpha)


def _step_down(sizes: Sizes, level: Level) -> Flags:
    """From the largest effect down, until the first that stays within its guardrail."""
    count, scale = sizes.shape[1], _scale(sizes)[:, 0]
    active = np.zeros(sizes.shape, bool)
    passing = np.ones(len(sizes), bool)
    for step in range(count - _scale_rank(count)):
        passing &= sizes[:, step] > _guardrail(count, step, level) * scale
        if not passing.any():
            break
        active[:, step] = passing
    return active


def judge(sample: Sample, level: Level) -> DanielVerdict:
    count, found = len(sample), int(_step_down(sample.sizes, level).sum())
    steps = min(max(found + 1, _LEAST_GUARDRAILS), count - _scale_rank(count))
    return DanielVerdict(
        active=sample.largest(found),
        scale=float(_scale(sample.sizes)[0, 0]),
        guardrails=tuple(_guardrail(count, step, level) for step in range(steps)),
        final_scale=float(_scale(sample.sizes[:, found:])[0, 0]),
    )


def _detect(trials: Trials, level: Level) -> Flags:
    return _step_down(trials.sizes, level)


DANIEL = Method(msg("Daniel"), judge, _detect)
