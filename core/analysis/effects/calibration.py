"""Critical values from simulated experiments without any real effect (Kompothekras 2013, 3.2)."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from factorwise.core.analysis.effects.method import Level, Sizes, Trials
from factorwise.core.arrays import Flags

NULL_SAMPLES = 200_000
# Past 130 effects there are fewer samples, which holds them within about 100 MB.
_MOST_NUMBERS = 26_000_000
# So many numbers at a time stay in the processor's cache.
_CHUNK_NUMBERS = 60_000

# Scores for sizes, such that a method calls the effects active whose score passes a threshold.
Scorer = Callable[[Sizes], Sizes]


def null_sample_count(count: int) -> int:
    return min(NULL_SAMPLES, _MOST_NUMBERS // count)


@lru_cache(maxsize=1)
def null_sizes(count: int, seed: int) -> Sizes:
    rng = np.random.default_rng([seed, count])
    sizes = rng.standard_normal((null_sample_count(count), count), np.float32)
    # Sorting the negatives puts the largest first without a second copy.
    np.negative(np.abs(sizes, out=sizes), out=sizes).sort(axis=1)
    np.negative(sizes, out=sizes).flags.writeable = False
    return sizes


def null_statistics(statistic: Scorer, count: int, seed: int, width: int = 1) -> Sizes:
    """The first `width` columns of a statistic over all null experiments, as one flat array."""
    sizes = null_sizes(count, seed)
    values = np.empty((len(sizes), width), np.float32)
    step = max(_CHUNK_NUMBERS // count, 1)
    for start in range(0, len(sizes), step):
        values[start : start + step] = statistic(sizes[start : start + step])[:, :width]
    return values.ravel()


@lru_cache(maxsize=256)
def critical_score(scorer: Scorer, count: int, level: Level) -> float:
    """The score that a share alpha of the null experiments, or of their single effects, exceed."""
    scores = null_statistics(scorer, count, level.seed, count if level.is_individual else 1)
    return upper_quantile(scores, level.alpha)


def beyond_critical(scorer: Scorer, trials: Trials, level: Level) -> Flags:
    return scorer(trials.sizes) > critical_score(scorer, trials.sizes.shape[1], level)


def upper_quantile(values: Sizes, alpha: float) -> float:
    """Rearranges `values`."""
    place = min(int(len(values) * (1 - alpha)), len(values) - 1)
    values.partition(place)
    return float(values[place])
