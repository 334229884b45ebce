"""Plackett and Burman's (1946) orthogonal screening designs."""

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.designs.contrasts import moments_after
from factorwise.core.designs.design import Plan
from factorwise.core.designs.factorial import foldover_notes
from factorwise.core.designs.layout import (
    check_size,
    decoded,
    designed_factors,
    require_two_levels,
    verify_orthogonal,
)
from factorwise.core.designs.matrices import hadamard
from factorwise.core.messages import InputError, msg
from factorwise.core.region.region import Region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

_LARGEST = 200


def plackett_burman(study: Study, region: Region) -> Plan:
    require_two_levels(study)
    factors, asked = len(designed_factors(study)), study.design.runs
    sizes = range(factors + 4 - factors % 4, _LARGEST + 1, 4)
    built = (hadamard(size) for size in sizes if asked in (None, size))
    matrix = next((each for each in built if each is not None), None)
    if matrix is None:
        offered = [size for size in sizes if hadamard(size) is not None]
        message = msg(
            "A Plackett-Burman design for {factors} factors cannot have {runs} runs. "
            "The nearest are: {sizes}.",
            factors=factors,
            runs=asked,
            sizes=tuple(sorted(sorted(offered, key=lambda size: abs(size - (asked or 0)))[:2])),
        )
        raise InputError(message, ("design", "runs"))
    check_size(len(matrix) * (1 + study.design.foldover))
    coded = _least_aliased(matrix[:, 1:], factors)
    verify_orthogonal(coded)
    if not study.design.foldover:
        return Plan(runs=Runs(decoded(coded, study)))
    runs = Runs(decoded(np.vstack([coded, -coded]), study))
    return Plan(runs=runs, notes=foldover_notes(runs))


def _least_aliased(matrix: Floats, count: int) -> Floats:
    """The first columns or a greedy choice, whichever has less generalised aberration (Xu 2003)."""
    first, second = np.triu_indices(len(matrix), 1)
    agreements = matrix[first] * matrix[second]
    chosen: list[int] = []
    for _ in range(count):
        left = np.setdiff1d(np.arange(matrix.shape[1]), chosen)
        moments = moments_after(agreements[:, chosen].sum(axis=1), agreements, (3, 4))[:, left]
        chosen.append(int(left[np.lexsort(moments[::-1])[0]]))

    def aberration(columns: list[int]) -> list[float]:
        return [(agreements[:, columns].sum(axis=1) ** power).sum() for power in (3, 4)]

    return matrix[:, min(list(range(count)), chosen, key=aberration)]
