"""Loughin and Noble's (1997) permutation test (Kompothekras 2013, 2.4).

Step s takes the s - 1 largest effects out of the results, permutes what is left, and asks how often
the largest effect of that stays below the s-th effect. For normal errors, permuting is much like
rotating the effects at random. Rotation is far cheaper, so it calibrates the threshold, and it
stands in where the runs cannot usefully be permuted.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from factorwise.core.analysis.effects.calibration import critical_score, null_statistics
from factorwise.core.analysis.effects.method import Level, Method, Sample, Sizes, Trials, Verdict
from factorwise.core.arrays import Flags, Floats
from factorwise.core.messages import msg

# With fewer runs, permutations are too coarse: among 8, a fifth of them tie with even the largest effect.
# With more, they differ little from rotation.
PERMUTED_RUNS = range(16, 65)
_PERMUTATIONS = 5_000
_PERMUTATIONS_PER_TRIAL = 1_000
_PILOT_PERMUTATIONS = 40
_BINS = 2**15
_CHUNK_NUMBERS = 500_000


@dataclass(frozen=True, eq=False, kw_only=True)
class LoughinNobleVerdict(Verdict):
    """The smallest effect whose p is at most `critical_p` is active, and so is every larger one."""

    p: Floats
    critical_p: float
    permuted: bool


def _shares_left(count: int) -> Floats:
    """(m + 1 - s) / m for each step s."""
    return np.arange(count, 0, -1) / count


def _relative_sizes(sizes: Sizes) -> Sizes:
    """Each size over the length of the vector of it and all smaller ones."""
    lengths = np.sqrt(np.cumsum(sizes[:, ::-1] ** 2, axis=1)[:, ::-1])
    return np.asarray(sizes / np.maximum(lengths, np.finfo(sizes.dtype).tiny))


@lru_cache(maxsize=16)
def _rotation_log_cdf(count: int, seed: int) -> Sizes:
    """On a grid over 0..1, the log distribution function of the largest coordinate of a random direction."""
    largest = null_statistics(lambda sizes: sizes / np.linalg.norm(sizes, axis=1, keepdims=True), count, seed)
    counts = np.bincount((largest * _BINS).astype(np.intp), minlength=_BINS + 1)
    with np.errstate(divide="ignore"):
        return np.log(np.cumsum(counts) / len(largest)).astype(np.float32)


@dataclass(frozen=True)
class _Rotation:
    """Scores by rotation: log(1 - p), raised to that of the best smaller effect."""

    seed: int

    def log_confidence(self, sizes: Sizes) -> Sizes:
        shares = _shares_left(sizes.shape[1]).astype(sizes.dtype)
        places = (_relative_sizes(sizes) * (np.sqrt(shares) * _BINS)).astype(np.intp)
        logs = _rotation_log_cdf(sizes.shape[1], self.seed)[places] * shares
        logs[:, -1] = -np.inf
        return np.asarray(logs)

    def __call__(self, sizes: Sizes) -> Sizes:
        return _with_smaller(self.log_confidence(sizes))


def _with_smaller(scores: Sizes) -> Sizes:
    return np.maximum.accumulate(scores[:, ::-1], axis=1)[:, ::-1]


def critical_p(count: int, level: Level) -> float:
    return float(-np.expm1(critical_score(_Rotation(level.seed), count, level)))


def _steps(trials: Trials) -> tuple[Sizes, Sizes]:
    """A row per trial and step: the results that are left and the size to beat, scaled as in (2.9)."""
    runs, count = trials.columns.shape
    sizes = trials.sizes
    parts = trials.columns.T.astype(np.float32)[trials.order] * trials.effects[..., np.newaxis]
    left = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1] / np.where(sizes > 0, sizes, np.inf)[..., np.newaxis]
    # A permutation that ties with the data does not count as smaller.
    limits = np.sqrt(_shares_left(count)) * runs * (1 - 1e-5) * (sizes > 0)
    return left.reshape(-1, runs).astype(np.float32), limits.ravel().astype(np.float32)


def _share_below(left: Sizes, limits: Sizes, trials: Trials, permutations: int) -> Floats:
    """For each row, the share of permutations whose largest contrast is below the limit."""
    runs, count = trials.columns.shape
    columns = trials.columns.T.astype(np.float32)
    below = np.zeros(len(left))
    batch = min(permutations, max(_CHUNK_NUMBERS // (count * runs), 1), 250)
    step = max(_CHUNK_NUMBERS // (count * batch), 1)
    for start in range(0, permutations, batch):
        orders = trials.rng.permuted(np.tile(np.arange(runs), (min(batch, permutations - start), 1)), axis=1)
        permuted = columns[:, orders].reshape(-1, runs)
        for rows in (slice(first, first + step) for first in range(0, len(left), step)):
            contrasts = permuted @ left[rows].T
            largest = np.abs(contrasts, out=contrasts).reshape(count, len(orders), -1).max(axis=0)
            below[rows] += (largest < limits[rows]).sum(axis=0)
    return below / permutations


def _p_values(below: Floats, count: int) -> Floats:
    """(2.10). The smallest effect cannot be tested."""
    p = 1 - below.reshape(-1, count) ** _shares_left(count)
    p[:, -1] = 1.0
    return p


def judge(sample: Sample, level: Level) -> LoughinNobleVerdict:
    count, sizes = len(sample), sample.sizes / (sample.sizes[0, 0] or 1.0)
    columns = sample.columns if count + 1 in PERMUTED_RUNS else None
    if columns is None:
        p = 0.0 - np.expm1(_Rotation(level.seed).log_confidence(sizes)[0].astype(float))
    else:
        effects = sizes * np.sign(sample.effects[sample.order])
        trials = Trials(effects, sample.order[np.newaxis], columns, np.random.default_rng(level.seed))
        p = _p_values(_share_below(*_steps(trials), trials, _PERMUTATIONS), count)[0]
    threshold = critical_p(count, level)
    found = int(np.flatnonzero((p <= threshold) & (p < 1)).max(initial=-1)) + 1
    return LoughinNobleVerdict(
        active=sample.largest(found),
        p=sample.in_own_order(p),
        critical_p=threshold,
        permuted=columns is not None,
    )


def _detect(trials: Trials, level: Level) -> Flags:
    """A pilot of a few permutations settles the many steps that are nowhere near the threshold."""
    count = trials.columns.shape[1]
    threshold = critical_p(count, level)
    if count + 1 not in PERMUTED_RUNS:
        return -np.expm1(_Rotation(level.seed)(trials.sizes)) <= threshold
    left, limits = _steps(trials)
    below = _share_below(left, limits, trials, _PILOT_PERMUTATIONS)
    needed = np.tile((1 - threshold) ** (1 / _shares_left(count)), len(trials.order))
    margin = 4 * np.sqrt(needed * (1 - needed) / _PILOT_PERMUTATIONS) + 1 / _PILOT_PERMUTATIONS
    is_open = (below > needed - margin) & (below > 0)
    below[is_open] = _share_below(left[is_open], limits[is_open], trials, _PERMUTATIONS_PER_TRIAL)
    return _with_smaller(-_p_values(below, count)) >= -threshold


LOUGHIN_NOBLE = Method(msg("Loughin–Noble"), judge, _detect)
