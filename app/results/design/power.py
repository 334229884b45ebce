"""Power per term, power against run count and variance inflation."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, Section, Table, TermKey
from factorwise.app.language import tr
from factorwise.app.results.design.measures import MEASURES
from factorwise.app.results.spelling import decimals
from factorwise.core.evaluation.power import WANTED_POWER, power_of, runs_for_wanted_power, weakest_tests
from factorwise.core.evaluation.properties import Properties

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_BARS = 30


def power_section(
    chosen: Properties, others: Sequence[tuple[str, Properties]] = (), *, is_mixture: bool = False
) -> Section:
    """`others` are the named designs that are compared with the chosen one."""
    if not chosen.term_tests:
        return Section(tr("Power"), tr("This design has no tests, so it has no power."))
    notes = []
    if is_mixture:
        notes.append(
            tr(
                "Mixture terms depend on each other, so their power is always low. Go by the "
                "prediction variance."
            )
        )
    by_term = Figure(
        "power-per-term",
        tr("Power per term"),
        partial(_draw_terms, chosen),
        tr("The chance that the 5% test finds the term. Aim for bars above the line."),
    )
    by_runs = Figure(
        "power-against-runs",
        tr("Power against run count"),
        partial(_draw_runs, chosen, others),
        tr("For the weakest term. The curve assumes designs as efficient as this one."),
    )
    figures = [by_term] if chosen.is_singular else [by_term, by_runs]
    return Section(tr("Power"), _sentence(chosen), notes, figures, [power_table(chosen)])


def _sentence(properties: Properties) -> str:
    size, lowest = properties.settings.effect_size, properties.lowest_power
    if np.isnan(lowest):
        first = tr("Not every term can be tested.")
    else:
        first = tr(
            "A coefficient of {size} σ is found with a chance of {percent}% or more.",
            size=size,
            percent=int(100 * lowest),
        )
    needed = runs_for_wanted_power(properties.term_tests, size, properties.runs)
    if lowest >= WANTED_POWER or needed is None:
        return first
    if properties.whole_plots:
        second = tr("About {count} runs, in more whole plots of this size, would give 80%.", count=needed)
    else:
        second = tr("About {count} runs would give 80%.", count=needed)
    return f"{first} {second}"


def power_table(properties: Properties) -> Table:
    tests, size = properties.term_tests, properties.settings.effect_size
    columns = [
        Column(tr("Term")),
        Column(tr("Power %"), decimals(1)),
        Column(tr("Standard error (σ)"), decimals(3)),
        Column(tr("Variance inflation"), decimals(2)),
        Column(tr("Error df"), decimals(1 if any(test.error_df % 1 for test in tests) else 0)),
    ]
    rows: list[list[Cell]] = [
        [test.label, 100 * power, test.variance**0.5, test.inflation, test.error_df]
        for test, power in zip(tests, power_of(tests, size).tolist(), strict=True)
    ]
    if properties.randomised is not None:
        columns += [Column(tr("Power if fully randomised %"), decimals(1)), Column(tr("Varies"))]
        reset = tuple(test for test in properties.randomised.tests if not test.is_intercept)
        for row, test, power in zip(rows, tests, power_of(reset, size).tolist(), strict=True):
            row += [
                100 * power,
                tr("between whole plots") if test.is_whole_plot else tr("within whole plots"),
            ]
    caption = tr(
        "A variance inflation of 1 means that a term is independent of the others; above 5 it "
        "is hard to tell apart."
    )
    return Table(
        tr("Power per term"), columns, rows, [TermKey(test.label) for test in tests], caption=caption
    )


def _draw_terms(properties: Properties, canvas: "Canvas") -> None:
    tests = properties.term_tests
    power = np.nan_to_num(100 * power_of(tests, properties.settings.effect_size))
    shown = np.sort(np.argsort(power.round(6), kind="stable")[:_MOST_BARS])
    labels = [tests[at].label for at in shown]
    title = tr("The {count} weakest terms", count=len(shown)) if len(shown) < len(tests) else ""
    _power_axis(canvas, title)
    canvas.x.name_places(labels)
    canvas.bars(np.arange(len(shown)), power[shown], keys=[TermKey(label) for label in labels])
    canvas.rule(y=100 * WANTED_POWER, ink="accent")


def _draw_runs(chosen: Properties, others: Sequence[tuple[str, Properties]], canvas: "Canvas") -> None:
    tests, size = weakest_tests(chosen.term_tests), chosen.settings.effect_size
    needed = runs_for_wanted_power(tests, size, chosen.runs) or 0
    fewest = max(chosen.runs - chosen.residual_df, 1)
    most = max(1.5 * chosen.runs, 1.2 * needed, *(each.runs for _, each in others))
    counts = np.unique(np.append(np.geomspace(fewest, most, 60).round(), chosen.runs))
    _power_axis(canvas, tr("Runs"))
    canvas.x.is_whole = True
    canvas.rule(y=100 * WANTED_POWER, ink="accent")
    canvas.line(counts, 100 * power_of(tests, size, counts[:, None] / chosen.runs).min(axis=1))
    power = MEASURES["power"]
    canvas.points(
        [each.runs for _, each in others],
        [power.of(each) for _, each in others],
        ink="muted",
        hollow=True,
        name=tr("Other designs"),
        tips=[f"{name}\n{tr(power.title)}: {power.text(each)}" for name, each in others],
    )
    canvas.points([chosen.runs], [power.of(chosen)], size=11, name=tr("This design") if others else "")


def _power_axis(canvas: "Canvas", x_title: str) -> None:
    canvas.axes(x_title, tr("Power %"))
    canvas.y.limits = (0, 105)
