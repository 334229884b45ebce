"""Arithmetic that several tests and rankings have in common."""

import numpy as np
from scipy.special import stdtr

from factorwise.core.arrays import Floats


def two_sided_p(t: Floats | float, df: Floats | float) -> Floats:
    return np.asarray(2 * stdtr(df, -np.abs(t)), float)


def for_ranking(value: float) -> float:
    """To eight digits, so that equal figures go by their order and not by the last bits of their units."""
    return float(f"{value:.7e}")
