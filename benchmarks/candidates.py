"""How long the candidates of a bounded mixture of 12 components take: python benchmarks/candidates.py"""

import sys
from functools import partial

from timing import median_seconds, report

from factorwise.core.region.candidates import CandidateSet, candidate_set
from factorwise.core.region.region import build_region
from factorwise.core.study.factors import Factor
from factorwise.core.study.model_settings import ModelSettings
from factorwise.core.study.study import Study

TARGET_SECONDS = 2.0
UNEVEN = [(0.01 + 0.002 * index, 0.14 + 0.003 * index) for index in range(12)]


def mixture(bounds: list[tuple[float, float]], precision: float | None = None, *constraints: str) -> Study:
    factors = tuple(
        Factor(name=f"x{index}", type="mixture", low=low, high=high, precision=precision)
        for index, (low, high) in enumerate(bounds, 1)
    )
    return Study(factors=factors, constraints=constraints, model=ModelSettings(type="quadratic"))


STUDIES = {
    "uneven bounds": mixture(UNEVEN),
    "equal bounds": mixture([(0, 1 / 6)] * 12),
    "rounded to 0.005": mixture(UNEVEN, 0.005),
    "two more constraints": mixture(UNEVEN, None, "x1 + x2 + x3 <= 0.25", "x4 >= x5"),
}


def candidates(study: Study) -> CandidateSet:
    return candidate_set(build_region(study))


def main() -> bool:
    met = [
        report(
            f"12 components, {name}: {candidates(study).count} candidates",
            median_seconds(partial(candidates, study)),
            TARGET_SECONDS,
        )
        for name, study in STUDIES.items()
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
