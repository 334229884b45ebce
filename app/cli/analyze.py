"""`factorwise analyze`: fit each response's model."""

import argparse
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from factorwise.app.cli.inputs import add_table_arguments, project_from
from factorwise.app.cli.output import Output
from factorwise.app.results.fit.path import PATH
from factorwise.app.results.fit.sections import report_results, report_sections
from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.box_cox import BoxCox
from factorwise.core.analysis.coefficients import Coefficient


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--report", type=Path, metavar="FILE", help="also write a report, .html or .pdf")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="also write every plot to this folder")


def run(arguments: argparse.Namespace) -> Output:
    project = project_from(arguments, needs_results=True)
    results = report_results(project)
    if arguments.report or arguments.plots:
        from factorwise.app.report.report import write_plots, write_report

        if arguments.report:
            write_report(project, arguments.report)
        if arguments.plots:
            write_plots(project, arguments.plots)
    analyses = {analysis.fit.response.name: analysis for analysis in results.responses}
    record = {
        "responses": {name: _record(each, len(project.worksheet)) for name, each in analyses.items()},
        "notes": [
            *results.notes,
            *(f"{name}: {note}" for name, each in analyses.items() for note in each.notes),
        ],
    }
    return Output(record, partial(report_sections, project, results))


def _record(analysis: Analysis, rows: int) -> dict[str, Any]:
    fit, components = analysis.fit, analysis.fit.variance_components
    fitted = np.full(rows, np.nan)
    fitted[fit.rows] = analysis.residuals.fitted
    return {
        "coefficients": _coefficients(analysis.coefficients),
        "real_coefficients": _coefficients(analysis.real_coefficients),
        "anova": [{"source": each.name, **asdict(each.test), "p": each.test.p} for each in analysis.anova],
        "aliases": {alias.label: alias.others for alias in fit.aliases},
        "fitted": fitted,
        "runs_used": len(fit.rows),
        **analysis.summary.figures,
        "box_cox_lambda": analysis.box_cox.best if isinstance(analysis.box_cox, BoxCox) else None,
        "steps": [{"action": s.action, "term": s.term.label, "f": s.f, "p": s.p} for s in fit.steps],
        "variance_components": components and dict(zip(("group", "residual"), components, strict=True)),
        "sigmas": analysis.sigmas,
        "components": fit.projection and fit.projection.components,
        "advice": {key: step.advise(analysis).message for key, step in PATH.items()},
    }


def _coefficients(coefficients: tuple[Coefficient, ...]) -> dict[str, dict[str, float]]:
    keys = ("estimate", "std_error", "df", "p", "low", "high")
    return {each.label: {key: getattr(each, key) for key in keys} for each in coefficients}
