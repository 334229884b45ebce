"""Forward, backward and stepwise selection of terms (Efroymson 1960; Nagtegaal 3.3)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

import numpy as np

from factorwise.core.analysis.estimate import Estimate, FTest, estimate
from factorwise.core.analysis.figures import for_ranking
from factorwise.core.analysis.least_squares import DEPENDENCE, beyond, least_squares, span
from factorwise.core.analysis.strata import Strata
from factorwise.core.analysis.system import System
from factorwise.core.messages import Message, msg
from factorwise.core.study.analysis_settings import AnalysisSettings
from factorwise.core.study.terms import Term


@dataclass(frozen=True)
class Step:
    """`needed_by` is the higher term that brought this one in, whatever its own test says."""

    action: Literal["enter", "remove"]
    term: Term
    f: float
    p: float
    needed_by: Term | None = None


class Selector:
    """A model on its way: `chosen` changes step by step, and always holds the `fixed` terms."""

    def __init__(
        self, system: System, strata: Strata, settings: AnalysisSettings, fixed: Iterable[Term]
    ) -> None:
        self.system, self.strata, self.settings = system, strata, settings
        self.candidates = system.model.terms
        ranked = sorted(self.candidates, key=lambda term: term.degree) if settings.hierarchy else []
        self._lower = {term: _terms_below(term, ranked) for term in self.candidates}
        self.fixed = frozenset(fixed)
        self.fixed |= {lower for term in self.fixed for lower in self._lower[term]}
        self.chosen = [term for term in self.candidates if term in self.fixed]
        self.steps: list[Step] = []
        self.notes: list[Message] = []
        self._f_enter = settings.f_remove if settings.f_enter is None else settings.f_enter
        self._f_remove = settings.f_enter if settings.f_remove is None else settings.f_remove
        if settings.selection == "definitive-screening":
            self._f_enter = self._f_remove = None

    def fitted(self, terms: Iterable[Term]) -> Estimate:
        return estimate(self.strata, self.system.estimable(terms, self.strata.x), self.settings)

    def enter(self, term: Term, test: FTest, needed_by: Term | None = None) -> None:
        self.chosen.append(term)
        self.steps.append(Step("enter", term, test.f, test.p, needed_by))

    def enter_best(self, among: Sequence[Term]) -> bool:
        """A term whose lower terms are missing waits until no other qualifies, and then brings them along."""
        lacking = {term: self.missing_below(term) for term in among if term not in self.chosen}
        ready = [term for term, lower in lacking.items() if not lower]
        passing = self._passing(self.entry_tests(ready)) or self._passing(
            {term: self.test_with(term, lower) for term, lower in lacking.items() if lower}
        )
        if not passing:
            return False
        best = max(passing, key=lambda term: self._strength(passing[term]))
        for lower in lacking[best]:
            self.enter(lower, self.test_with(lower), best)
        self.enter(best, passing[best])
        return True

    def remove_worst(self) -> bool:
        current = self.fitted(self.chosen)
        tests = {term: current.test_columns(self.system.columns([term])) for term in self._removable()}
        limit = self._f_remove
        failing = [
            term
            for term, test in tests.items()
            if (test.p > self.settings.p_remove if limit is None else test.f < limit)
        ]
        if not failing or len(self.chosen) == 1:
            return False
        worst = min(reversed(failing), key=lambda term: self._strength(tests[term]))
        self.chosen.remove(worst)
        self.steps.append(Step("remove", worst, tests[worst].f, tests[worst].p))
        return True

    def missing_below(self, term: Term) -> list[Term]:
        return [lower for lower in self._lower[term] if lower not in self.chosen]

    def test_with(self, term: Term, others: Sequence[Term] = ()) -> FTest:
        """The term's test in the chosen model plus `others`. It may displace none of them."""
        before = self.system.estimable([*self.chosen, *others], self.strata.x)
        after = self.system.estimable([*self.chosen, *others, term], self.strata.x)
        if len(after) == len(before):
            return FTest(0.0, 0, np.nan, np.nan)
        return estimate(self.strata, after, self.settings).test_columns(self.system.columns([term]))

    def _removable(self) -> list[Term]:
        held = {lower for term in self.chosen for lower in self._lower[term]}
        return [term for term in self.chosen if term not in self.fixed and term not in held]

    def entry_tests(self, terms: Sequence[Term]) -> dict[Term, FTest]:
        """Each term's test if it alone were added. A term that is aliased has no degrees of freedom."""
        if not self.strata.is_plain:
            return {term: self.test_with(term) for term in terms}
        # One projection serves all candidates, where a mixed or reweighted model must be fitted anew.
        x, y = self.strata.x, self.strata.y
        current = least_squares(x[:, self.system.estimable(self.chosen, x)], y)
        new = beyond(current.basis, x)
        new *= np.linalg.norm(new, axis=0) > DEPENDENCE * np.linalg.norm(x, axis=0)
        tests = {}
        for term in terms:
            basis = span(new[:, self.system.model.term_columns[term]])
            scores, df = basis.T @ current.residuals, basis.shape[1]
            error_df = self.strata.observations - len(current.coefficients) - df
            tests[term] = FTest(0.0, df, np.nan, np.nan)
            if df and error_df and not current.is_exact:
                gain, rest = float(scores @ scores), float(((current.residuals - basis @ scores) ** 2).sum())
                f = gain / df / (rest / error_df) if rest > current.rounding**2 else np.inf
                tests[term] = FTest(gain, df, error_df, f)
        return tests

    def _passing(self, tests: dict[Term, FTest]) -> dict[Term, FTest]:
        limit = self._f_enter
        return {
            term: test
            for term, test in tests.items()
            if (test.p < self.settings.p_enter if limit is None else test.f > limit)
        }

    def _strength(self, test: FTest) -> tuple[float, float]:
        return -for_ranking(test.p) if self._f_enter is None else 0.0, for_ranking(test.f)


def _terms_below(term: Term, ranked: Sequence[Term]) -> list[Term]:
    degree = term.degree
    return list(filter(term.contains, takewhile(lambda other: other.degree < degree, ranked)))


def forward(selector: Selector) -> None:
    while selector.enter_best(selector.candidates):
        pass


def backward(selector: Selector) -> None:
    selector.chosen = list(selector.candidates)
    full = selector.fitted(selector.chosen)
    if np.isnan(full.variance):
        selector.notes.append(
            msg("Backward selection needs more runs than parameters. Try forward selection.")
        )
    while selector.remove_worst():
        pass


def stepwise(selector: Selector, among: Sequence[Term] | None = None) -> None:
    seen = {frozenset(selector.chosen)}
    while selector.enter_best(selector.candidates if among is None else among):
        while selector.remove_worst():
            pass
        if frozenset(selector.chosen) in seen:
            selector.notes.append(
                msg("Selection stopped because it went in a circle. Make it harder to enter than to stay.")
            )
            return
        seen.add(frozenset(selector.chosen))
