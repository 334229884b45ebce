"""Dong's (1993) trimmed root mean square of the effects (Kompothekras 2013, 2.3)."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.special import stdtrit

from factorwise.core.analysis.effects.calibration import beyond_critical, critical_score
from factorwise.core.analysis.effects.lenth import trimming_limit
from factorwise.core.analysis.effects.method import Level, Method, Sample, Sizes, Verdict
from factorwise.core.arrays import Floats
from factorwise.core.messages import msg

# Dong gives one limit: a nominal confidence of 98%, meant for an experiment-wise rate of about 5%.
_CONFIDENCE = 0.98
_PUBLISHED_ALPHA = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class DongVerdict(Verdict):
    """`simulated_limit` keeps the chosen error rate exactly. It is the `limit` wherever Dong gives none."""

    s1: float
    limit: float
    simulated_limit: float


@lru_cache(maxsize=16)
def _multipliers(count: int) -> Floats:
    """t at (1 + 0.98^(1/m)) / 2, for 1 to m degrees of freedom."""
    return stdtrit(np.arange(1.0, count + 1), (1 + _CONFIDENCE ** (1 / count)) / 2)


def _s1_and_limit(sizes: Sizes) -> tuple[Sizes, Sizes]:
    is_small = sizes <= trimming_limit(sizes)
    kept = is_small.sum(axis=1, keepdims=True)
    s1 = np.sqrt(np.einsum("ij,ij->i", sizes * is_small, sizes)[:, np.newaxis] / kept)
    return s1, s1 * _multipliers(sizes.shape[1])[kept - 1]


def _scores(sizes: Sizes) -> Sizes:
    return sizes / _s1_and_limit(sizes)[1].astype(sizes.dtype)


def judge(sample: Sample, level: Level) -> DongVerdict:
    s1, published = (float(each[0, 0]) for each in _s1_and_limit(sample.sizes))
    simulated = published * critical_score(_scores, len(sample), level)
    limit = published if level.alpha == _PUBLISHED_ALPHA and not level.is_individual else simulated
    return DongVerdict(active=sample.beyond(limit), s1=s1, limit=limit, simulated_limit=simulated)


DONG = Method(msg("Dong"), judge, partial(beyond_critical, _scores))
