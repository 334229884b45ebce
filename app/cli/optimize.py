"""`factorwise optimize`: the best settings for the responses' goals, and how safe they are."""

import argparse

from factorwise.app.cli.inputs import add_table_arguments, project_from
from factorwise.app.cli.output import Output
from factorwise.app.findings import Section
from factorwise.app.results.optimise.findings import design_space_section, optimum_section
from factorwise.app.results.optimise.sections import report_results, verdict_sections
from factorwise.core.arrays import Floats
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.decision import Assurance, Decision
from factorwise.core.prediction.design_space import DesignSpace
from factorwise.core.prediction.desirability import has_limits
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.predictions import predict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)


def run(arguments: argparse.Namespace) -> Output:
    project = project_from(arguments, needs_results=True)
    decision, assurance = report_results(project)
    if isinstance(decision.optimum, Message) and any(each.goal != "none" for each in project.study.responses):
        raise InputError(decision.optimum)
    return Output(_record(decision, assurance), lambda: _sections(decision, assurance))


def _record(decision: Decision, assurance: Assurance) -> dict[str, object]:
    """Without goals, the settings are the most robust ones."""
    experiment, optimum, space = decision.experiment, decision.optimum, assurance.space
    notes = [
        msg("{name}: {note}", name=name, note=note)
        for name, fit in experiment.fits.items()
        for note in fit.notes
    ]
    record: dict[str, object]
    if isinstance(optimum, Message):
        point = experiment.centre if isinstance(space, Message) else space.set_point
        record = _at(experiment, point) | {"desirability": None, "solutions": [], "conflicts": []}
        notes += [optimum, *experiment.notes]
    else:
        solutions = [
            _at(experiment, each.point)
            | {"desirability": each.desirability, "desirabilities": each.desirabilities}
            for each in optimum.solutions
        ]
        record = solutions[0] | {"solutions": solutions, "conflicts": optimum.conflicts}
        notes += [*optimum.conflicts, *optimum.notes]
    if isinstance(space, Message):
        notes.append(space)
    record["design_space"] = None if isinstance(space, Message) else _space_record(experiment, space)
    record["robustness"] = [vars(verdict) for verdict in assurance.verdicts]
    record["confirmation"] = [
        vars(check) | {"agrees": check.agrees} for check in decision.confirmation.checks
    ]
    return record | {"notes": list(dict.fromkeys([*notes, *decision.confirmation.notes]))}


def _at(experiment: Experiment, point: Floats) -> dict[str, object]:
    study = experiment.study
    found = {name: predict(fit, point[None], study.analysis.alpha) for name, fit in experiment.fits.items()}
    return {
        "settings": {factor.name: factor.shown(at) for factor, at in zip(study.factors, point, strict=True)},
        "predicted": {name: each.value[0] for name, each in found.items()},
        "confidence_interval": {name: each.confidence[:, 0] for name, each in found.items()},
        "prediction_interval": {name: each.prediction[:, 0] for name, each in found.items()},
    }


def _space_record(experiment: Experiment, space: DesignSpace) -> dict[str, object]:
    return _at(experiment, space.set_point) | {
        "risk": space.risk,
        "risks": dict(zip(space.responses, space.risks.each[0], strict=True)),
        "risk_at_optimum": space.risks.overall[-1],
    }


def _sections(decision: Decision, assurance: Assurance) -> list[Section]:
    experiment, optimum, space = decision.experiment, decision.optimum, assurance.space
    sections = [] if isinstance(optimum, Message) else [optimum_section(experiment, optimum)]
    if not isinstance(space, Message):
        sections.append(design_space_section(experiment, space))
    elif any(map(has_limits, experiment.study.responses)):
        sections.append(Section("", str(space)))
    return [*sections, *verdict_sections(decision, assurance)]
