"""The report's pages on predictions."""

import numpy as np

from factorwise.app.findings import Column, Section, Table
from factorwise.app.language import tr
from factorwise.app.results.predict.tables import prediction_notes, prediction_sentence, prediction_table
from factorwise.app.results.predict.wording import factor_columns, setting_cells, settings_text
from factorwise.core.arrays import Points
from factorwise.core.prediction.experiment import Experiment, fit_experiment
from factorwise.core.prediction.planes import Plane, panel_factors, plane_axes
from factorwise.core.project.project import Project

_RESPONSES_PER_PROFILER = 3


def report_results(project: Project) -> Experiment:
    return fit_experiment(project.study, project.worksheet)


def report_sections(project: Project, results: Experiment) -> list[Section]:
    from factorwise.app.results.predict.contours import contour_figure
    from factorwise.app.results.predict.profiler import factor_pages, profiler_figure
    from factorwise.app.results.predict.surface import Viewpoint, surface_figure

    chosen, names = project.study.optimization, list(results.fits)
    held, figures = results.held_point(chosen.held), []
    if axes := plane_axes(results, chosen.axes):
        plane, panels = Plane(results, axes, held), panel_factors(results, axes, chosen.panels)
        for name in names:
            figures += [contour_figure(plane, name, panels), surface_figure(plane, name, Viewpoint())]
    figures += [
        profiler_figure(results, held, page, names[first : first + _RESPONSES_PER_PROFILER])
        for page in factor_pages(results)
        for first in range(0, len(names), _RESPONSES_PER_PROFILER)
    ]
    sentences = [
        tr("Held at {settings}.", settings=settings_text(results, held, results.varied_factors)),
        *(prediction_sentence(results, name, held) for name in names),
    ]
    tables = [prediction_table(results, held[None])]
    if chosen.points:
        points = np.vstack([held, results.listed_points(chosen.points)])
        labels = [tr("Current"), *(str(number) for number in range(1, len(points)))]
        tables = [_points_table(results, points, labels), prediction_table(results, points, labels)]
    return [Section(tr("Predictions"), " ".join(sentences), prediction_notes(results), figures, tables)]


def _points_table(experiment: Experiment, points: Points, labels: list[str]) -> Table:
    rows = [[label, *setting_cells(experiment, point)] for label, point in zip(labels, points, strict=True)]
    return Table(tr("Settings"), [Column(tr("Point")), *factor_columns(experiment)], rows)
