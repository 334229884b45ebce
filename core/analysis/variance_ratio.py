"""The ratio of group to residual variance, by REML or ML (Juslin 3; Patterson and Thompson 1971)."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.maximum import grid_maximum
from factorwise.core.arrays import Floats

# At this ratio the residual variance counts as zero.
LARGEST_RATIO = 1e10
_SMALL_RATIO = 1e-4
_GRID = np.linspace(0, np.log1p(LARGEST_RATIO / _SMALL_RATIO), 97)


@dataclass(frozen=True, eq=False)
class ErrorContrasts:
    """Independent error contrasts: `count` of them have variance σ²(1 + ratio · size) and these `squares`."""

    size: Floats
    squares: Floats
    count: Floats

    @property
    def common_size(self) -> float | None:
        """If all have one size, only σ²(1 + ratio · size) can be estimated, and not its two parts."""
        sizes = self.size[self.count > 0]
        return float(sizes.mean()) if np.ptp(sizes) < 1e-7 else None


def error_contrasts(x: Floats, residuals: Floats, size: Floats, count: Floats) -> ErrorContrasts:
    """Diagonalise ZZ' in the space of residuals, after which a likelihood costs one pass over a vector."""
    complement = np.linalg.qr(x, mode="complete")[0][:, x.shape[1] :]
    sizes, vectors = np.linalg.eigh(complement.T @ (size[:, None] * complement))
    squares = (residuals @ complement @ vectors) ** 2
    return ErrorContrasts(
        np.concatenate([np.where(sizes < 1e-11 * size.max(), 0, sizes), size]),
        np.concatenate([squares / squares.sum(), np.zeros(len(size))]),
        np.concatenate([np.ones(len(sizes)), count - 1]),
    )


def likeliest_ratio(contrasts: ErrorContrasts, size: Floats, count: Floats) -> float:
    """Maximise -(log det + n log RSS)/2, in which σ² is profiled out.

    The determinant is that of the contrasts' `size` and `count` for REML, and of the rows' for ML.
    """

    def log_likelihood(places: Floats) -> Floats:
        ratios = _SMALL_RATIO * np.expm1(places)[:, None]
        rss = (contrasts.squares / (1 + ratios * contrasts.size)).sum(axis=1)
        return np.asarray(-(np.log1p(ratios * size) @ count + count.sum() * np.log(rss)) / 2)

    ratio = _SMALL_RATIO * float(np.expm1(grid_maximum(log_likelihood, _GRID)))
    # So close to either end the likelihood is flat to rounding.
    return 0.0 if ratio < 1e-7 else LARGEST_RATIO if ratio > LARGEST_RATIO / 10 else ratio
