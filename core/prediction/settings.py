"""Settings as the user chooses and moves them."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.messages import InputError
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import setting_of


def known_settings(study: Study, chosen: Mapping[str, float | str]) -> dict[int, float]:
    """Settings by factor index, without those of constants and of factors or levels that are gone."""
    settings = {}
    for index, factor in enumerate(study.factors):
        if factor.name in chosen and factor.type != "constant":
            with suppress(InputError):
                settings[index] = setting_of(factor, chosen[factor.name])
    return settings


def with_settings(study: Study, point: Floats, chosen: Mapping[str, float | str]) -> Floats:
    changed = point.copy()
    for index, setting in known_settings(study, chosen).items():
        changed[index] = setting
    return changed


def named_settings(study: Study, point: Floats) -> dict[str, float | str]:
    """The reverse of `with_settings`."""
    shown = zip(study.factors, point.tolist(), strict=True)
    return {
        factor.name: value
        for factor, setting in shown
        if factor.type != "constant" and (value := factor.shown(setting)) is not None
    }


def adds_up(study: Study, points: Points, tolerance: float = 1e-6) -> Flags:
    """Whether each point's mixture components, if there are any, make the total."""
    parts = list(study.mixture_indices)
    totals = points[:, parts].sum(axis=1) if parts else np.full(len(points), study.mixture_total)
    return np.asarray(abs(totals / study.mixture_total - 1) <= tolerance)


def moved(study: Study, points: Points, factor: int, settings: Floats | float) -> Points:
    """Points with one factor changed. A single point is repeated for each setting.

    Other mixture components give way in proportion to what they hold above their lower bounds
    (Piepel 1982), so that the total stays.
    """
    result = np.array(np.broadcast_to(points, (max(len(points), np.size(settings)), points.shape[1])))
    result[:, factor] = settings
    if factor in study.mixture_indices:
        others = [index for index in study.mixture_indices if index != factor]
        lows, highs = (bound[others] for bound in study.bounds)
        shares = (result[:, others] - lows).clip(min=0)
        shares[shares.sum(axis=1) < 1e-12 * study.mixture_total] = highs - lows
        rest = study.mixture_total - lows.sum() - result[:, [factor]]
        result[:, others] = lows + rest * shares / shares.sum(axis=1, keepdims=True)
    return result
