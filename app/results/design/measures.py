"""The figures of a design, each with its name and what it means."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from factorwise.app.findings import Cell, Column, Table
from factorwise.app.language import format_number, tr
from factorwise.app.results.spelling import decimals
from factorwise.core.evaluation.properties import Properties
from factorwise.core.messages import Message, msg


@dataclass(frozen=True)
class Measure:
    title: Message
    meaning: Message
    of: Callable[[Properties], float]
    format: Callable[[float | None], str] = format_number

    @property
    def column(self) -> Column:
        return Column(tr(self.title), self.format, tr(self.meaning))

    def text(self, properties: Properties) -> str:
        return self.column.text(self.of(properties))


MEASURES = {
    "runs": Measure(msg("Runs"), msg("All runs, centre points included."), attrgetter("runs")),
    "parameters": Measure(
        msg("Parameters"),
        msg("The coefficients to estimate, those of fixed blocks included."),
        attrgetter("parameters"),
    ),
    "residual_df": Measure(
        msg("Residual df"),
        msg("Degrees of freedom left to estimate the noise. Aim for five or more."),
        lambda properties: math.nan if properties.is_weighted else properties.residual_df,
    ),
    "power": Measure(
        msg("Power %"),
        msg("The chance of finding the weakest term. Aim for 80 or more."),
        lambda properties: 100 * properties.lowest_power,
        decimals(1),
    ),
    "g_efficiency": Measure(
        msg("G-eff. %"),
        msg("G-efficiency: how good the worst prediction is. The best is 100."),
        attrgetter("g_efficiency"),
        decimals(1),
    ),
    "d_efficiency": Measure(
        msg("D-eff. %"),
        msg("D-efficiency: information on the coefficients, per run."),
        attrgetter("d_efficiency"),
        decimals(1),
    ),
    "log10_det": Measure(
        msg("log det"),
        msg("log10 det X'X: the total information. Higher is better."),
        attrgetter("log10_det"),
        decimals(3),
    ),
    "normalized_log10_det": Measure(
        msg("Norm. log det"),
        msg("log det per parameter and run. Higher is better."),
        attrgetter("normalized_log10_det"),
        decimals(4),
    ),
    "condition_number": Measure(
        msg("Condition no."),
        msg("1 if the terms are independent and equally precise."),
        attrgetter("condition_number"),
        decimals(2),
    ),
    "prediction": Measure(
        msg("Pred. variance"),
        msg("Mean prediction variance over the region, in σ². Lower is better."),
        lambda each: math.nan if each.is_weighted else each.region_variance / each.runs,
        decimals(3),
    ),
    "hard_changes": Measure(
        msg("Hard changes"), msg("How often the hard-to-change factors are set."), attrgetter("hard_changes")
    ),
    "cost": Measure(msg("Cost"), msg("The cost of the runs and of the hard changes."), attrgetter("cost")),
    "det_root": Measure(
        msg("D value"),
        msg("Generalised variance of the coefficients, per run."),
        attrgetter("det_root"),
    ),
    "trace": Measure(
        msg("A value"), msg("Sum of the coefficients' variances, per run."), attrgetter("trace")
    ),
    "max_eigenvalue": Measure(
        msg("E value"),
        msg("Largest eigenvalue of the covariance matrix, per run."),
        attrgetter("max_eigenvalue"),
    ),
    "region_variance": Measure(
        msg("I value"),
        msg("Mean prediction variance over the region, per run."),
        attrgetter("region_variance"),
    ),
    "mean_variance": Measure(
        msg("V value"),
        msg("Mean prediction variance over the candidates, per run."),
        attrgetter("mean_variance"),
    ),
    "max_variance": Measure(
        msg("G value"),
        msg("Largest prediction variance over the candidates, per run."),
        attrgetter("max_variance"),
    ),
    "bias": Measure(
        msg("Bias"), msg("Mean squared error that a wrong model would cause (B**)."), attrgetter("bias")
    ),
    "total_variance": Measure(
        msg("J value"), msg("Variance plus bias, at the design's bias ratio."), attrgetter("total_variance")
    ),
}


def measures_table(properties: Properties) -> Table:
    hidden = set() if properties.hard_changes else {"hard_changes", "cost"}
    if not isinstance(properties.settings.bias_ratio, float | int):
        hidden.add("total_variance")
    rows: list[list[Cell]] = [
        [tr(measure.title), measure.text(properties), tr(measure.meaning)]
        for key, measure in MEASURES.items()
        if key not in hidden
    ]
    return Table(
        tr("All measures"), [Column(tr("Measure")), Column(tr("Value")), Column(tr("Meaning"))], rows
    )
