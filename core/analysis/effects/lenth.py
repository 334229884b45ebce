"""Lenth's (1989) pseudo standard error and margins of error (Kompothekras 2013, 2.2)."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import stdtrit

from factorwise.core.analysis.effects.calibration import beyond_critical, critical_score
from factorwise.core.analysis.effects.method import Level, Method, Sample, Sizes, Verdict
from factorwise.core.messages import msg


@dataclass(frozen=True, eq=False, kw_only=True)
class LenthVerdict(Verdict):
    """`critical_eer` and `critical_ier` are simulated multipliers of the PSE, for either error rate."""

    pse: float
    me: float
    sme: float
    critical_eer: float
    critical_ier: float


def trimming_limit(sizes: Sizes) -> Sizes:
    """2.5 s0, where s0 is 1.5 times the median size (2.4); a row per experiment."""
    count = sizes.shape[1]
    return 3.75 * (sizes[:, [(count - 1) // 2]] + sizes[:, [count // 2]]) / 2


def pseudo_standard_error(sizes: Sizes) -> Sizes:
    """1.5 times the median of the sizes below 2.5 s0 (2.5); a row per experiment."""
    last = sizes.shape[1] - 1
    first = np.minimum((sizes >= trimming_limit(sizes)).sum(axis=1, keepdims=True), last)
    lower, upper = (np.take_along_axis(sizes, (first + last + odd) // 2, axis=1) for odd in (0, 1))
    return 0.75 * (lower + upper)


def _scores(sizes: Sizes) -> Sizes:
    return sizes / pseudo_standard_error(sizes)


def judge(sample: Sample, level: Level) -> LenthVerdict:
    count = len(sample)
    pse = float(pseudo_standard_error(sample.sizes)[0, 0])
    levels = replace(level, error_rate="individual"), replace(level, error_rate="experiment-wise")
    me, sme = (pse * float(stdtrit(count / 3, 1 - each.alpha_of_each(count) / 2)) for each in levels)
    critical_ier, critical_eer = (critical_score(_scores, count, each) for each in levels)
    active = sample.beyond(me if level.is_individual else sme)
    return LenthVerdict(
        active=active,
        possible=sample.beyond(critical_ier * pse if level.is_individual else me) & ~active,
        pse=pse,
        me=me,
        sme=sme,
        critical_eer=critical_eer,
        critical_ier=critical_ier,
    )


LENTH = Method(msg("Lenth"), judge, partial(beyond_critical, _scores))
