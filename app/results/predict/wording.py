"""Settings and predictions in words and numbers."""

import math
from collections.abc import Iterable
from functools import partial

from factorwise.app.findings import Cell, Column
from factorwise.app.language import UNDEFINED, format_number, tr
from factorwise.app.results.spelling import named_value, unbroken
from factorwise.core.arrays import Floats
from factorwise.core.prediction.experiment import Experiment


def digits_for(low: float, high: float) -> int:
    """Significant digits that tell apart the values of a range, also of a narrow one far from zero."""
    size = max(abs(low), abs(high))
    return 4 if not high > low else 4 + min(max(int(math.log10(size / (high - low))), 0), 8)


def _factor_column(experiment: Experiment, index: int) -> Column:
    digits = digits_for(experiment.low[index], experiment.high[index])
    return Column(experiment.study.factors[index].title, partial(format_number, digits=digits))


def factor_columns(experiment: Experiment) -> list[Column]:
    return [_factor_column(experiment, at) for at in experiment.varied_factors]


def setting_cells(experiment: Experiment, point: Floats) -> list[Cell]:
    """A point's cells under the `factor_columns`."""
    return [experiment.study.factors[at].shown(float(point[at])) for at in experiment.varied_factors]


def response_column(experiment: Experiment, name: str) -> Column:
    measured = experiment.fits[name].sample.measured
    digits = digits_for(measured.min(), measured.max())
    return Column(experiment.study.response(name).title, partial(format_number, digits=digits))


def setting_text(experiment: Experiment, index: int, setting: float) -> str:
    factor = experiment.study.factors[index]
    return named_value(
        factor.name, _factor_column(experiment, index).text(factor.shown(setting)), factor.unit
    )


def settings_text(experiment: Experiment, point: Floats, factors: Iterable[int]) -> str:
    return "; ".join(setting_text(experiment, index, float(point[index])) for index in factors)


def response_text(experiment: Experiment, name: str, value: float) -> str:
    return named_value(
        name, response_column(experiment, name).format(value), experiment.study.response(name).unit
    )


def interval_text(column: Column, low: float, high: float) -> str:
    """An end that a transform cannot take back is open."""
    if math.isnan(low) and math.isnan(high):
        return UNDEFINED
    return tr(
        "{low} to {high}", low=column.format(low), high=column.format(high) if math.isfinite(high) else "∞"
    )


def format_risk(risk: float | None) -> str:
    """A probability as a percentage, with no false precision at the ends."""
    if risk is None or math.isnan(risk):
        return UNDEFINED
    if 1e-4 <= risk <= 0.999:
        return unbroken(format_number(100 * risk, 3 if risk > 0.1 else 2), "%")
    return unbroken("<", format_number(0.01), "%") if risk < 0.5 else unbroken(">", format_number(99.9), "%")
