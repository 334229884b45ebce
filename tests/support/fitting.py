"""Short ways to fit a project in tests, and the data that several of them share."""

from importlib.resources import files

import numpy as np
import pandas as pd
from studies import numeric, project_of, study_of

from factorwise.core.analysis.analysis import analyse_response


def analysed(study, points, y, block=None, whole_plot=None, **others):
    project = project_of(study, points, block, whole_plot, y=y, **others)
    return analyse_response(study, project.worksheet, "y")


def example(name):
    with files("factorwise.resources").joinpath(f"examples/{name}.csv").open() as file:
        return pd.read_csv(file)


def hald(**analysis):
    """The cement data of Woods, Steinour and Starke (1932), in real units."""
    table, names = example("hald"), ["x1", "x2", "x3", "x4"]
    study = study_of(numeric(names, low=0, high=80), {"scaling": "none"}, analysis=analysis)
    return project_of(study, table[names], y=table.y)


def column(coefficients, field):
    return np.array([getattr(each, field) for each in coefficients])


def sources(analysis):
    return {str(source.name): source.test for source in analysis.anova}


def notes(analysis):
    return " ".join(map(str, analysis.notes))
