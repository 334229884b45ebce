"""Whole plots for data that names none, from the factors that are hard to change."""

from typing import Literal

import numpy as np

from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

# "consecutive": a new plot whenever a hard setting changes, in run order. "settings": a plot for each
# combination of hard settings, for tables that are not in the order of the work.
PlotRule = Literal["consecutive", "settings", "none"]


def derived_whole_plots(study: Study, worksheet: Worksheet, rule: PlotRule) -> tuple[str, ...] | None:
    """A label per run, or None if there is nothing to derive. No plot spans two blocks."""
    hard = [index for index, factor in enumerate(study.factors) if factor.hard_to_change]
    if rule == "none" or not hard:
        return None
    settings = np.nan_to_num(worksheet.settings[:, hard], nan=np.inf).tolist()
    labels = [""] * len(worksheet)
    plots: dict[object, int] = {}
    changes, previous = 0, None
    for row in np.argsort(worksheet.run_order, kind="stable").tolist():
        state = (*settings[row], worksheet.block[row] if worksheet.block else "")
        changes, previous = changes + (state != previous), state
        labels[row] = str(changes if rule == "consecutive" else plots.setdefault(state, len(plots) + 1))
    return tuple(labels)
