"""Optimal designs in tests, and their criteria by plain linear algebra from the definitions."""

import itertools

import numpy as np

from factorwise.core.designs.optimal import optimal_plan
from factorwise.core.designs.optimal_frame import frame_of
from factorwise.core.model.observations import run_model
from factorwise.core.region.candidates import candidate_set
from factorwise.core.region.region import build_region
from factorwise.core.search.formulation import Formulation
from factorwise.core.search.moments import region_moments

THREE = (-1, 0, 1)


def plan_of(study, **options):
    return optimal_plan(study, build_region(study), **options)


def formulation_of(study):
    return Formulation(study, build_region(study), frame_of(study, None))


def candidates_of(study):
    return candidate_set(build_region(study)).points


def log10_det(study, runs):
    """Of X'V⁻¹X, with V from the whole plots."""
    rows = run_model(study).rows(runs.points)
    x = rows.reshape(-1, rows.shape[2])
    covariance = np.eye(len(x))
    if runs.whole_plot is not None:
        covariance += study.design.variance_ratio * (runs.whole_plot[:, None] == runs.whole_plot)
    return np.linalg.slogdet(x.T @ np.linalg.solve(covariance, x))[1] / np.log(10)


def criterion_values(study, weights):
    """The criterion, lower being better, for each row of weights on the candidates (Nagtegaal 2.5)."""
    model, settings = run_model(study), study.design
    rows = model.rows(candidates_of(study))
    each = np.einsum("rmk,rml->rkl", rows, rows)
    matrices = np.tensordot(weights, each, 1)
    values = np.full(len(weights), np.inf)
    is_regular = np.linalg.matrix_rank(matrices, rtol=1e-10) == model.parameters
    inverses, weights = np.linalg.inv(matrices[is_regular]), weights[is_regular]
    variances = np.einsum("rkl,dkl->dr", each, inverses)

    def robust():
        spread = inverses @ np.tensordot(weights**2, each, 1) @ inverses
        bias = np.einsum("dkl,kl->d", spread, each.mean(0)) - 2 * model.parameters / len(rows) + rows.shape[1]
        return variances.mean(1) + settings.runs * settings.bias_ratio**2 * bias

    values[is_regular] = {
        "D": lambda: np.linalg.det(inverses) ** (1 / model.parameters),
        "A": lambda: np.einsum("dkk->d", inverses),
        "I": lambda: np.einsum("dkl,kl->d", inverses, region_moments(model, build_region(study))),
        "V": lambda: variances.mean(1),
        "G": lambda: variances.max(1),
        "E": lambda: np.linalg.eigvalsh(inverses)[:, -1],
        "J": robust,
    }[settings.criterion]()
    return values


def weights_on_candidates(study, plan):
    candidates = candidates_of(study)
    distances = np.abs(plan.runs.points[:, None] - candidates).max(axis=2)
    assert distances.min(axis=1).max() < 1e-9
    shares = np.full(len(distances), 1 / len(distances)) if plan.weights is None else plan.weights
    return np.bincount(distances.argmin(axis=1), shares, len(candidates))


def value_of(study, plan):
    return criterion_values(study, weights_on_candidates(study, plan)[None])[0]


def all_designs(study):
    """Every design of the study's run count, as runs per candidate."""
    count, settings = len(candidates_of(study)), study.design
    choose = itertools.combinations_with_replacement if settings.duplicates else itertools.combinations
    return (np.array(list(choose(range(count), settings.runs)))[:, :, None] == np.arange(count)).sum(axis=1)


def exhaustive_values(study):
    return np.sort(criterion_values(study, all_designs(study) / study.design.runs))


def random_candidates(seed, count, names="AB"):
    points = np.random.default_rng(seed).uniform(-1, 1, (count, len(names))).round(2)
    return [dict(zip(names, point, strict=True)) for point in points.tolist()]
