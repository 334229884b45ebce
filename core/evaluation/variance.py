"""The variance of predictions, d(x) = n · f(x)'(X'V⁻¹X)⁻¹f(x), and the bias that goes with it."""

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.scope import Scope
from factorwise.core.region.candidates import candidate_levels

_CLIMBERS = 8
_CLIMBING_STEPS = 12
_MOST_NEIGHBOURS = 2_000


def variances(information: Information, rows: Floats) -> Floats:
    """d(x) for rows of points × observations × parameters, with the blocks' effects averaged out."""
    scores = _scores(information, rows)
    return np.asarray(len(information.runs) * np.einsum("ij,ij->i", scores, scores))


def variances_by_block(information: Information, rows: Floats) -> Floats:
    """d(x) as points × blocks: fixed blocks are a qualitative factor, so each is part of the candidates."""
    scores = _scores(information, rows)
    shifts = information.block_rows @ information.root[information.model.parameters :]
    shifts = shifts.reshape(len(shifts), -1)
    squares = np.einsum("ij,ij->i", scores, scores)[:, None] + (shifts**2).sum(axis=1)
    return np.asarray(len(information.runs) * (squares + 2 * scores @ shifts.T))


def _scores(information: Information, rows: Floats) -> Floats:
    count, per_run, parameters = rows.shape
    scores = rows.reshape(count * per_run, parameters) @ information.root[:parameters]
    return scores.reshape(count, per_run * information.rank)


def greatest_variance(scope: Scope, information: Information, at_candidates: Floats) -> float:
    """A sample of the candidates misses the worst, so its worst points climb one coordinate at a time."""
    greatest = float(at_candidates.max())
    if scope.candidates.is_complete:
        return greatest
    levels = candidate_levels(scope.study)
    designed = [at for at, factor in enumerate(scope.study.factors) if factor.is_designed]
    moves = np.array([(at, level) for at in designed for level in levels[at]])
    moves = moves[:: 1 + len(moves) * _CLIMBERS // _MOST_NEIGHBOURS]
    climbers = scope.judged[0][np.argsort(at_candidates)[-_CLIMBERS:]]
    for _ in range(_CLIMBING_STEPS):
        neighbours = np.repeat(climbers[:, None], len(moves), axis=1)
        neighbours[:, np.arange(len(moves)), moves[:, 0].astype(np.intp)] = moves[:, 1]
        flat = neighbours.reshape(-1, climbers.shape[1])
        rows = np.nan_to_num(scope.model.rows(flat), posinf=0, neginf=0)
        heights = variances_by_block(information, rows).max(axis=1)
        heights = np.where(scope.region.contains(flat), heights, 0.0).reshape(len(climbers), -1)
        climbers = neighbours[np.arange(len(climbers)), heights.argmax(axis=1)]
        if heights.max() <= greatest * (1 + 1e-9):
            break
        greatest = float(heights.max())
    return greatest


def region_variance(scope: Scope, information: Information) -> float:
    """The average of d(x) over the whole region: the I criterion."""
    count = information.model.parameters
    return float(len(information.runs) * np.vdot(information.covariance[:count, :count], scope.moments))


def bias(scope: Scope, information: Information) -> float:
    """B** of Welch (1983) and Nagtegaal (1987, 2.5.7).

    The mean squared error of prediction over the candidates, when the model is wrong by ±1 sigma,
    independently, at every distinct point. Only a run on a candidate can make up for the error there.
    """
    points, rows = scope.judged
    per_run, parameters = rows.shape[1:]
    keys = _keys(scope, information.runs.points)
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    pulls = np.zeros((len(firsts), per_run, parameters))
    np.add.at(pulls, places, information.estimator[:parameters].T.reshape(-1, per_run, parameters))
    flat, pulled = rows.reshape(-1, parameters), pulls.reshape(-1, parameters)
    spread = np.vdot(pulled @ (flat.T @ flat), pulled) / len(points)
    on_candidate = np.isin(keys[firsts], _keys(scope, points)) | (not scope.candidates.is_complete)
    own = scope.model.rows(information.runs.points[firsts[on_candidate]])
    count = len(points) if scope.candidates.is_complete else scope.candidates.count
    return max(float(spread - 2 * np.vdot(own, pulls[on_candidate]) / count + per_run), 0.0)


def _keys(scope: Scope, points: Points) -> Floats:
    """A number per point, equal for points that are the same but for rounding."""
    designed = [factor.is_designed for factor in scope.study.factors]
    low, high = (ends[designed] for ends in scope.study.bounds)
    steps = np.nan_to_num(np.rint((points[:, designed] - low) / (high - low) * 1e8))
    return np.asarray((steps * np.random.default_rng(0).random(len(low))).sum(axis=1))
