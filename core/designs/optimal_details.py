"""What a search for an optimal design has to tell beyond its runs."""

from dataclasses import dataclass

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.study.design_settings import AlgorithmName, CriterionName


@dataclass(frozen=True)
class BiasBalance:
    """J's bias ratio, and the design's efficiency in percent without bias and with nothing but bias."""

    ratio: float
    variance_efficiency: float
    bias_efficiency: float


@dataclass(frozen=True, eq=False)
class NearBest:
    """Another design, inclusions first, with its D-efficiency as a percentage of the best one's."""

    points: Points
    efficiency: float


@dataclass(frozen=True, eq=False)
class Proof:
    """Branch and bound. No design is better by more than `gap` percent, which a proof makes zero."""

    gap: float
    nodes: int
    near_best: tuple[NearBest, ...]


@dataclass(frozen=True, eq=False)
class VarianceFunction:
    """The equivalence theorem: no `variances` exceed `limit`, and the weighted points reach it.

    For D these are d(x) and the number of parameters; for other criteria, the gain from a run at x.
    `counts` is the efficient rounding to the study's runs, per candidate, if that can estimate the model.
    """

    points: Points
    weights: Floats
    variances: Floats
    limit: float
    counts: Ints | None = None


@dataclass(frozen=True, eq=False)
class SearchDetails:
    """`Plan.details` of an optimal design. `quality` is the figure that progress reports."""

    criterion: CriterionName
    algorithm: AlgorithmName
    quality: float
    bias: BiasBalance | None = None
    proof: Proof | None = None
    variance_function: VarianceFunction | None = None
