"""The one prediction routine, behind every plot, table and search."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.freedom import KenwardRoger
from factorwise.core.arrays import Floats, Points


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """A t distribution about the prediction, on the fitted scale. NaN where it cannot be estimated."""

    scale: Floats
    df: Floats


@dataclass(frozen=True, eq=False)
class Forecast:
    """On the fitted scale: where the true mean lies, and where a new result will."""

    mean: Floats
    of_mean: Uncertainty
    of_result: Uncertainty


@dataclass(frozen=True, eq=False)
class Prediction:
    """In the response's own units. An interval is a row of low ends over a row of high ends."""

    value: Floats
    confidence: Floats
    prediction: Floats


def predicted_values(fit: Fit, points: Points) -> Floats:
    """In the response's own units; NaN where the model has no value."""
    values = fit.transform.back(_means(fit, fit.model.matrix(points)))
    return np.where(np.isfinite(values), values, np.nan)


def predict(fit: Fit, points: Points, alpha: float, *, runs: int = 1, groups: int = 1) -> Prediction:
    """The prediction interval is for the mean of so many new runs, made in so many new whole plots."""
    found = forecast(fit, points, runs=runs, groups=groups)

    def interval(uncertainty: Uncertainty) -> Floats:
        half = stdtrit(uncertainty.df, 1 - alpha / 2) * uncertainty.scale
        ends = fit.transform.back(found.mean + np.array([-half, half]))
        return ends if fit.transform.is_increasing else ends[::-1]

    return Prediction(predicted_values(fit, points), interval(found.of_mean), interval(found.of_result))


@np.errstate(invalid="ignore", over="ignore")
def forecast(fit: Fit, points: Points, *, runs: int = 1, groups: int = 1) -> Forecast:
    """The mean has the variance f'Cf; a new result adds the residual and the whole-plot variance."""
    rows = fit.model.matrix(points)
    fitted = fit.on_fitted_columns(rows)
    variance = ((fitted @ fit.estimate.spread) ** 2).sum(axis=1)
    freedom = fit.estimate.freedom
    df = np.full(len(rows), freedom.df) if fit.sample.group is None else fit.degrees_of_freedom(rows)
    result_df = df
    if isinstance(freedom, KenwardRoger):
        result_df = _satterthwaite(freedom, (fitted @ fit.estimate.root).T, fit.estimate.ratio, runs, groups)
    scatter = fit.residual_variance / runs + fit.group_variance / groups
    return Forecast(
        _means(fit, rows),
        Uncertainty(np.sqrt(variance), df),
        Uncertainty(np.sqrt(variance + scatter), result_df),
    )


@np.errstate(invalid="ignore", over="ignore")
def _means(fit: Fit, rows: Floats) -> Floats:
    means = rows @ fit.coefficients
    known = np.isfinite(means) & (fit.can_predict(rows) if fit.unknowable.size else True)
    return np.where(known, means, np.nan)


def _satterthwaite(freedom: KenwardRoger, directions: Floats, ratio: float, runs: int, groups: int) -> Floats:
    """2 V² / Var(V) for a new result's variance V, which rests on both variance components."""
    total = (directions**2).sum(axis=0) + ratio / groups + 1 / runs
    slopes = (directions * (freedom.slopes @ directions)).sum(axis=1)
    slopes += np.array([[(1 + ratio) / groups], [1 / runs]])
    return np.asarray(2 * total**2 / np.maximum((slopes * (freedom.weights @ slopes)).sum(axis=0), 1e-300))
