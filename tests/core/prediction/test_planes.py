import numpy as np
import pytest
from pytest import approx
from studies import mixture, numeric, project_of, qualitative, study_of
from surfaces import fitted

from factorwise.core.prediction.planes import Plane, panel_factors, plane_axes, slider_settings
from factorwise.core.prediction.settings import moved
from factorwise.core.region.region import build_region


def experiment_of(factors, **tables):
    study, rng = study_of(factors, **tables), np.random.default_rng(0)
    return fitted(project_of(study, build_region(study).sample(30, rng), y=rng.normal(size=30)))


@pytest.mark.parametrize(
    ("factors", "wanted", "axes"),
    [
        (numeric(1), (), ()),
        ([qualitative("Q", "a", "b"), *numeric(3)], ("Gone", "Q", "C"), (3, 1)),
        (mixture("AB"), (), ()),
        ([*mixture("AB"), *numeric(["T"])], ("A", "B"), (0, 2)),
        ([*numeric(["T"]), *mixture("ABCD")], (), (1, 2, 3)),
        ([*numeric(["T"]), *mixture("ABCD")], ("D", "A"), (4, 1, 2)),
        ([*numeric(["T"]), *mixture("ABCD")], ("B", "T", "C"), (2, 0)),
    ],
)
def test_axes_make_a_plane_whatever_is_asked(factors, wanted, axes):
    assert plane_axes(experiment_of(factors), wanted) == axes


def test_panels_are_over_other_factors_and_one_component_at_most():
    experiment = experiment_of([*mixture("ABCDE"), *numeric(["T"])])
    assert panel_factors(experiment, (0, 1, 2), ("A", "D", "E", "T")) == (3, 5)


def test_other_components_give_way_in_proportion_above_their_lows():
    study = study_of([*mixture("AB", low=0.1), *mixture("C")])
    assert moved(study, np.array([[0.2, 0.4, 0.4]]), 2, 0.0)[0] == approx([0.3, 0.7, 0.0])
    assert moved(study, np.array([[0.1, 0.1, 0.8]]), 2, 0.4)[0] == approx([0.3, 0.3, 0.4])


@pytest.mark.parametrize("axes", [(0, 1, 2), (1, 4), (4, 5)])
def test_the_mask_agrees_with_the_region(axes):
    factors = [*mixture("AB", low=0.1, high=0.5), *mixture("CD"), *numeric(["T", "U"])]
    experiment = experiment_of(factors, constraints=["not (A > 0.33 and T > -0.4)", "T^2 + U^2 <= 1.1"])
    plane = Plane(experiment, axes, np.array([0.35, 0.25, 0.2, 0.2, -0.5, 0.0]))
    places = plane.grid(40)
    inside = experiment.region.contains(plane.points_at(places))
    assert 0 < inside.mean() < 1
    assert ((plane.clearance_at(places).ravel() > 0) == inside).all()
    assert plane.places_of(plane.points_at(places)) == approx(places.reshape(-1, len(axes)))


def test_slider_stops_are_round_and_keep_the_precision():
    experiment = experiment_of(
        [{"name": "A", "low": 0.123, "high": 1}, {"name": "B", "low": 3, "high": 20, "precision": 5}]
    )
    assert slider_settings(experiment, 0)[:3].tolist() == [0.123, 0.13, 0.14]
    assert slider_settings(experiment, 1).tolist() == [3, 5, 10, 15, 20]
