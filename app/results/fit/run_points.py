"""Runs as points in a plot."""

from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import RunKey
from factorwise.app.language import format_number, tr
from factorwise.app.results.spelling import run_tip
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_POINTS = 800
_EXTREMES = 50
_MOST_LABELS = 8


def fitted_scale(analysis: Analysis) -> str:
    """The response as it is fitted, with its unit."""
    return analysis.fit.transform.spell(analysis.fit.response.title)


def thinning_caption(analysis: Analysis) -> str:
    if len(analysis.fit.sample) <= _MOST_POINTS:
        return ""
    return tr("A sample of the runs is drawn, with the most extreme ones.")


def draw_runs(
    canvas: "Canvas",
    analysis: Analysis,
    x: Floats,
    y: Floats,
    *,
    marked: Flags | None = None,
    names: tuple[str, str] = ("", ""),
    labelled: bool = True,
) -> None:
    """`marked` runs stand out, with their numbers if `labelled`. `names` are for the others and for them."""
    shown = _shown(x, y)
    is_marked = np.zeros(len(shown), bool) if marked is None else marked[shown]
    for rows, name, ink, symbol in (
        (shown[~is_marked], names[0], "main", "o"),
        (shown[is_marked], names[1], "accent", "s"),
    ):
        numbers = analysis.fit.sample.exp_no[rows].tolist()
        tips = [
            run_tip(number, f"{canvas.y.title}: {format_number(value)}")
            for number, value in zip(numbers, y[rows].tolist(), strict=True)
        ]
        has_labels = labelled and ink == "accent" and len(rows) <= _MOST_LABELS
        canvas.points(
            x[rows],
            y[rows],
            ink=ink,
            name=name,
            symbol=symbol,
            size=9 if len(shown) <= 200 else 5,
            tips=tips,
            keys=list(map(RunKey, numbers)),
            labels=list(map(str, numbers)) if has_labels else (),
        )


def _shown(x: Floats, y: Floats) -> Ints:
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if len(known) <= _MOST_POINTS:
        return known
    ranked = known[np.argsort(y[known])]
    spread = np.random.default_rng(0).choice(known, _MOST_POINTS - 2 * _EXTREMES, replace=False)
    return np.unique(np.concatenate([ranked[:_EXTREMES], spread, ranked[-_EXTREMES:]]))
