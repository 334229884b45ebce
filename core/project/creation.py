"""A new project from a design."""

from factorwise import __version__
from factorwise.core.designs.design import Design
from factorwise.core.project.project import Origin, Project
from factorwise.core.worksheet.worksheet import new_worksheet


def project_from_design(design: Design) -> Project:
    origin = Origin(
        study=design.study,
        version=__version__,
        repeatable=design.repeatable,
        proven_optimal=design.proven_optimal,
        efficiency_bound=design.efficiency_bound,
    )
    worksheet = new_worksheet(design.study, design.runs, run_order=design.run_order, results=design.results)
    return Project(study=design.study, worksheet=worksheet, origin=origin)
