"""How fast the plots follow a slider in the real view, and how long an optimum takes."""

import itertools
import os
import sys
from dataclasses import replace

import numpy as np
from timing import median_seconds, report

from factorwise.core.prediction.decision import assure, decide
from factorwise.core.project.project import Project
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet


def six_factor_project() -> Project:
    """Three random quadratics with noise, under two constraints. Two goals leave a limit to be found."""
    study = study_from_mapping(
        {
            "factors": [{"name": name, "low": -1, "high": 1, "tolerance": 0.03} for name in "ABCDEF"],
            "constraints": ["A + B <= 1.2", "C^2 + D^2 <= 1.5"],
            "model": {"type": "quadratic"},
            "responses": [
                {"name": "u", "goal": "maximize", "min": 0},
                {"name": "v", "goal": "minimize"},
                {"name": "w", "goal": "target", "min": -1, "target": 0, "max": 1},
            ],
        }
    )
    rng = np.random.default_rng(1)
    points = rng.choice([-1.0, 0.0, 1.0], (60, 6))
    products = [a * b for a, b in itertools.combinations_with_replacement(points.T, 2)]
    terms = np.column_stack([points, *products])
    results = {name: terms @ rng.normal(size=terms.shape[1]) + rng.normal(0, 0.2, 60) for name in "uvw"}
    return Project(study=study, worksheet=new_worksheet(study, Runs(points), results=results))


def slider_times(project: Project) -> dict[str, float]:
    """Seconds from a slider's move until the window is painted again."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from factorwise.app.document import Document
    from factorwise.app.results.predict.view import PredictView
    from factorwise.app.theme import apply_theme

    application = QApplication([])
    apply_theme(application, "light")
    document = Document()
    document.load(project)
    view = PredictView(document)
    view.resize(1110, 640)
    view.show()
    while view.job.is_running:
        application.processEvents()
    stops = itertools.cycle(range(20, 80))

    def slide() -> None:
        view.sliders.sliders[4].setValue(next(stops))
        application.processEvents()

    times = {}
    for name, tab in (("surface", view.surface), ("profiler", view.profiler), ("contour", view.contour)):
        view.tabs.setCurrentWidget(tab)
        times[name] = median_seconds(slide, 21)
    chosen = replace(project.study.optimization, panels=("C", "D"))
    document.edit_study("", replace(project.study, optimization=chosen))
    return times | {"3 × 3 grid of contours": median_seconds(slide, 21)}


def main() -> bool:
    project = six_factor_project()
    decision = decide(project.study, project.worksheet)
    optimum = median_seconds(lambda: decide(project.study, project.worksheet))
    met = [
        report("Fit and optimum, 6 factors and 3 responses", optimum, 1),
        report("Design space with tolerances, and its map", median_seconds(lambda: assure(decision), 3), 3),
    ]
    for name, seconds in slider_times(project).items():
        met.append(
            report(f"The {name} follows a slider", 1000 * seconds, 50 if name == "contour" else 100, "ms")
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
