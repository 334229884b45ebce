"""A design's properties together with what the plots of it need."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.evaluation.aliases import MOST_LEFT_OUT, LabelledMatrix, left_out_columns, left_out_model
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.parameters import column_labels, placed_terms
from factorwise.core.evaluation.properties import Properties, evaluate_in
from factorwise.core.evaluation.scope import Scope
from factorwise.core.evaluation.variance import variances
from factorwise.core.worksheet.runs import Runs

FRACTIONS = np.linspace(0, 1, 101)
# More rows than this cannot be told apart in a map.
MAP_SIZE = 60
MOST_LISTED_CANDIDATES = 2_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """Variances are in sigma² and not multiplied by the run count, so more runs show as a gain.

    `space_variances` are those that each of `FRACTIONS` of the region stays below. `candidates` are the
    worst of them first. `correlations` is of the columns of X and of the left-out interactions;
    `estimate_correlations` is of the coefficients. A singular design has only `correlations`.
    """

    runs: Runs
    properties: Properties
    correlations: LabelledMatrix
    estimate_correlations: LabelledMatrix | None = None
    space_variances: Floats | None = None
    candidates: Points | None = None
    candidate_variances: Floats | None = None


def assess(scope: Scope, runs: Runs, weights: Floats | None = None) -> Assessment:
    properties, information = evaluate_in(scope, runs, weights)
    correlations = _column_correlations(information)
    if information.is_singular:
        return Assessment(runs=runs, properties=properties, correlations=correlations)
    points, rows = scope.judged
    at_candidates = variances(information, rows) / properties.runs
    worst = np.argsort(-at_candidates.round(12), kind="stable")[:MOST_LISTED_CANDIDATES]
    count = information.model.parameters
    return Assessment(
        runs=runs,
        properties=properties,
        correlations=correlations,
        estimate_correlations=_as_correlations(
            column_labels(information.model), information.covariance[:count, :count]
        ),
        space_variances=np.quantile(variances(information, scope.sampled_rows), FRACTIONS) / properties.runs,
        candidates=points[worst],
        candidate_variances=at_candidates[worst],
    )


def _column_correlations(information: Information) -> LabelledMatrix:
    model, left_out = information.model, left_out_model(information.model)
    columns, labels = information.matrix[:, : model.parameters], column_labels(model)
    if model.parameters < MAP_SIZE and left_out.parameters <= MOST_LEFT_OUT:
        room = MAP_SIZE - model.parameters
        columns = np.hstack([columns, left_out_columns(information, left_out)[:, :room]])
        labels += column_labels(left_out)[:room]
    intercepts = {placed.intercept_column for placed in placed_terms(model)}
    kept = [at for at in range(len(labels)) if at not in intercepts]
    weights = information.row_weights
    centred = columns[:, kept] - weights @ columns[:, kept] / weights.sum()
    centred[:, np.ptp(centred, axis=0) <= 1e-12 * np.abs(columns[:, kept]).max(axis=0)] = 0.0
    return _as_correlations(tuple(labels[at] for at in kept), centred.T @ (weights[:, None] * centred))


def _as_correlations(labels: tuple[str, ...], covariance: Floats) -> LabelledMatrix:
    """NaN for a column that does not vary."""
    deviations = np.sqrt(np.where(covariance.diagonal() > 0, covariance.diagonal(), np.nan))
    return LabelledMatrix(labels, labels, (covariance / deviations / deviations[:, None]).round(12) + 0.0)
