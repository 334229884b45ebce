"""The report's pages on the best settings, the design space and their confirmation."""

from dataclasses import replace

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.optimise.findings import (
    confirmation_section,
    design_space_section,
    optimum_section,
    robustness_section,
)
from factorwise.core.messages import InputError, Message
from factorwise.core.prediction.decision import Assurance, Decision, assure, decide
from factorwise.core.prediction.desirability import has_limits
from factorwise.core.project.project import Project


def report_results(project: Project) -> tuple[Decision, Assurance]:
    """Refuses if there is neither a goal nor a limit."""
    decision = decide(project.study, project.worksheet)
    assurance = assure(decision)
    if (
        isinstance(decision.optimum, Message)
        and isinstance(assurance.space, Message)
        and not assurance.verdicts
    ):
        has_any = any(map(has_limits, project.study.responses))
        is_for_limits = has_any and all(response.goal == "none" for response in project.study.responses)
        raise InputError(assurance.space if is_for_limits else decision.optimum)
    return decision, assurance


def report_gist(project: Project, results: tuple[Decision, Assurance]) -> str:
    decision, assurance = results
    sections = []
    if not isinstance(decision.optimum, Message):
        sections.append(optimum_section(decision.experiment, decision.optimum))
    if not isinstance(assurance.space, Message):
        sections.append(design_space_section(decision.experiment, assurance.space))
    return "\n".join(each.sentence for each in [*sections, *verdict_sections(decision, assurance)])


def report_sections(project: Project, results: tuple[Decision, Assurance]) -> list[Section]:
    decision, assurance = results
    sections = []
    if not isinstance(decision.optimum, Message):
        sections.append(best_section(decision))
    if any(map(has_limits, project.study.responses)):
        sections += [sweet_section(decision), space_section(decision, assurance)]
    return [*sections, *verdict_sections(decision, assurance)]


def verdict_sections(decision: Decision, assurance: Assurance) -> list[Section]:
    """Robustness and confirmation, where there is something to say."""
    experiment, confirmation, sections = decision.experiment, decision.confirmation, []
    if assurance.verdicts:
        sections.append(robustness_section(experiment, assurance.verdicts))
    if confirmation.checks or confirmation.waiting:
        sections.append(confirmation_section(experiment, confirmation))
    return sections


def best_section(decision: Decision, chosen: int = 0) -> Section:
    from factorwise.app.results.optimise.figures import goals_figure

    experiment, optimum = decision.experiment, decision.optimum
    if isinstance(optimum, Message):
        return Section(tr("Best settings"), tr(optimum))
    figure = goals_figure(experiment, optimum.goals, optimum.solutions[chosen])
    return replace(optimum_section(experiment, optimum, chosen), figures=[figure])


def sweet_section(decision: Decision, chosen: int = 0) -> Section:
    from factorwise.app.results.optimise.figures import sweet_spot_section

    experiment, optimum = decision.experiment, decision.optimum
    if isinstance(optimum, Message):
        return sweet_spot_section(
            experiment, experiment.held_point(experiment.study.optimization.held), tr("Current settings")
        )
    marker = tr("Solution {rank}", rank=chosen + 1) if chosen else tr("Best settings")
    return sweet_spot_section(experiment, optimum.solutions[chosen].point, marker)


def space_section(decision: Decision, assurance: Assurance) -> Section:
    from factorwise.app.results.optimise.figures import risk_figure

    experiment, space = decision.experiment, assurance.space
    if isinstance(space, Message):
        return Section(tr("Design space"), tr(space))
    return replace(design_space_section(experiment, space), figures=[risk_figure(experiment, space)])
