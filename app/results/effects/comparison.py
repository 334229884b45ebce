"""A comparison of the five methods, as a sentence, power curves and a table."""

from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, Section, Table
from factorwise.app.language import tr
from factorwise.core.analysis.effects.comparison import Comparison
from factorwise.core.analysis.effects.methods import METHODS

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_SYMBOLS = ("o", "s", "t1", "d", "star")


def comparison_section(comparison: Comparison) -> Section:
    ranked = sorted(comparison.methods, key=comparison.power)
    sentence = tr(
        "With {runs} runs, the methods find from {least:.0f}% ({worst}) "
        "to {most:.0f}% ({best}) of these effects.",
        runs=comparison.runs,
        least=100 * comparison.power(ranked[0]),
        worst=METHODS[ranked[0]].title,
        most=100 * comparison.power(ranked[-1]),
        best=METHODS[ranked[-1]].title,
    )
    has_curves = len(comparison.multiples) > 1
    return Section(
        tr("Compare methods"),
        sentence,
        figures=[_power_curves(comparison)] if has_curves else [],
        tables=[_rates_table(comparison), *([_curves_table(comparison)] if has_curves else [])],
    )


def _largest_coefficients(comparison: Comparison) -> list[float]:
    return [multiple * max(map(abs, comparison.active)) for multiple in comparison.multiples]


def _power_curves(comparison: Comparison) -> Figure:
    def draw(canvas: "Canvas") -> None:
        canvas.axes(tr("Largest true coefficient (σ)"), tr("Effects found (%)"))
        canvas.y.limits = (-3, 103)
        sizes = _largest_coefficients(comparison)
        canvas.rule(x=sizes[comparison.multiples.index(1.0)], ink="faint")
        for index, (name, each) in enumerate(comparison.methods.items()):
            percents, symbol = 100 * np.array(each.powers), _SYMBOLS[index % len(_SYMBOLS)]
            canvas.line(sizes, percents, ink=index, width=1.6)
            canvas.points(sizes, percents, ink=index, name=tr(METHODS[name].title), symbol=symbol)

    return Figure("power-curves", tr("Power curves"), draw)


def _rates_table(comparison: Comparison) -> Table:
    titles = (
        tr("Method"),
        tr("Power %"),
        tr("Experiment-wise error rate (%)"),
        tr("Individual error rate (%)"),
    )
    rows: list[list[Cell]] = [
        [
            tr(METHODS[name].title),
            *(round(100 * share, 2) for share in (comparison.power(name), each.eer, each.ier)),
        ]
        for name, each in comparison.methods.items()
    ]
    caption = tr(
        "Each method is first calibrated to the chosen error rate. Simulated experiments: {count}.",
        count=comparison.simulations,
    )
    return Table(tr("Power and error rates"), list(map(Column, titles)), rows, caption=caption)


def _curves_table(comparison: Comparison) -> Table:
    titles = (
        tr("Largest true coefficient (σ)"),
        *(tr(METHODS[name].title) for name in comparison.methods),
    )
    curves = (np.round(100 * np.array(each.powers), 2).tolist() for each in comparison.methods.values())
    rows = list(zip(_largest_coefficients(comparison), *curves, strict=True))
    return Table(tr("Effects found (%)"), list(map(Column, titles)), rows)
