"""Whether the centre points lie off the surface that the corners span."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.effects.regression import Regression
from factorwise.core.analysis.effects.verdicts import Judgement
from factorwise.core.analysis.figures import two_sided_p


@dataclass(frozen=True)
class Curvature:
    """`difference` is the centre's result less the corners'. `p` is NaN if nothing estimates the noise.

    `uses_pse` says that Lenth's estimate stood in, as no run was left over for the noise.
    """

    centre_points: int
    difference: float
    std_error: float
    df: float
    p: float
    uses_pse: bool


def curvature_test(regression: Regression, centre_points: int, first: Judgement) -> Curvature | None:
    """`regression` includes the centre points. None if they cannot be told from a block."""
    found = regression.estimate
    row = 1.0 * (found.columns == regression.extra[-1])[np.newaxis]
    if not row.any():
        return None
    difference = float((row @ found.coefficients)[0])
    error, df = float(np.linalg.norm(row @ found.spread)), float(found.degrees_of_freedom(row)[0])
    uses_pse = False
    if not error > 0 and first.contrasts.stratum == "all" and first.lenth and first.lenth.pse > 0:
        sigma = first.lenth.pse / first.contrasts.error_per_sigma
        error, df, uses_pse = sigma * float(np.linalg.norm(row @ found.root)), len(first.effects) / 3, True
    if not (error > 0 and df > 0):
        return Curvature(centre_points, difference, np.nan, np.nan, np.nan, False)
    p = float(two_sided_p(difference / error, df))
    return Curvature(centre_points, difference, error, df, p, uses_pse)
