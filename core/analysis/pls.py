"""Partial least squares for several responses at once (Wold, Sjöström and Eriksson 2001)."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.estimate import Estimate
from factorwise.core.analysis.freedom import Freedom
from factorwise.core.analysis.least_squares import beyond, independent_columns, least_squares, span
from factorwise.core.arrays import Flags, Floats, Ints

_MOST_TRIED = 15
_MOST_SINGLE_FOLDS = 200
_FOLDS = 10


@dataclass(frozen=True, eq=False)
class Projection:
    """`r2` and `q2` have an entry per number of components, from one, averaged over the `responses`.

    `errors` are the fitted response's cross-validated errors and `leverage` that of the scores.
    """

    responses: tuple[str, ...]
    components: int
    r2: Floats
    q2: Floats
    errors: Floats
    leverage: Floats
    folds: int


def fit_pls(
    x: Floats, ys: Floats, responses: tuple[str, ...], own: int, components: int | None
) -> tuple[Estimate, Projection]:
    """Fit column `own` of `ys`; the others may have gaps. Standard errors are by the jackknife."""
    constant = _constant_of(x)
    rank = span(x).shape[1]
    most = max(min(components or _MOST_TRIED, rank - int(constant.any())), 1)
    whole = _coefficients(x, ys, constant, most)
    errors, parts = _cross_validated(x, ys, own, constant, most)
    folds = len(parts)
    residuals = ys - x @ whole
    q2 = _explained(errors, ys)
    # The fewest components that predict nearly as well as the best number.
    count = most if components else int(np.argmax(1 - q2 <= 1.01 * (1 - q2.max()) + 1e-12)) + 1
    resampled = parts[:, count - 1]
    df = len(x) - rank if len(x) > rank else max(len(x) - count - int(constant.any()), 0)
    rss = float((residuals[count - 1, :, own] ** 2).sum())
    rounding = 1e-13 * float(np.linalg.norm(ys[:, own]))
    variance = np.nan if not df else 0.0 if rss <= rounding**2 else rss / df
    spread = (resampled - resampled.mean(axis=0)).T * np.sqrt((folds - 1) / folds)
    found = Estimate(
        columns=np.arange(x.shape[1]),
        coefficients=whole[count - 1, :, own],
        root=spread / np.sqrt(variance or 1),
        variance=variance,
        residual_df=df,
        freedom=Freedom(min(df, folds - 1) or np.nan),
        rounding=rounding,
    )
    leverage = (span(x @ np.column_stack([constant, *whole[:count, :, own]])) ** 2).sum(axis=1)
    r2 = _explained(residuals, ys)
    return found, Projection(responses, count, r2, q2, errors[count - 1, :, own], leverage, folds)


def _cross_validated(x: Floats, ys: Floats, own: int, constant: Floats, most: int) -> tuple[Floats, Floats]:
    """By number of components: the errors of the runs left out, and each fold's coefficients of `own`."""
    folds = len(x) if len(x) <= _MOST_SINGLE_FOLDS else _FOLDS
    fold = np.arange(len(x)) % folds
    parts, errors = [], np.empty((most, *ys.shape))
    for left_out in (fold == number for number in range(folds)):
        part = _coefficients(x[~left_out], ys[~left_out], constant, most)
        errors[:, left_out] = ys[left_out] - x[left_out] @ part
        parts.append(part[:, :, own])
    return errors, np.array(parts)


def informative_columns(x: Floats, intercept: Ints) -> Ints:
    """PLS takes correlated columns, but one that never varies can only be the intercept."""
    return np.union1d(np.flatnonzero(_varies(x)), intercept)


def _varies(x: Floats) -> Flags:
    return np.asarray(np.ptp(x, axis=0) > 1e-13 * np.abs(x).max(axis=0))


def _constant_of(x: Floats) -> Floats:
    """The coefficients that predict 1 everywhere: the intercept, or a mixture's components. Else zeros."""
    ones, constant = np.ones(len(x)), np.zeros(x.shape[1])
    kept = independent_columns(x)
    solution = least_squares(x[:, kept], ones)
    # Proportions typed to a few digits add up to one only nearly.
    if np.abs(beyond(solution.basis, ones)).max() < 0.02:
        constant[kept] = solution.coefficients
    return constant


def _explained(errors: Floats, ys: Floats) -> Floats:
    total = np.nansum((ys - np.nanmean(ys, axis=0)) ** 2, axis=0)
    return np.asarray(1 - (np.nansum(errors**2, axis=1) / np.where(total > 0, total, np.inf)).mean(axis=1))


def _standardised(table: Floats, is_centred: bool) -> tuple[Floats, Floats, Floats]:
    """Columns of unit variance with zero for a gap, their means and their deviations (1 if constant)."""
    known = ~np.isnan(table)
    filled, counts = np.where(known, table, 0), known.sum(axis=0)
    mean = filled.sum(axis=0) / np.maximum(counts, 1) * is_centred
    centred = (filled - mean) * known
    deviation = np.sqrt((centred**2).sum(axis=0) / np.maximum(counts - 1, 1))
    varies = deviation > 1e-14 * np.abs(mean)
    deviation = np.where(varies, deviation, 1.0)
    return centred * varies / deviation, mean, deviation


def _coefficients(x: Floats, ys: Floats, constant: Floats, most: int) -> Floats:
    """Components × columns × responses. Each weight is the limit of the NIPALS iteration."""
    rest, x_mean, x_deviation = _standardised(x, bool(constant.any()))
    targets, y_mean, y_deviation = _standardised(ys, bool(constant.any()))
    least = 1e-11 * np.linalg.norm(rest) * np.linalg.norm(targets)
    weights, loadings = np.zeros((2, most, x.shape[1]))
    gains = np.zeros((most, x.shape[1], ys.shape[1]))
    for component in range(most):
        vectors, strengths, _ = np.linalg.svd(rest.T @ targets, full_matrices=False)
        if strengths[0] <= least:
            break
        weight = vectors[:, 0]
        scores = rest @ weight
        weights[component] = weight - weights.T @ (loadings @ weight)
        loadings[component] = scores @ rest / (scores @ scores)
        gains[component] = np.outer(weights[component], scores @ targets / (scores @ scores))
        rest = rest - np.outer(scores, loadings[component])
    slopes = gains.cumsum(axis=0) * y_deviation / x_deviation[:, None]
    return np.asarray(slopes + constant[:, None] * (y_mean - x_mean @ slopes)[:, None, :])
