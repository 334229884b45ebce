"""Predictions as a sentence and as a table, with a warning wherever they leave the region studied."""

from collections.abc import Sequence

import numpy as np

from factorwise.app.findings import Cell, Column, Table
from factorwise.app.language import tr
from factorwise.app.results.predict.wording import interval_text, response_column, response_text
from factorwise.core.arrays import Floats, Points
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.predictions import predict
from factorwise.core.prediction.settings import adds_up


def warnings_at(experiment: Experiment, points: Points) -> list[str]:
    """For each point, why its prediction should not be trusted; empty if nothing speaks against it."""
    study = experiment.study
    reasons = (
        (~adds_up(study, points), tr("The components do not add up to {total}", total=study.mixture_total)),
        (experiment.is_outside(points), tr("Outside the region studied")),
        (experiment.is_far_from_runs(points), tr("Far from all runs")),
    )
    return [next((text for applies, text in reasons if applies[at]), "") for at in range(len(points))]


def prediction_sentence(experiment: Experiment, name: str, point: Floats) -> str:
    alpha = experiment.study.analysis.alpha
    found = predict(experiment.fits[name], point[None], alpha)
    if np.isnan(found.value[0]):
        return tr("The model of {name} has no value at these settings.", name=name)
    value = response_text(experiment, name, float(found.value[0]))
    if np.isnan(found.prediction).all():
        return tr("Predicted: {value}. The runs leave no way to tell how sure that is.", value=value)
    return tr(
        "Predicted: {value}. A new run should give {interval} ({level:.4g}% prediction interval).",
        value=value,
        interval=interval_text(response_column(experiment, name), *found.prediction[:, 0]),
        level=100 * (1 - alpha),
    )


def prediction_table(experiment: Experiment, points: Points, labels: Sequence[str] = ()) -> Table:
    """A row for each point and response. `labels` name the points if there are several."""
    study, warnings = experiment.study, warnings_at(experiment, points)
    blends = np.where(adds_up(study, points)[:, None], points, np.nan)
    found = {name: predict(fit, blends, study.analysis.alpha) for name, fit in experiment.fits.items()}
    formats = {name: response_column(experiment, name) for name in found}
    rows: list[list[Cell]] = [
        [
            *labels[at : at + 1],
            formats[name].title,
            formats[name].format(each.value[at]),
            interval_text(formats[name], *each.confidence[:, at]),
            interval_text(formats[name], *each.prediction[:, at]),
            warning,
        ]
        for at, warning in enumerate(warnings)
        for name, each in found.items()
    ]
    columns = [
        *([Column(tr("Point"))] if labels else []),
        Column(tr("Response")),
        Column(tr("Predicted")),
        Column(tr("Confidence interval"), tip=tr("Where the true average at these settings lies.")),
        Column(tr("Prediction interval"), tip=tr("Where the result of one new run will lie.")),
        *([Column(tr("Warning"))] if any(warnings) else []),
    ]
    title = tr("Predictions with {level:.4g}% intervals", level=100 * (1 - study.analysis.alpha))
    return Table(title, columns, [row[: len(columns)] for row in rows])


def prediction_notes(experiment: Experiment) -> list[str]:
    """What the predictions take for granted."""
    notes, fits = list(map(tr, experiment.notes)), experiment.fits
    if transformed := tuple(name for name, fit in fits.items() if fit.response.transform != "none"):
        notes.append(
            tr("Fitted on a transformed scale, so predicted as a median: {names}.", names=transformed)
        )
    if any(fit.sample.block is not None for fit in fits.values()):
        notes.append(tr("Predictions are for the average block."))
    if any(fit.projection is not None for fit in fits.values()):
        notes.append(tr("With PLS the intervals are approximate."))
    return notes
