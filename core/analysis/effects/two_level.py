"""Recognises two-level designs, with or without centre points, in any units and any row order."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.model.scaling import Scales
from factorwise.core.study.study import Study

_ROUNDING = 1e-9
# Rounding to a precision, or a middle level, may leave a centre point this far off in coded units.
_OFF_CENTRE = 0.35
# A recorded setting this near a factor's low, middle or high, in coded units, was meant to be there.
_NEAR_MISS = 0.15


@dataclass(frozen=True, eq=False)
class TwoLevels:
    """`factors` indexes those that vary, and `scales` codes their two settings as -1 and 1.

    `signs` has a column for each of them, and a row for each run that `is_centre` does not flag.
    """

    factors: Ints
    scales: Scales
    is_centre: Flags
    signs: Floats


def two_levels(study: Study, points: Points) -> TwoLevels | None:
    """None unless every run is a corner of the cube or its centre."""
    low, high = points.min(axis=0), points.max(axis=0)
    varying = np.flatnonzero([factor.is_designed for factor in study.factors] & (high > low))
    factors = [study.factors[index] for index in varying]
    if not factors or any(factor.type == "mixture" or len(factor.labels) > 2 for factor in factors):
        return None
    centre, spread = np.zeros(len(low)), np.ones(len(low))
    centre[varying], spread[varying] = (low + high)[varying] / 2, (high - low)[varying] / 2
    coded = (points[:, varying] - centre[varying]) / spread[varying]
    is_inside = np.abs(coded) < 1 - _ROUNDING
    is_centre = np.asarray(is_inside.any(axis=1))
    if is_centre.any():
        has_middle = is_inside.any(axis=0)
        # One factor with a middle level among others that could have one is a three-level factor.
        if has_middle.sum() == 1 and sum(factor.highest_power > 1 for factor in factors) > 1:
            return None
        middles = coded[np.ix_(is_centre, has_middle)]
        if np.abs(middles).max() > _OFF_CENTRE or np.ptp(middles, axis=0).max() > _ROUNDING:
            return None
    return TwoLevels(varying, Scales(centre, spread), is_centre, np.sign(coded[~is_centre]))


def as_intended(study: Study, points: Points) -> Points:
    """The settings that were aimed at, for a table that holds only those that were reached."""
    intended = points.copy()
    for index, (factor, low, high) in enumerate(zip(study.factors, *study.bounds, strict=True)):
        if factor.type == "quantitative":
            middle, half = (low + high) / 2, (high - low) / 2
            coded = (points[:, index] - middle) / half
            aims = np.where(np.abs(coded - coded.round()) <= _NEAR_MISS, coded.round(), coded)
            if -1 in aims and 1 in aims:
                intended[:, index] = middle + aims * half
    return intended


def distinct_rows(values: Floats) -> tuple[Ints, Ints]:
    """Where each distinct row first stands, sorted by content; and for each row, which of them it is."""
    rows = np.ascontiguousarray(values + 0.0)
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return first, numbers
