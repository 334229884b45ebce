"""The expected areas are closed forms."""

import pickle

import numpy as np
import pytest
from studies import mixture, numeric, qualitative, study_of

from factorwise.app.findings import RunKey
from factorwise.app.plots.canvas import Canvas
from factorwise.app.results.region_plot import region_figure, region_picture
from factorwise.app.theme import LIGHT


def area(ring):
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def drawn(picture, **options):
    canvas = Canvas(LIGHT)
    region_figure(pickle.loads(pickle.dumps(picture)), **options).draw(canvas)
    return canvas


@pytest.mark.parametrize(
    ("factors", "constraints", "areas"),
    [
        (numeric(2), [], [4]),
        (numeric(3), ["A + B + C <= 0"], [3.5]),
        (numeric(4), ["A + C <= -1", "B + D <= -1.5"], [0.5]),
        (numeric(3), ["A^2 + B^2 + C^2 <= 1", "A^2 + B^2 >= 0.25"], [np.pi / 4, np.pi]),
        ([qualitative("A", "a", "b"), *numeric("B")], ["not (A == 'a' and B > 0.3)"], [0.65, 1]),
        (mixture("ABC", high=0.75), [], [0.5 - 3 * 0.25**2 / 2]),
        (mixture("ABCD"), ["A^2 + B^2 <= 0.25"], [np.pi / 16]),
    ],
)
def test_the_outline_encloses_what_the_constraints_leave(factors, constraints, areas):
    picture = region_picture(study_of(factors, constraints=constraints), ["A", "B"])
    assert sorted(map(area, picture.rings)) == pytest.approx(areas, rel=2e-3)
    assert drawn(picture).has_axes != picture.is_triangle


def test_the_default_axes_are_the_constrained_factors():
    assert region_picture(study_of(numeric(4), constraints=["B + D <= 1"]), ["A", "gone"]).names == ("B", "D")


def test_a_curve_is_shown_by_points_on_it():
    picture = region_picture(study_of(numeric(2), constraints=["A^2 + B^2 == 1"]))
    np.testing.assert_allclose((picture.sample**2).sum(axis=1), 1, atol=1e-5)


def test_runs_lie_on_the_triangle_and_repeats_are_counted():
    points = np.array([[0.8, 0.1, 0.1], [0.1, 0.1, 0.8], [0.8, 0.1, 0.1]])
    picture = region_picture(study_of(mixture("ABC", low=0.1)), points=points)
    canvas = drawn(picture, keys=[RunKey(number) for number in (1, 2, 3)])
    runs = next(series for series in canvas.series if series.keys)
    np.testing.assert_allclose([runs.x, runs.y], [[0.5, 1, 0.5], [0.75**0.5, 0, 0.75**0.5]], atol=1e-12)
    assert canvas.annotations[-1].text == "2"
