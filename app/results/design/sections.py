"""The Design view's findings, for the report."""

from factorwise.app.findings import Section
from factorwise.app.language import tr
from factorwise.app.results.design.details import details_section
from factorwise.app.results.design.entries import Entry, worksheet_entry
from factorwise.app.results.design.matrices import alias_section, correlation_section
from factorwise.app.results.design.points import runs_figure
from factorwise.app.results.design.power import power_section
from factorwise.app.results.design.summary import properties_section, verdict
from factorwise.app.results.design.variance import variance_section
from factorwise.app.results.region_plot import RegionPicture, region_picture
from factorwise.core.project.project import Project

_CANDIDATES_IN_REPORT = 5


def report_results(project: Project) -> tuple[Entry, RegionPicture]:
    entry = worksheet_entry(project)
    return entry, region_picture(project.study, points=entry.assessment.runs.points)


def report_gist(project: Project, results: tuple[Entry, RegionPicture]) -> str:
    return verdict(results[0].properties)


def report_sections(project: Project, results: tuple[Entry, RegionPicture]) -> list[Section]:
    entry, picture = results
    sections = [
        details_section(entry),
        Section(tr("Points"), figures=[runs_figure(picture, entry)]),
        properties_section(entry.properties),
        power_section(entry.properties, is_mixture=bool(project.study.mixture_indices)),
        correlation_section(entry.assessment),
    ]
    if not entry.properties.is_singular:
        sections += [
            variance_section(project.study, entry.assessment, most_rows=_CANDIDATES_IN_REPORT),
            alias_section(entry.properties),
        ]
    return sections
