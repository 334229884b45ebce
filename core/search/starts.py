"""Designs for a search to begin from. Each keeps the whole plots, the balance and the rule on duplicates."""

from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.information import factorised
from factorwise.core.search.moves import Trial
from factorwise.core.search.objectives import Determinant
from factorwise.core.search.problem import Problem

# A little prior information lets a design that is still singular be compared with another.
_RIDGE = 1e-5
_DRAWS = 60
_REPAIRS = 6
_MOST_SLOTS = 2_000


class NoStartError(Exception):
    """No design was found that keeps the rules and can estimate the model."""


def random_start(problem: Problem, rng: np.random.Generator) -> Ints:
    """Runs drawn at random; the design may be singular."""
    for _ in range(_DRAWS):
        columns = [_drawn_axis(problem, span, rng) for span in problem.space.spans]
        if all(column is not None for column in columns):
            levels = np.array(columns).T.copy()
            if problem.allows_duplicates or _make_distinct(problem, levels, rng):
                return levels
    raise NoStartError


def _drawn_axis(problem: Problem, span: slice, rng: np.random.Generator) -> Ints | None:
    hard, balanced = problem.space.hard[span], problem.space.balanced[span]
    if not hard.any() and not balanced.any():
        return rng.integers(span.start, span.stop, problem.runs)
    plots = np.zeros(problem.runs, np.intp) if problem.plots is None else problem.plots
    kinds = 1 if problem.quota is None else len(problem.quota)
    exists = np.zeros((hard.max() + 1, kinds), bool)
    exists[hard, balanced] = True
    wanted = np.zeros(problem.runs, np.intp)
    if problem.quota is not None and balanced.any():
        is_hard = hard.any() and exists.sum(axis=1).max() == 1
        wanted = _shared_out(problem.quota, plots if is_hard else np.arange(problem.runs), rng)
        if (np.bincount(wanted, minlength=kinds) != problem.quota).any():
            return None
    needs = np.zeros((plots.max() + 1, kinds), bool)
    needs[plots, wanted] = True
    fits = ~(needs @ ~exists.T)
    if not fits.any(axis=1).all():
        return None
    keys, chosen = hard * kinds + balanced, (fits * (1 + rng.random(fits.shape))).argmax(axis=1)
    first, end = (np.searchsorted(keys, chosen[plots] * kinds + wanted + step) for step in (0, 1))
    return np.asarray(span.start + rng.integers(first, end))


def _shared_out(quota: Ints, units: Ints, rng: np.random.Generator) -> Ints:
    """A level for each unit of runs. Large units tend to go first, each to the level that lacks most."""
    sizes = np.bincount(units)
    if sizes.max() == 1:
        return rng.permutation(np.repeat(np.arange(len(quota)), quota))
    lacking, chosen = quota.copy(), np.zeros(len(sizes), np.intp)
    for unit in np.argsort(-sizes * rng.uniform(0.3, 1, len(sizes))):
        chosen[unit] = ((lacking >= sizes[unit]) * rng.random(len(quota))).argmax()
        lacking[chosen[unit]] -= sizes[unit]
    return chosen[units]


def _pool(problem: Problem, levels: Ints, size: int, rng: np.random.Generator) -> Ints:
    """… × pool × axes: runs that could take the place of these. A list that fits in the pool is all in it."""
    longest = int(problem.space.kinds[1].max())
    if problem.space.axes == 1 and longest <= size:
        return problem.space.shifted(levels[..., None, :], rng.permutation(longest)[:, None])
    shifts = rng.integers(2**30, size=(*levels.shape[:-1], size, levels.shape[-1]))
    return problem.space.shifted(levels[..., None, :], shifts)


def _make_distinct(problem: Problem, levels: Ints, rng: np.random.Generator) -> bool:
    ids = problem.space.ids_of(levels)
    is_repeat = np.ones(len(ids), bool)
    is_repeat[np.unique(ids, return_index=True)[1]] = False
    for run in np.flatnonzero(is_repeat | problem.is_taken(ids, ids[:0])):
        for size in (16, 16 * problem.runs):
            pool = _pool(problem, levels[run], size, rng)
            if len(free := pool[~problem.is_taken(problem.space.ids_of(pool), ids)]):
                break
        else:
            return False
        levels[run], ids[run] = free[0], problem.space.ids_of(free[0])
    return True


