"""PLS against a plain NIPALS iteration (Wold, Sjöström and Eriksson 2001) and least squares."""

import numpy as np
from fitting import analysed, example, notes
from pytest import approx
from studies import mixture, numeric, study_of

RESPONSES = [{"name": "y"}, {"name": "z"}]


def nipals(x, ys, components, new):
    rest, targets = ((each - each.mean(0)) / each.std(0) for each in (x, ys))
    new, predicted = (new - x.mean(0)) / x.std(0), 0
    for _ in range(components):
        u = targets[:, 0]
        for _ in range(100):
            w = rest.T @ u / np.linalg.norm(rest.T @ u)
            t = rest @ w
            c = targets.T @ t / (t @ t)
            u = targets @ c
        p = rest.T @ t / (t @ t)
        predicted += np.outer(new @ w, c)
        rest, targets, new = rest - np.outer(t, p), targets - np.outer(t, c), new - np.outer(new @ w, p)
    return predicted * ys.std(0) + ys.mean(0)


def two_latent_causes(count, factors):
    rng = np.random.default_rng(1)
    causes = rng.normal(size=(count, 2))
    x = causes @ rng.normal(size=(2, factors)) + rng.normal(0, 0.01, (count, factors))
    return x, causes @ [[1, 2], [-1, 0.5]] + rng.normal(0, 0.2, (count, 2))


def test_two_responses_share_their_components():
    x, ys = two_latent_causes(12, 5)
    study = study_of(numeric(5), responses=RESPONSES, analysis={"method": "pls", "components": 1})
    found = analysed(study, x, ys[:, 0], z=ys[:, 1])
    assert found.residuals.fitted == approx(nipals(x, ys, 1, x)[:, 0])
    errors = [ys[i, 0] - nipals(np.delete(x, i, 0), np.delete(ys, i, 0), 1, x[[i]])[0, 0] for i in range(12)]
    assert found.summary.q2 == approx(1 - np.mean(np.square(errors)) / ys[:, 0].var())


def test_cross_validation_finds_two_components_among_more_factors_than_runs():
    x, ys = two_latent_causes(20, 25)
    ys[3, 1] = np.nan
    study = study_of(numeric(25), responses=RESPONSES, analysis={"method": "pls"})
    fit = analysed(study, x, ys[:, 0], z=ys[:, 1]).fit
    assert (fit.projection.components, len(fit.rows), fit.aliases) == (2, 20, ())


def test_all_components_of_a_mixture_give_least_squares():
    rng = np.random.default_rng(2)
    points, y = rng.dirichlet([1, 1, 1], 15), rng.normal(5, 1, 15)
    found = analysed(study_of(mixture("ABC"), analysis={"method": "pls", "components": 9}), points, y)
    assert found.fit.coefficients == approx(np.linalg.lstsq(points, y)[0])
    assert "no more PLS components than 2" in notes(found)


def test_q2_of_the_hald_data_matches_r():
    """The expected values are from leaving one run out in R's pls 2.8-1, with scaled columns."""
    table, names = example("hald"), ["x1", "x2", "x3", "x4"]
    for components, q2 in enumerate((0.9523228, 0.9581372, 0.9668001), 1):
        study = study_of(numeric(names, low=0, high=80), analysis={"method": "pls", "components": components})
        assert analysed(study, table[names], table.y).summary.q2 == approx(q2)
