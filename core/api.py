"""The commands as Python functions on pandas tables.

A study is a mapping with the study file's keys, or the path of a study file or a project. A table is
a DataFrame or a path; it may be left out if the study is a project. Bad input raises `InputError`.
A returned DataFrame has in `attrs["notes"]` what the user should know, such as why a figure is NaN.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from factorwise.core.analysis.analysis import analyse_response
from factorwise.core.analysis.effects.analysis import analyse_effects
from factorwise.core.analysis.fit import Fit
from factorwise.core.designs.build import build_design
from factorwise.core.evaluation.properties import evaluate_design
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.experiment import fit_experiment
from factorwise.core.prediction.optimum import optimise
from factorwise.core.prediction.predictions import predict
from factorwise.core.project.creation import project_from_design
from factorwise.core.project.exporting import worksheet_columns
from factorwise.core.project.loading import load_project, load_study, load_worksheet, worksheet_from_frame
from factorwise.core.study.factors import Factor
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

StudySource: TypeAlias = Mapping[str, Any] | str | PathLike[str]
TableSource: TypeAlias = pd.DataFrame | str | PathLike[str] | None

_DESIGN_FIGURES = (
    *("runs", "parameters", "residual_df", "log10_det", "normalized_log10_det", "d_efficiency"),
    *("g_efficiency", "condition_number", "det_root", "trace", "max_eigenvalue", "mean_variance"),
    *("max_variance", "bias", "power", "equivalent_estimation"),
)


@dataclass(frozen=True, eq=False)
class FittedModel:
    """What `analyze` returns. `coefficients` are for scaled factors and the transformed response."""

    coefficients: pd.DataFrame
    summary: dict[str, float]
    notes: list[str]
    _study: Study = field(repr=False)
    _fit: Fit = field(repr=False)

    def predict(self, settings: pd.DataFrame) -> pd.DataFrame:
        """For each row of settings: the prediction and its intervals, in the response's own units."""
        points = worksheet_from_frame(self._study, settings.filter(self._study.factor_names)).settings
        if len(points) != len(settings):
            raise InputError(msg("A row of settings is empty. Fill it in or remove it."))
        found = predict(self._fit, points, self._study.analysis.alpha)
        columns = ["predicted", "confidence_low", "confidence_high", "prediction_low", "prediction_high"]
        return pd.DataFrame(
            np.vstack([found.value, found.confidence, found.prediction]).T, settings.index, columns
        )


def design(study: StudySource) -> pd.DataFrame:
    """The worksheet of the design that a study asks for, with empty columns for the results."""
    built = build_design(_study(study))
    table = pd.DataFrame(worksheet_columns(built.study, project_from_design(built).worksheet))
    table = table.astype(dict.fromkeys(built.study.result_columns, float))
    if built.weights is not None:
        table.attrs["weights"] = built.weights.tolist()
    return _noted(table, built.notes)


def evaluate(study: StudySource, table: TableSource = None) -> dict[str, Any]:
    """The properties of a table's included runs, for the study's model."""
    checked, worksheet = _inputs(study, table, needs_results=False)
    properties = evaluate_design(checked, worksheet.runs(worksheet.included))
    return {name: getattr(properties, name) for name in _DESIGN_FIGURES} | {"notes": _texts(properties.notes)}


def effects(study: StudySource, table: TableSource = None, *, response: str | None = None) -> pd.DataFrame:
    """A row per effect: its size, whether it is active, and the verdict of each test that applies."""
    checked, worksheet = _inputs(study, table, needs_results=True)
    found = analyse_effects(checked, worksheet, _response_name(checked, response))
    strata = [
        pd.DataFrame(
            {
                "effect": [effect.value for effect in judgement.effects],
                "active": judgement.active,
                **{method: verdict.active for method, verdict in judgement.verdicts.items()},
            },
            index=[effect.label for effect in judgement.effects],
        )
        for judgement in found.judgements
    ]
    return _noted(pd.concat(strata), found.notes)


def analyze(study: StudySource, table: TableSource = None, *, response: str | None = None) -> FittedModel:
    """Fit one response as the study's `model` and `analysis` say."""
    checked, worksheet = _inputs(study, table, needs_results=True)
    found = analyse_response(checked, worksheet, _response_name(checked, response))
    columns = ["estimate", "std_error", "df", "p", "low", "high"]
    rows = {each.label: [getattr(each, column) for column in columns] for each in found.coefficients}
    coefficients = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    return FittedModel(coefficients, found.summary.figures, _texts(found.notes), checked, found.fit)


def optimize(study: StudySource, table: TableSource = None) -> pd.DataFrame:
    """The distinct best settings with their predicted responses, best first, indexed by desirability."""
    checked, worksheet = _inputs(study, table, needs_results=True)
    optimum = optimise(fit_experiment(checked, worksheet))
    rows = [
        dict(zip(checked.factor_names, map(Factor.shown, checked.factors, each.point), strict=True))
        | each.predicted
        for each in optimum.solutions
    ]
    index = pd.Index([each.desirability for each in optimum.solutions], name="desirability")
    return _noted(pd.DataFrame(rows, index), [*optimum.conflicts, *optimum.notes])


def _study(source: StudySource) -> Study:
    return study_from_mapping(source) if isinstance(source, Mapping) else load_study(Path(source))


def _inputs(study: StudySource, table: TableSource, *, needs_results: bool) -> tuple[Study, Worksheet]:
    if table is None:
        if isinstance(study, Mapping):
            raise InputError(msg("A study has no runs. Give a table after it."))
        project = load_project(Path(study), needs_results=needs_results)
        return project.study, project.worksheet
    checked = _study(study)
    if isinstance(table, pd.DataFrame):
        return checked, worksheet_from_frame(checked, table)
    return checked, load_worksheet(checked, Path(table))


def _response_name(study: Study, name: str | None) -> str:
    names = tuple(response.name for response in study.responses)
    if not names:
        raise InputError(msg("The study has no response. Add one under [[responses]]."), ("responses",))
    if name is None and len(names) > 1:
        raise InputError(msg("Say which response: {names}.", names=names))
    return study.response(name or names[0]).name


def _texts(notes: Iterable[Message]) -> list[str]:
    return list(map(str, notes))


def _noted(table: pd.DataFrame, notes: Iterable[Message]) -> pd.DataFrame:
    table.attrs["notes"] = _texts(notes)
    return table
