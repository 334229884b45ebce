import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from studies import numeric, qualitative, study_of

from factorwise.core.designs.apportion import efficient_rounding
from factorwise.core.designs.build import build_design
from factorwise.core.designs.product import marginals, optimal_measure
from factorwise.core.messages import InputError
from factorwise.core.model.model import design_model


def product_study(factors, model, **keys):
    return study_of(factors, model, design={"type": "product", **keys})


def test_the_example_of_dette_and_roeder():
    factors = [{"name": name, "low": 0, "high": 1} for name in "ABCD"]
    design = build_design(product_study(factors, {"terms": ["A", "B", "C", "A*B", "A^2"]}))
    first, second, _, unused = design.details.marginals
    assert first.support == (0, 0.5, 1) and first.masses == approx([0.375, 0.25, 0.375])
    assert second.masses == approx([0.5, 0.5]) and unused.support == (0.5,)
    assert design.weights == approx(np.where(design.runs.points[:, 0] == 0.5, 0.0625, 0.09375))


@pytest.mark.parametrize("degree", [1, 2, 5, 20])
def test_one_polynomial_has_equal_masses_on_the_lobatto_points(degree):
    """Guest (1958): the ends and the zeros of the derivative of Legendre's polynomial."""
    support, masses = optimal_measure(np.ones(degree))
    assert support == approx([-1, *np.polynomial.Legendre.basis(degree).deriv().roots(), 1], abs=1e-10)
    assert masses == approx(1 / (degree + 1))


def test_no_factor_can_be_given_a_better_marginal():
    """The equivalence theorem for product measures: d(x), averaged over the other factors, stays below p."""
    terms = ["A", "B", "A^2", "A^3", "A^2*B", "A^4", "P", "A*P"]
    study = product_study([*numeric("AB"), qualitative("P", *"abc")], {"terms": terms})
    design, model = build_design(study), design_model(study)
    matrix = model.matrix(design.runs.points)
    inverse = np.linalg.inv(matrix.T @ (matrix * design.weights[:, None]))
    for column, setting in itertools.product((0, 1), np.linspace(-1, 1, 41)):
        moved = model.matrix(np.where(np.arange(3) == column, setting, design.runs.points))
        assert np.einsum("n,ni,ij,nj->", design.weights, moved, inverse, moved) <= model.parameters + 1e-9


def test_a_model_that_breaks_the_closure_rule_is_told_what_mends_it():
    with pytest.raises(InputError, match="Add A to"):
        build_design(product_study(numeric(1), {"terms": ["A^2", "A^3"]}))
    with pytest.raises(InputError, match="Add A to"):
        build_design(
            product_study([{"name": "A", "low": 1, "high": 2}], {"terms": ["A^2"], "scaling": "none"})
        )


def test_marginals_need_no_table():
    # Theorem 3.2 for the full quadratic in q factors: the centre has mass 1/(q + 2).
    assert marginals(product_study(numeric(30), "quadratic"))[0].masses[1] == approx(1 / 32)


def test_a_run_count_that_fits_the_masses_loses_nothing():
    design = build_design(product_study(numeric(2), "quadratic", runs=64))
    assert sorted(np.unique(design.runs.points, axis=0, return_counts=True)[1]) == [4, 6, 6, 6, 6, 9, 9, 9, 9]
    assert design.weights is None and design.details.efficiency == approx(100)
    with pytest.raises(InputError, match="at least 9 runs"):
        build_design(product_study(numeric(2), "quadratic", runs=8))


@given(st.lists(st.integers(1, 50), min_size=2, max_size=4), st.integers(4, 9))
def test_efficient_rounding_keeps_the_largest_least_share(weights, runs):
    weights = np.array(weights) / sum(weights)
    every = (each for each in itertools.product(range(1, runs), repeat=len(weights)) if sum(each) == runs)
    counts = efficient_rounding(weights, runs)
    assert counts.sum() == runs and (counts / weights).min() == approx(
        max((each / weights).min() for each in every)
    )


def test_too_few_runs_go_to_the_heaviest_points():
    assert efficient_rounding(np.array([0.2, 0, 0.5, 0.3]), 2).tolist() == [0, 0, 1, 1]
