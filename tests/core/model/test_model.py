"""Expected values are closed forms, except where a source is named."""

import numpy as np
import pytest
from studies import grid, mixture, numeric, qualitative, study_of

from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model, fit_model
from factorwise.core.model.observations import run_model
from factorwise.core.model.potential import potential_terms, scale_potential

HEAT = {"name": "Heat", "low": 100, "high": 200}


@pytest.mark.parametrize(
    ("scaling", "scaled"), [("orthogonal", 0.6), ("midrange", 30), ("unit-variance", 30 / 50), ("none", 180)]
)
def test_scalings(scaling, scaled):
    model = design_model(study_of([HEAT], {"scaling": scaling}))
    assert model.matrix(np.array([[180.0]]))[0] == pytest.approx([1, scaled])


def test_unit_variance_in_a_fit_is_that_of_the_runs():
    study, points = study_of([HEAT], {"scaling": "unit-variance"}), np.array([[100.0], [110], [150], [200]])
    assert fit_model(study, study.responses[0], points).matrix(points)[:, 1].std(ddof=1) == pytest.approx(1)


def test_qualitative_levels_sum_to_zero():
    model = design_model(study_of([qualitative("P", "a", "b", "c"), *numeric("A")], "interaction"))
    assert model.labels == ("Intercept", "P[b]", "P[c]", "A", "P[b]*A", "P[c]*A")
    assert model.matrix(np.array([[0, 0.5], [1, 1], [2, -1]])).tolist() == [
        [1, -1, -1, 0.5, -0.5, -0.5],
        [1, 1, 0, 1, 1, 0],
        [1, 0, 1, -1, 0, -1],
    ]


def test_mixture_terms_are_of_proportions():
    model = design_model(study_of(mixture("AB"), "cubic", mixture_total=100))
    assert model.labels == ("A", "B", "A*B", "A*B*(A-B)")
    assert model.matrix(np.array([[70.0, 30]]))[0] == pytest.approx([0.7, 0.3, 0.21, 0.084])


def test_functions_take_real_units_and_have_exact_slopes():
    model = design_model(study_of([HEAT], {"terms": ["Heat^3", "log(Heat)", "1/Heat", "Heat*sqrt(Heat)"]}))
    at, root = np.array([[175.0]]), 175**0.5
    assert model.matrix(at)[0] == pytest.approx([1, 0.125, np.log(175), 1 / 175, 0.5 * root])
    slopes = [0, 3 * 0.25 / 50, 1 / 175, -1 / 175**2, root / 50 + 0.25 / root]
    assert model.slopes(at, 0)[0] == pytest.approx(slopes, rel=1e-13)


def test_a_term_without_a_value_or_a_slope_is_found():
    model = design_model(study_of(numeric("A"), {"terms": ["sqrt(A)"]}))
    assert np.isnan(model.slopes(np.array([[0.0], [-1.0]]), 0)[:, 1]).all()
    with pytest.raises(InputError, match=r"sqrt\(A\) has no value at A = -1"):
        model.defined_matrix(np.array([[1.0], [-1.0]]))


def test_responses_with_one_model_count_once():
    assert run_model(study_of(numeric(2), responses=[{"name": "y"}, {"name": "z"}])).is_simple


@pytest.mark.parametrize(
    ("shared", "rows"),
    [(False, [[0.5, 0.25, 0], [0, 0.25, 0], [0, 0, 0.25]]), (True, [[0.5, 0.25], [0, 0.25], [0.25, 0]])],
)
def test_each_response_and_slope_adds_a_row_over_its_sigma(shared, rows):
    responses = [
        {"name": "y", "sigma": 2, "derivatives": {"A": 4}},
        {"name": "z", "terms": ["A^2"], "intercept": False},
    ]
    model = run_model(study_of(numeric("A"), {"shared_parameters": shared}, responses=responses))
    assert model.rows(np.array([[0.5]]))[0] == pytest.approx(np.array(rows))


def test_potential_squares_are_scaled_over_the_candidates():
    """Triefenbach's example (2.37), by its own rule: 1/3 and -2/3."""
    study = study_of(numeric(2), {"type": "interaction", "potential": ["A^2", "B^2", "A*B"]})
    columns = scale_potential(design_model(study), potential_terms(study), grid(2, (-1, 0, 1)))
    assert columns.matrix(np.array([[1.0, -1], [0, 0]])) == pytest.approx(np.array([[1, 1], [-2, -2]]) / 3)


@pytest.mark.parametrize(
    ("factors", "model", "expected"),
    [
        (numeric(3), "linear", "A*B A*C B*C"),
        (numeric(1), "linear", "A^2"),
        ([*numeric(2), qualitative("P", "a", "b")], "interaction", "A^2 B^2"),
        (numeric(3), "quadratic", "A^3 B^3 C^3 A*B*C"),
        (numeric(7), "quadratic", "A^3 B^3 C^3 D^3 E^3 F^3 G^3"),
        (numeric(11), "quadratic", ""),
        (mixture("AB"), "linear", "A*B A^2 B^2"),
        (mixture("ABC"), "quadratic", "A^3 B^3 C^3 A*B*C"),
    ],
)
def test_automatic_potential_terms(factors, model, expected):
    """Triefenbach's table 4.2."""
    terms = potential_terms(study_of(factors, {"type": model, "potential": "auto"}))
    assert [term.label for term in terms] == expected.split()