def filled(problem: Problem, designs: Ints, kept: int, pool_size: int, rng: np.random.Generator) -> Ints:
    """Dykstra's sequential design, for several designs side by side.

    The first `kept` runs stay. Each of the others in turn is replaced by the point of a pool that has
    the highest variance given the runs before it.
    """
    designs, each = designs.copy(), np.arange(len(designs))
    rows = problem.rows(designs[:, :kept], slice(kept)).reshape(len(designs), -1, problem.columns)
    inverses = np.linalg.inv(problem.prior + rows.mT @ rows + _RIDGE * np.eye(problem.columns))
    for run in range(kept, problem.runs):
        pool = _pool(problem, designs[:, run], pool_size, rng)
        pool[:, 0] = pool[:, 0] if problem.allows_duplicates else designs[:, run]
        rows = problem.rows(pool, np.array(run))
        pulled = (rows.reshape(len(designs), -1, problem.columns) @ inverses).reshape(rows.shape)
        variances = np.einsum("bkmp,bkmp->bk", pulled, rows)
        for index in () if problem.allows_duplicates else each:
            ids = problem.space.ids_of(pool[index, 1:])
            variances[index, 1:][problem.is_taken(ids, problem.space.ids_of(designs[index]))] = -1
        # Single precision makes ties of what differs by rounding only, and the pool's order is random.
        best = variances.astype(np.float32).argmax(axis=1)
        designs[:, run] = pool[each, best]
        pulled, rows = pulled[each, best], rows[each, best]
        inverses -= pulled.mT @ np.linalg.solve(np.eye(problem.observations) + pulled @ rows.mT, pulled)
    return designs


def fitted(problem: Problem, coded: Floats, rng: np.random.Generator) -> Ints:
    """A constructed design, trimmed of its least useful runs or filled up to the run count."""
    space = problem.space
    levels = space.nearest(coded)[rng.permutation(len(coded))]
    rows = problem.rows(levels, np.zeros(len(levels), np.intp))
    if len(levels) > problem.runs:
        levels = levels[_most_useful(problem, rows)]
    start = random_start(problem, rng)
    start[: len(levels)] = levels
    if not problem.allows_duplicates and not _make_distinct(problem, start, rng):
        return random_start(problem, rng)
    return np.asarray(filled(problem, start[None], len(levels), 64, rng)[0])


def _most_useful(problem: Problem, rows: Floats) -> Ints:
    design = factorised(problem.prior + _RIDGE * np.eye(problem.columns), rows, np.arange(len(rows)))
    inverse, variances = design.inverse.copy(), design.variances(rows)
    for _ in range(len(rows) - problem.runs):
        run = variances.astype(np.float32).argmin()
        for row in rows[run]:
            pulled = inverse @ row
            pulled /= np.sqrt(max(1 - pulled @ row, _RIDGE**2))
            inverse += np.outer(pulled, pulled)
            variances += ((rows @ pulled) ** 2).sum(axis=1)
        variances[run] = np.inf
    return np.flatnonzero(np.isfinite(variances))


def repaired(problem: Problem, levels: Ints, rng: np.random.Generator) -> Ints:
    """The design itself, or else the first regular one on the way uphill from it."""
    for _ in range(_REPAIRS):
        if not problem.information(levels).is_singular:
            return levels
        levels = _climbed(problem, levels, rng)
        if not problem.information(levels).is_singular:
            return levels
        levels = filled(problem, random_start(problem, rng)[None], 0, 64, rng)[0]
    raise NoStartError


def _climbed(problem: Problem, levels: Ints, rng: np.random.Generator) -> Ints:
    ridge = _RIDGE * np.eye(problem.columns)
    design = Trial(replace(problem, prior=problem.prior + ridge, objective=Determinant(1)), levels)

    def is_regular() -> bool:
        return bool(_RIDGE * design.information.inverse.trace() < 0.5)

    has_gained = not design.information.is_singular
    while has_gained and not is_regular():
        has_gained = design.regroup(rng)
        slots = problem.space.slots(_MOST_SLOTS, rng)
        for run in np.argsort(design.information.variances(design.information.rows)):
            if is_regular():
                break
            has_gained |= design.improve(design.single_moves(np.array([run]), *slots))
    return design.levels
