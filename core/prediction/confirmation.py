"""Confirmation runs beside what was predicted without them."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.analysis.fit import Fit
from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.augment import confirmation_rows
from factorwise.core.messages import Message, msg
from factorwise.core.prediction.experiment import Experiment, fit_experiment
from factorwise.core.prediction.predictions import predict
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet, result_values


@dataclass(frozen=True, eq=False)
class Check:
    """One response at one setting. `low` and `high` bound the mean of that many runs.

    Under a transform `mean` is taken on the fitted scale, as the interval is.
    """

    response: str
    exp_no: tuple[int, ...]
    results: Floats
    mean: float
    predicted: float
    low: float
    high: float

    @property
    def agrees(self) -> bool | None:
        """None if there is no interval to judge by."""
        if np.isnan(self.low) and np.isnan(self.high):
            return None
        slack = 1e-9 * abs(self.predicted)
        return not (np.isnan(self.mean) or self.mean < self.low - slack or self.mean > self.high + slack)


@dataclass(frozen=True, eq=False)
class Confirmation:
    """`waiting` are the confirmation runs that have no result yet."""

    checks: tuple[Check, ...] = ()
    waiting: tuple[int, ...] = ()
    notes: tuple[Message, ...] = ()


def confirmation(study: Study, worksheet: Worksheet) -> Confirmation:
    marked = confirmation_rows(worksheet) & worksheet.included
    results = result_values(study, worksheet)
    done = marked & np.isfinite([results[response.name] for response in study.responses]).any(axis=0)
    waiting = tuple(worksheet.exp_no[marked & ~done].tolist())
    if not done.any():
        return Confirmation(waiting=waiting)
    before = fit_experiment(study, replace(worksheet, included=worksheet.included & ~marked))
    alike: dict[bytes, list[int]] = {}
    is_set = [factor.is_designed for factor in study.factors]
    for row in np.flatnonzero(done).tolist():
        alike.setdefault(worksheet.settings[row, is_set].tobytes(), []).append(row)
    checks = tuple(
        _check(before, fit, results[name], measured)
        for rows in alike.values()
        for name, fit in before.fits.items()
        if len(measured := np.array(rows)[np.isfinite(results[name][rows])])
    )
    notes = list(before.notes)
    if any(fit.sample.block is not None for fit in before.fits.values()):
        notes.append(
            msg("The prediction is for the average block, so a shift of the new block counts as a miss.")
        )
    return Confirmation(checks, waiting, tuple(notes))


def _check(before: Experiment, fit: Fit, values: Floats, rows: Ints) -> Check:
    worksheet, results = before.worksheet, values[rows]
    settings = worksheet.settings[rows]
    point = np.where(np.isnan(settings), before.centre, settings).mean(axis=0, keepdims=True)
    labels = worksheet.whole_plot or worksheet.block
    groups = len({labels[row] for row in rows}) if labels else 1
    found = predict(fit, point, before.study.analysis.alpha, runs=len(rows), groups=groups)
    mean = float(fit.transform.back(fit.transform.forward(results).mean()))
    low, high = found.prediction[:, 0].tolist()
    numbers = tuple(worksheet.exp_no[rows].tolist())
    return Check(fit.response.name, numbers, results, mean, float(found.value[0]), low, high)
