"""How long the Fit view waits for its figures after an edit. Run: python benchmarks/fitting.py"""

import sys
from dataclasses import replace
from functools import partial

import numpy as np
from timing import median_seconds, report

from factorwise.app.results.fit.work import fit_for_view
from factorwise.core.project.project import Project
from factorwise.core.study.analysis_settings import AnalysisSettings
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet


def experiment(runs: int, plot_size: int | None = None) -> Project:
    """Six factors at three levels, fitted by the 28 parameters of a quadratic model."""
    rng = np.random.default_rng(1)
    factors = [{"name": name, "low": -1, "high": 1} for name in "ABCDEF"]
    study = study_from_mapping(
        {"factors": factors, "model": {"type": "quadratic"}, "responses": [{"name": "y"}]}
    )
    points, noise, plots = rng.choice([-1.0, 0.0, 1.0], (runs, 6)), rng.normal(size=runs), None
    if plot_size:
        plots = np.arange(runs) // plot_size
        points[:, :2] = points[plots, :2]
        noise += rng.normal(size=runs)[plots]
    y = 50 + points @ [4, 3, 2, 1, 0, 0] + 2 * points[:, 0] * points[:, 2] + noise
    return Project(study=study, worksheet=new_worksheet(study, Runs(points, None, plots), results={"y": y}))


def with_analysis(project: Project, settings: AnalysisSettings) -> Project:
    return replace(project, study=replace(project.study, analysis=settings))


def milliseconds(project: Project, repeats: int = 5) -> float:
    return 1000 * median_seconds(partial(fit_for_view, project, "y"), repeats)


def main() -> int:
    plain, split = experiment(100), experiment(100, 5)
    met = [
        report("Refit of 100 runs with all diagnostics and advice", milliseconds(plain), 50, "ms"),
        report("The same by REML with Kenward-Roger tests, 20 whole plots", milliseconds(split), 100, "ms"),
    ]
    stepwise = AnalysisSettings(selection="stepwise")
    for what, project in {
        "100 runs, stepwise": with_analysis(plain, stepwise),
        "100 runs, stepwise by REML": with_analysis(split, stepwise),
        "100 runs, PLS with cross-validation": with_analysis(plain, AnalysisSettings(method="pls")),
        "100,000 runs": experiment(100_000),
        "100,000 runs in 20,000 whole plots": experiment(100_000, 5),
    }.items():
        print(f"{what:64} {milliseconds(project, 1):9.0f} ms")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
