"""A new project from a design, and the design's weights from the project."""

from dataclasses import replace
from itertools import compress

import numpy as np

from factorwise import __version__
from factorwise.core.arrays import Floats
from factorwise.core.designs.design import Design
from factorwise.core.project.numbers import readings
from factorwise.core.project.project import Origin, Project
from factorwise.core.project.text_cells import number_text
from factorwise.core.study.columns import SHARE
from factorwise.core.worksheet.worksheet import Worksheet, new_worksheet


def project_from_design(design: Design) -> Project:
    origin = Origin(
        study=design.study,
        version=__version__,
        repeatable=design.repeatable,
        proven_optimal=design.proven_optimal,
        efficiency_bound=design.efficiency_bound,
    )
    worksheet = new_worksheet(design.study, design.runs, run_order=design.run_order, results=design.results)
    if design.weights is not None:
        worksheet = replace(worksheet, extras={SHARE: tuple(map(number_text, design.weights))})
    return Project(study=design.study, worksheet=worksheet, origin=origin)


def stated_weights(worksheet: Worksheet) -> Floats | None:
    """The included runs' weights, if the worksheet still has those of a design: they add up to one."""
    texts = compress(worksheet.extras.get(SHARE, ()), worksheet.included)
    weights = np.array([readings(text.replace(",", "."))[0] for text in texts], float)
    return weights if (weights > 0).all() and abs(weights.sum() - 1) < 1e-6 else None
