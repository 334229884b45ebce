"""The fits of all responses, for the report and the command line."""

from dataclasses import replace

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.fit.path import PATH
from factorwise.core.analysis.advice import clear_effects, summary_advice
from factorwise.core.analysis.analysis import Analyses, analyse_responses
from factorwise.core.project.project import Project


def report_results(project: Project) -> Analyses:
    return analyse_responses(project.study, project.worksheet)


def report_gist(project: Project, results: Analyses) -> str:
    """A line per response, for the report's opening."""
    return "\n".join(
        f"{each.fit.response.name}: {tr(summary_advice(each).message)} {tr(clear_effects(each))}"
        for each in results.responses
    )


def report_sections(project: Project, results: Analyses) -> list[Section]:
    sections = []
    for analysis in results.responses:
        name = analysis.fit.response.name
        for step in PATH.values():
            section = step.section(analysis)
            figures = [replace(figure, name=f"{name}-{figure.name}") for figure in section.figures]
            sections.append(replace(section, title=f"{name}: {section.title}", figures=figures))
    sections[0] = replace(sections[0], notes=[*map(tr, results.notes), *sections[0].notes])
    return sections
