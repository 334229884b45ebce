"""Dividing given runs into blocks or whole plots, for designs whose structure offers no rule."""

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.designs.groups import group_count, group_sizes, hard_columns, least_whole_plots
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import design_model
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import designable, terms_of_type

_MAIN_WEIGHT = 4.0
_LEFT_OUT_WEIGHT = 0.2
_MOST_FOR_INTERACTIONS = 8
_TRIED_ROWS = 64
_TURNS_PER_RUN = 40
_WORK = 5_000_000_000


def model_features(study: Study, points: Points) -> Floats:
    """Orthonormal centred columns, weighted: most the main effects, least the interactions left out."""
    model = design_model(study)
    tiers = [([term for term in model.terms if term.degree == 1], _MAIN_WEIGHT), (list(model.terms), 1.0)]
    if len(study.factors) <= _MOST_FOR_INTERACTIONS and not study.mixture_indices:
        tiers.append((list(designable(terms_of_type(study, "interaction").terms, study)), _LEFT_OUT_WEIGHT))
    features = []
    for terms, weight in tiers:
        matrix = model.with_terms(terms).defined_matrix(points)
        norms = np.linalg.norm(matrix, axis=0) + np.finfo(float).tiny
        vectors, sizes, _ = np.linalg.svd((matrix - matrix.mean(axis=0)) / norms, full_matrices=False)
        features.append(weight * vectors[:, sizes > 1e-9])
    return np.hstack(features)


def interchanged(features: Floats, groups: Ints, kinds: Ints | None = None) -> Ints:
    """Swap runs of one kind between groups until the groups' means are most alike (Nguyen 2001).

    The sum of squares between groups is zero where they are orthogonal to the features. The best
    swap is made even if it does harm, and its runs then rest for a few turns (a tabu search).
    """
    runs, sizes = len(groups), np.bincount(groups)
    kinds = np.zeros(runs, np.intp) if kinds is None else kinds
    rng = np.random.default_rng(0)
    groups = groups.copy()
    groups[np.argsort(kinds, kind="stable")] = groups[np.lexsort((rng.random(runs), kinds))]
    sums = np.zeros((len(sizes), features.shape[1]))
    np.add.at(sums, groups, features)
    rests_until = np.zeros(runs, int)
    best, least = groups.copy(), np.inf
    turns = min(_TURNS_PER_RUN * runs, _WORK // (min(runs, _TRIED_ROWS) * runs * (features.shape[1] + 100)))
    for turn in range(turns):
        if (between := ((sums**2).sum(axis=1) / sizes).sum()) < least - 1e-9:
            best, least = groups.copy(), between
        if least < 1e-9:
            break
        rows = rng.permutation(np.flatnonzero(rests_until <= turn))[:_TRIED_ROWS]
        changes = _swap_changes(features, (sums / sizes[:, None])[groups], 1 / sizes[groups], rows)
        changes[(groups[rows, None] == groups) | (kinds[rows, None] != kinds) | (rests_until > turn)] = np.inf
        if np.isfinite(changes.min(initial=np.inf)):
            row, second = divmod(int(changes.round(10).argmin()), runs)
            pair = [rows[row], second]
            sums[groups[pair]] += features[pair[::-1]] - features[pair]
            groups[pair] = groups[pair[::-1]]
            rests_until[pair] = turn + rng.integers(2, 4 + min(runs // 6, 8), 2)
    return best


def _swap_changes(features: Floats, means: Floats, shares: Floats, rows: Ints) -> Floats:
    """The change in the sum of squares if each of `rows` trades places with each run."""
    own, squares = (means * features).sum(axis=1), (features**2).sum(axis=1)
    distances = squares[rows, None] + squares - 2 * features[rows] @ features.T
    pulls = means[rows] @ features.T + features[rows] @ means.T - own[rows, None] - own
    return np.asarray(2 * pulls + (shares[rows, None] + shares) * distances)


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
