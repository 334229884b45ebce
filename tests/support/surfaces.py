"""Experiments with known response surfaces."""

import numpy as np
from studies import grid, project_of, study_of

from factorwise.core.prediction.experiment import fit_experiment

HEAT_AND_TIME = [
    {"name": "Heat", "low": 100, "high": 200, "unit": "°C"},
    {"name": "Time", "low": 10, "high": 30},
]


def hill(responses=({"name": "y", "goal": "maximize"},), factors=HEAT_AND_TIME, noise=0.0, **tables):
    """y peaks at 90 where Heat is 165 and Time is 16; cost rises from 40 to 60 with Heat."""
    a, b = grid(2, (-1, -0.5, 0, 0.5, 1)).T
    errors = np.random.default_rng(1).normal(0, 1, (3, len(a))) * noise
    results = np.array([90 - 8 * (a - 0.3) ** 2 - 5 * (b + 0.4) ** 2, 50 + 10 * a, 7 + b]) + errors
    study = study_of(factors, "quadratic", responses=list(responses), **tables)
    points = np.column_stack([150 + 50 * a, 20 + 10 * b])
    return project_of(study, points, **dict(zip(("y", "cost", "pH"), results, strict=True)))


def fitted(project):
    return fit_experiment(project.study, project.worksheet)
