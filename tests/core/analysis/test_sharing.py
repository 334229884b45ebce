"""Responses with shared parameters, against weighted least squares on stacked rows in statsmodels."""

import numpy as np
import statsmodels.api as sm
from fitting import column, notes
from pytest import approx
from studies import numeric, project_of, study_of

from factorwise.core.analysis.analysis import analyse_responses

SIGMAS = (0.1, 0.4)


def experiment(count, *, stated=True, block=None, **first):
    """y = p0 + p1 A + p2 A² and z = p0 + p1 B + p2 AB + p3 B²."""
    rng = np.random.default_rng(1)
    a, b = rng.uniform(-1, 1, (2, count))
    rows = np.column_stack([a**0, a, a * a, 0 * a]), np.column_stack([a**0, b, a * b, b * b])
    y, z = (x @ [9, 3, 2, -1] + sigma * rng.normal(size=count) for x, sigma in zip(rows, SIGMAS, strict=True))
    responses = [{"name": "y", "terms": ["A", "A^2"], **first}, {"name": "z", "terms": ["B", "A*B", "B^2"]}]
    if stated:
        responses = [each | {"sigma": sigma} for each, sigma in zip(responses, SIGMAS, strict=True)]
    study = study_of(numeric(2), {"shared_parameters": True}, responses=responses)
    worksheet = project_of(study, np.column_stack([a, b]), block, y=y, z=z).worksheet
    return analyse_responses(study, worksheet).responses, np.vstack(rows), np.concatenate([y, z])


def stacked(x, values):
    return sm.WLS(values, x, np.repeat(SIGMAS, len(x) // 2) ** -2.0).fit()


def test_both_responses_get_the_joint_estimates_and_errors():
    (y, z), x, values = experiment(8)
    peer = stacked(x, values)
    for found, count in ((y, 3), (z, 4)):
        assert column(found.coefficients, "estimate") == approx(peer.params[:count])
        assert column(found.coefficients, "std_error") == approx(peer.bse[:count])
    assert "also uses z" in notes(y) and "Blocks" not in [str(source.name) for source in y.anova]
    others = np.arange(16) % 8 != 0
    assert y.residuals.left_out[0] == approx(values[0] - x[0] @ stacked(x[others], values[others]).params)


def test_runs_too_few_for_either_response_alone_carry_both():
    (_, z), x, values = experiment(2)
    assert z.fit.coefficients == approx(np.linalg.solve(x, values)) and not z.fit.aliases


def test_sigmas_that_are_not_stated_are_estimated():
    (y, z), _, _ = experiment(400, stated=False)
    assert y.sigmas == approx({"y": 0.1, "z": 0.4}, rel=0.1)
    assert y.fit.coefficients == approx(z.fit.coefficients[:3])


def test_a_term_taken_out_of_one_response_stays_in_the_other():
    (y, z), x, values = experiment(8, fit_terms=["A^2"])
    x[:8, 1] = 0
    expected = stacked(x, values).params
    assert y.fit.coefficients == approx(expected[[0, 2]]) and z.fit.coefficients == approx(expected)


def test_blocked_responses_are_fitted_apart_and_say_so():
    (y, _), _, _ = experiment(8, block=np.arange(8) % 2)
    assert y.fit.residual_df == 4 and "with its own" in notes(y)
