"""`factorwise effects`: which effects are active."""

import argparse
from collections.abc import Sequence
from typing import Any

import numpy as np

from factorwise.app.cli.inputs import add_table_arguments, project_from
from factorwise.app.cli.output import Output
from factorwise.app.results.effects.sections import method_sections, report_results, report_sections
from factorwise.core.analysis.effects.analysis import EffectsAnalysis
from factorwise.core.analysis.effects.method import Verdict
from factorwise.core.analysis.effects.verdicts import Judgement
from factorwise.core.messages import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)


def run(arguments: argparse.Namespace) -> Output:
    project = project_from(arguments, needs_results=True)
    results = report_results(project)
    responses, notes = {}, []
    for name, found in results.items():
        if isinstance(found, InputError):
            notes.append(str(found))
        else:
            responses[name] = _response_record(found)
            notes += [f"{name}: {note}" for note in found.notes]
    return Output(
        {"responses": responses, "notes": notes},
        lambda: report_sections(project, results) + method_sections(project, results),
    )


def _response_record(analysis: EffectsAnalysis) -> dict[str, object]:
    judgements = analysis.judgements
    effects = [effect for judgement in judgements for effect in judgement.effects]
    strata = {judgement.contrasts.stratum: _stratum_record(judgement) for judgement in judgements}
    return {
        "scale": analysis.scale,
        "design": analysis.kind,
        "runs_used": analysis.runs,
        "effects": {effect.label: effect.value for effect in effects},
        "standardized_effects": {effect.label: effect.standardised for effect in effects},
        "aliases": {effect.label: [label for _, label, _ in effect.aliases] for effect in effects},
        "alias_signs": {effect.label: [sign for sign, _, _ in effect.aliases] for effect in effects},
        **_merged(list(strata.values())),
        "strata": strata if "all" not in strata else {},
        "term_tests": {
            each.term.label: {
                "f": each.test.f,
                "df": each.test.df,
                "p": each.test.p,
                "active": each.is_active,
            }
            for each in analysis.term_tests
        },
        "curvature": analysis.curvature and vars(analysis.curvature),
    }


def _stratum_record(judgement: Judgement) -> dict[str, Any]:
    tested = () if judgement.t_test is None else judgement.effects
    return {
        "basis": judgement.basis,
        "active": list(judgement.labels(judgement.active)),
        "doubtful": list(judgement.labels(judgement.doubtful)),
        "methods": {
            name: _verdict_record(judgement, verdict) for name, verdict in judgement.verdicts.items()
        },
        "t_tests": {
            effect.label: {"std_error": effect.std_error, "df": effect.df, "t": effect.t, "p": effect.p}
            for effect in tested
        },
    }


def _verdict_record(judgement: Judgement, verdict: Verdict) -> dict[str, object]:
    labels = [effect.label for effect in judgement.effects]

    def by_effect(values: Any) -> object:
        if values.dtype == bool:
            return list(judgement.labels(values))
        return dict(zip(labels, values, strict=True))

    return {
        name: by_effect(value) if isinstance(value, np.ndarray) else value
        for name, value in vars(verdict).items()
        if value is not None
    }


def _merged(records: Sequence[Any]) -> Any:
    """Lists and figures per effect cover both strata of a split-plot. Single figures are the sub-plot's."""
    if isinstance(records[0], dict):
        keys = dict.fromkeys(key for record in records for key in record)
        return {key: _merged([record[key] for record in records if key in record]) for key in keys}
    return [item for record in records for item in record] if isinstance(records[0], list) else records[-1]
