"""The drawings against the closed form of the hill."""

import numpy as np
from pytest import approx
from studies import grid, numeric, project_of, study_of
from surfaces import fitted, hill

from factorwise.app.findings import RunKey
from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.export import figure_svg
from factorwise.app.results.optimise.figures import sweet_spot_section
from factorwise.app.results.predict.contours import contour_figure
from factorwise.app.results.predict.wording import format_risk
from factorwise.app.theme import LIGHT
from factorwise.core.prediction.experiment import fit_experiment
from factorwise.core.prediction.planes import Plane


def drawn(figure):
    canvas = Canvas(LIGHT)
    figure.draw(canvas)
    return canvas


def area_named(canvas, name):
    (ring,) = next(series for series in canvas.series if series.name == name).mark.rings
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_labels_lie_on_their_contours_and_the_forbidden_corner_is_masked():
    experiment = fitted(hill(constraints=["Heat + 5*Time <= 300"]))
    canvas = drawn(contour_figure(Plane(experiment, (0, 1), experiment.centre), "y"))
    assert len(canvas.annotations) >= 6
    for label in canvas.annotations:
        height = 90 - 8 * ((label.x - 165) / 50) ** 2 - 5 * ((label.y - 16) / 10) ** 2
        assert float(label.text) == approx(height, abs=0.01)
        assert label.x + 5 * label.y < 300
    assert area_named(canvas, "Not allowed") == approx(50 * 10 / 2, rel=1e-3)
    assert {key for series in canvas.series for key in series.keys} == {RunKey(n) for n in range(1, 26)}


def test_the_sweet_spot_is_the_ellipse_cut_by_the_second_limit():
    experiment = fitted(hill([{"name": "y", "min": 89}, {"name": "cost", "max": 53}]))
    canvas = drawn(sweet_spot_section(experiment, experiment.centre, "").figures[0])
    assert area_named(canvas, "All limits met") == approx(np.pi * 50 * 10 / (8 * 5) ** 0.5 / 2, rel=0.01)


def test_a_risk_is_never_rounded_to_certainty():
    spelled = [" ".join(format_risk(risk).split()) for risk in (0, 0.00123, 0.456, 0.9996)]
    assert spelled == ["< 0.01 %", "0.12 %", "45.6 %", "> 99.9 %"]


def test_an_exported_map_says_where_many_factors_are_held():
    points = grid(6)
    project = project_of(study_of(numeric(6)), points, y=points.sum(axis=1))
    experiment = fit_experiment(project.study, project.worksheet)
    figure = contour_figure(Plane(experiment, (0, 1), np.array([0, 0, 1, 0, 0, -0.5])), "y")
    assert "Held at C = 1; D = 0; E = 0; F = -0.5." in " ".join(figure_svg(figure).decode().split())
