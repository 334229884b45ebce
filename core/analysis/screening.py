"""Selection that uses the structure of a definitive screening design (Jones and Nachtsheim 2017).

Its main effects are orthogonal to all second-order terms, so each kind is chosen in a space of its own.
"""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from factorwise.core.analysis.estimate import FTest
from factorwise.core.analysis.figures import for_ranking
from factorwise.core.analysis.least_squares import beyond, span
from factorwise.core.analysis.selection import Selector, stepwise
from factorwise.core.messages import msg
from factorwise.core.study.terms import Term

_LEAST_ERROR_DF = 2
_MOST_SUBSETS = 2_000
# A sum of squares with its degrees of freedom.
_Error = tuple[float, int]


class _Space:
    """What the blocks and the `given` terms leave of the results, for further terms to explain."""

    def __init__(self, selector: Selector, given: Sequence[Term]) -> None:
        system, strata = selector.system, selector.strata
        basis = span(strata.x[:, np.concatenate([system.nuisance_columns, system.columns(given)])])
        self._columns, self._df = system.columns, strata.observations - basis.shape[1]
        self._x, self._y = beyond(basis, strata.x), beyond(basis, strata.y)
        self._rounding = (1e-13 * float(np.linalg.norm(strata.y))) ** 2

    def left_by(self, terms: Sequence[Term]) -> _Error:
        basis = span(self._x[:, self._columns(terms)])
        rest = self._y - basis @ (basis.T @ self._y)
        return float(rest @ rest), self._df - basis.shape[1]

    def best_of(self, models: Sequence[Sequence[Term]]) -> Sequence[Term]:
        """Of equal models the first, whatever rounding makes of them."""
        whole = self.left_by(())[0] or 1.0
        return min(models, key=lambda terms: round(self.left_by(terms)[0] / whole, 11))

    def test(self, fewer: Sequence[Term], more: Sequence[Term], error: _Error) -> FTest:
        (before, df_before), (after, df_after) = self.left_by(fewer), self.left_by(more)
        gain, df = before - after, df_before - df_after
        if not df or gain <= max(self._rounding, 1e-12 * before):
            return FTest(0.0, max(df, 1), error[1], 0.0)
        f = gain / df / (error[0] / error[1]) if error[0] > self._rounding else np.inf
        return FTest(gain, df, error[1], f)


def definitive_screening(selector: Selector) -> None:
    mains = [term for term in selector.candidates if term.degree == 1 and term not in selector.fixed]
    higher = [term for term in selector.candidates if term.degree > 1 and term not in selector.fixed]
    odd = _Space(selector, [*selector.chosen, *higher])
    df = odd.left_by(())[1]
    is_clear = df - odd.left_by(mains)[1] == len(selector.system.columns(mains))
    if selector.strata.is_plain and is_clear and df > _LEAST_ERROR_DF:
        error = _enter_main_effects(selector, odd, mains)
        _enter_second_order(selector, higher, error)
        return
    note = msg(
        "These runs are not those of a complete, fully randomised definitive screening design. "
        "Main effects, then second-order terms, were chosen stepwise."
    )
    selector.notes.append(note)
    stepwise(selector, mains)
    stepwise(selector, [*mains, *_heirs(selector, higher)])


def _heirs(selector: Selector, higher: Sequence[Term]) -> list[Term]:
    """The terms whose factors are all active or, without hierarchy, of which one is."""
    active = {name for term in selector.chosen for name in term.factors}
    rule = all if selector.settings.hierarchy else any
    return [term for term in higher if rule(name in active for name in term.factors)]


def _without(terms: Sequence[Term], term: Term) -> list[Term]:
    return [other for other in terms if other != term]


def _enter_main_effects(selector: Selector, odd: _Space, mains: list[Term]) -> _Error:
    """Returns the error, which the inactive main effects have joined."""
    # Each model lacks the weakest main effect of the one before it.
    models: list[Sequence[Term]] = [mains]
    while models[-1]:
        models.append(odd.best_of([_without(models[-1], term) for term in reversed(models[-1])]))
    error = odd.left_by(mains)
    if error[1] >= _LEAST_ERROR_DF:
        limit = selector.settings.p_enter
        passing = (more for more, fewer in pairwise(models) if odd.test(fewer, more, error).p < limit)
        active = next(passing, ())
    else:
        note = msg(
            "There are too few extra runs to estimate the noise, so the smallest main effects stand for it. "
            "This picks some main effects even from pure noise: confirm them."
        )
        selector.notes.append(note)
        active = _above_the_clearest_gap(odd, models)
        error = odd.left_by(active)
    tests = {term: odd.test(_without(active, term), active, error) for term in active}
    for term in sorted(active, key=lambda term: -for_ranking(tests[term].f)):
        selector.enter(term, tests[term])
    return odd.left_by(active)


def _above_the_clearest_gap(odd: _Space, models: Sequence[Sequence[Term]]) -> Sequence[Term]:
    """The model whose weakest effect has the least p when tested against all that the model leaves."""
    best: Sequence[Term] = ()
    least = 1.0
    for more, fewer in pairwise(models):
        error = odd.left_by(more)
        if error[1] and (p := odd.test(fewer, more, error).p) < least:
            best, least = more, p
    return best


def _enter_second_order(selector: Selector, higher: list[Term], error: _Error) -> None:
    """The best subset of the smallest size that leaves no more than noise in the second-order space."""
    even, heirs = _Space(selector, selector.chosen), _heirs(selector, higher)
    limit = selector.settings.p_remove
    best: Sequence[Term] = ()
    for size in range(1, len(heirs) + 1):
        if even.test(best, higher, error).p > limit:
            break
        subsets: list[Sequence[Term]] = [(*best, term) for term in heirs if term not in best]
        if math.comb(len(heirs), size) <= _MOST_SUBSETS:
            subsets = list(combinations(heirs, size))
        better = even.best_of(subsets)
        # What is left may belong to inactive factors; terms that explain none of it stay out.
        if even.test(best, better, error).p > limit:
            break
        best = better
    for term in best:
        selector.enter(term, even.test(_without(best, term), best, error))
