"""Selection that uses the structure of a definitive screening design (Jones and Nachtsheim 2017).

Its main effects are orthogonal to all second-order terms, so each kind is chosen in a space of its own.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from factorwise.core.analysis.estimate import FTest
from factorwise.core.analysis.least_squares import beyond, span
from factorwise.core.analysis.selection import Selector, stepwise
from factorwise.core.arrays import Floats
from factorwise.core.messages import msg
from factorwise.core.study.terms import Term

_LEAST_ERROR_DF = 2
_MOST_SUBSETS = 2_000


class _Residuals:
    """Residual sums of squares and degrees of freedom of the models made of some terms."""

    def __init__(self, selector: Selector) -> None:
        self._system, self._strata = selector.system, selector.strata
        self.rounding = (1e-13 * float(np.linalg.norm(self._strata.y))) ** 2

    def basis(self, terms: Sequence[Term]) -> Floats:
        columns = np.concatenate([self._system.block_columns, self._system.columns(terms)])
        return span(self._strata.x[:, columns])

    def of(self, terms: Sequence[Term]) -> tuple[float, int]:
        basis, y = self.basis(terms), self._strata.y
        return float(((y - basis @ (basis.T @ y)) ** 2).sum()), self._strata.observations - basis.shape[1]

    def test(self, fewer: Sequence[Term], more: Sequence[Term], error: tuple[float, int]) -> FTest:
        (before, df_before), (after, df_after) = self.of(fewer), self.of(more)
        gain, df = before - after, df_before - df_after
        if not df or gain <= max(self.rounding, 1e-13 * before):
            return FTest(0.0, max(df, 1), error[1], 0.0)
        f = gain / df / (error[0] / error[1]) if error[0] > self.rounding else np.inf
        return FTest(gain, df, error[1], f)


def definitive_screening(selector: Selector) -> None:
    mains = [term for term in selector.candidates if term.degree == 1 and term not in selector.fixed]
    higher = [term for term in selector.candidates if term.degree > 1 and term not in selector.fixed]
    residuals = _Residuals(selector)
    even = [*selector.chosen, *higher]
    new = beyond(residuals.basis(even), selector.strata.x[:, selector.system.columns(mains)])
    is_clear = span(new).shape[1] == new.shape[1] and residuals.of(even)[1] >= _LEAST_ERROR_DF
    if selector.strata.is_plain and is_clear:
        active, error = _main_effects(selector, residuals, mains, even)
        _second_order(selector, residuals, _heirs(selector, higher), [*even, *active], error)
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


def _main_effects(
    selector: Selector, residuals: _Residuals, mains: list[Term], even: list[Term]
) -> tuple[list[Term], tuple[float, int]]:
    """Enter the active main effects, and return them with the error that the others join."""

    def without(term: Term) -> list[Term]:
        return [*even, *(other for other in active if other != term)]

    active = list(mains)
    error = residuals.of([*even, *active])
    must_pool = error[1] < _LEAST_ERROR_DF
    if must_pool:
        note = msg(
            "There are too few extra runs to estimate the noise, so the smallest main effects stand for it."
        )
        selector.notes.append(note)
    while active:
        weakest = min(reversed(active), key=lambda term: float(f"{residuals.of(without(term))[0]:.9e}"))
        if error[1] >= _LEAST_ERROR_DF:
            # An effect tested against those smaller than itself is the largest of several (Cochran 1941).
            rivals = len(mains) - len(active) + 1 if must_pool else 1
            if (
                residuals.test(without(weakest), [*even, *active], error).p * rivals
                < selector.settings.p_enter
            ):
                break
        active.remove(weakest)
        if must_pool:
            error = residuals.of([*even, *active])
    tests = {term: residuals.test(without(term), [*even, *active], error) for term in active}
    for term in sorted(active, key=lambda term: -float(f"{tests[term].f:.7e}")):
        selector.enter(term, tests[term])
    return active, residuals.of([*even, *active])


def _second_order(
    selector: Selector, residuals: _Residuals, heirs: list[Term], full: list[Term], error: tuple[float, int]
) -> None:
    """The best subset of the smallest size that leaves no more than noise in the second-order space."""
    base = list(selector.chosen)
    best: Sequence[Term] = ()
    for size in range(1, min(len(heirs), residuals.of(base)[1] - error[1]) + 1):
        if residuals.test([*base, *best], full, error).p > selector.settings.p_remove:
            break
        subsets: list[Sequence[Term]] = [(*best, term) for term in heirs if term not in best]
        if math.comb(len(heirs), size) <= _MOST_SUBSETS:
            subsets = list(combinations(heirs, size))
        before, _ = residuals.of([*base, *best])
        better = min(subsets, key=lambda subset: round(residuals.of([*base, *subset])[0] / before, 9))
        # What is left may belong to inactive factors; terms that explain none of it stay out.
        gain = before - residuals.of([*base, *better])[0]
        if error[0] > residuals.rounding:
            if FTest(gain, 1, error[1], max(gain, 0) * error[1] / error[0]).p > selector.settings.p_remove:
                break
        elif gain <= 1e-9 * before:
            break
        best = better
    for term in best:
        others = [*base, *(other for other in best if other != term)]
        selector.enter(term, residuals.test(others, [*base, *best], error))
