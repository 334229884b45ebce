"""Dividing given runs into blocks or whole plots, for designs whose structure offers no rule."""

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.designs.groups import group_count, group_sizes, hard_columns, least_whole_plots
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import design_model
from factorwise.core.study.study import Study

_MAIN_EFFECT_WEIGHT = 10.0
_TRIED_ROWS = 64
_WORK = 30_000_000
_MOST_RESTARTS = 100


def model_features(study: Study, points: Points) -> Floats:
    """Orthonormal centred columns of the model, those of the main effects weighted up."""
    model = design_model(study)
    features = []
    for terms, weight in (
        (model.terms, 1.0),
        ([t for t in model.terms if t.degree == 1], _MAIN_EFFECT_WEIGHT),
    ):
        matrix = model.with_terms(terms).defined_matrix(points)
        norms = np.linalg.norm(matrix, axis=0) + np.finfo(float).tiny
        vectors, sizes, _ = np.linalg.svd((matrix - matrix.mean(axis=0)) / norms, full_matrices=False)
        features.append(weight * vectors[:, sizes > 1e-9])
    return np.hstack(features)


def interchanged(features: Floats, groups: Ints, kinds: Ints | None = None) -> Ints:
    """Swap runs of one kind between groups until the groups' means are most alike (Nguyen 2001).

    The sum of squares between groups is zero where they are orthogonal to the features.
    """
    kinds = np.zeros(len(groups), np.intp) if kinds is None else kinds
    rng = np.random.default_rng(0)
    best, least = groups, np.inf
    for _ in range(np.clip(_WORK // (len(groups) ** 2 * (features.shape[1] + 20)), 1, _MOST_RESTARTS)):
        start = groups.copy()
        start[np.argsort(kinds, kind="stable")] = groups[np.lexsort((rng.random(len(groups)), kinds))]
        found, between = _descended(features, start, kinds, rng)
        if between < least - 1e-9:
            best, least = found, between
        if least < 1e-9:
            break
    return best


def _descended(features: Floats, groups: Ints, kinds: Ints, rng: np.random.Generator) -> tuple[Ints, float]:
    sizes = np.bincount(groups)
    sums = np.zeros((len(sizes), features.shape[1]))
    np.add.at(sums, groups, features)
    squares = (features**2).sum(axis=1)
    for _ in range(10 + 100 * _WORK // (_TRIED_ROWS * len(groups) * (features.shape[1] + 100))):
        rows = rng.permutation(len(groups))[:_TRIED_ROWS]
        means, shares = (sums / sizes[:, None])[groups], 1 / sizes[groups]
        own = (means * features).sum(axis=1)
        distances = squares[rows, None] + squares - 2 * features[rows] @ features.T
        changes = 2 * (means[rows] @ features.T + features[rows] @ means.T - own[rows, None] - own)
        changes += (shares[rows, None] + shares) * distances
        changes[(groups[rows, None] == groups) | (kinds[rows, None] != kinds)] = 0.0
        row, second = divmod(int(changes.round(10).argmin()), len(groups))
        if changes[row, second] > -1e-9:
            break
        pair = [rows[row], second]
        sums[groups[pair]] += features[pair[::-1]] - features[pair]
        groups[pair] = groups[pair[::-1]]
    return groups, float(((sums**2).sum(axis=1) / sizes).sum())


def blocks_of(study: Study, points: Points) -> Ints:
    sizes = group_sizes(study.design.blocks or 1, len(points))
    return interchanged(model_features(study, points), np.repeat(np.arange(len(sizes)), sizes))


def hard_settings(study: Study, points: Points) -> Ints:
    """A number for each distinct setting of the hard factors: the fewest whole plots possible."""
    return np.unique(points[:, hard_columns(study)[::-1]], axis=0, return_inverse=True)[1].ravel()


def whole_plots_of(study: Study, points: Points) -> Ints:
    """One whole plot per setting of the hard factors, the largest being divided if more are wanted."""
    kinds = hard_settings(study, points)
    counts = np.bincount(kinds)
    spec = study.design.whole_plots or max(len(counts), min(least_whole_plots(study) + 2, len(points) // 2))
    group_sizes(spec, len(points), "whole_plots")
    if group_count(spec) < len(counts):
        message = msg(
            "This design has {least} settings of the hard-to-change factors, so it needs at least {least} "
            "whole plots. Add whole plots, or choose an optimal design.",
            least=len(counts),
        )
        raise InputError(message, ("design", "whole_plots"))
    shares = np.ones(len(counts), int)
    for _ in range(group_count(spec) - len(counts)):
        shares[(counts / shares).argmax()] += 1
    sizes = [
        size
        for share, count in zip(shares.tolist(), counts.tolist(), strict=True)
        for size in group_sizes(share, count)
    ]
    if isinstance(spec, tuple) and sorted(spec) != sorted(sizes):
        message = msg(
            "This design divides into whole plots of {sizes} runs. Give their number instead of their "
            "sizes, or choose an optimal design.",
            sizes=tuple(sizes),
        )
        raise InputError(message, ("design", "whole_plots"))
    plots = np.empty(len(points), np.intp)
    plots[np.argsort(kinds, kind="stable")] = np.repeat(np.arange(len(sizes)), sizes)
    return plots if len(sizes) == len(counts) else interchanged(model_features(study, points), plots, kinds)
