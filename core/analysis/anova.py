"""The analysis of variance: each term tested with all the others in the model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.analysis.estimate import FTest
from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.replicates import Replicates
from factorwise.core.analysis.system import System
from factorwise.core.arrays import Floats
from factorwise.core.messages import Message, msg
from factorwise.core.study.terms import INTERCEPT, Term

LINEAR_BLENDING = msg("Linear blending")


@dataclass(frozen=True)
class Source:
    """A line of the table. Lines of error and the total have only squares and degrees of freedom."""

    name: str | Message
    test: FTest
    term: Term | None = None
    is_tested: bool = True

    @property
    def mean_square(self) -> float:
        return self.test.squares / self.test.df if self.test.df else math.nan


def analyse_variance(
    fit: Fit, system: System, blends: tuple[Term, ...], replicates: Replicates, total: float
) -> tuple[Source, ...]:
    """A mixed model's tests are Wald's, without sums of squares. PLS has no table."""
    if fit.projection is not None:
        return ()
    found, is_mixed = fit.estimate, fit.sample.group is not None
    sources = [
        Source(name, found.test(rows), term)
        for name, rows, term in _hypotheses(fit, system, blends)
        if len(rows)
    ]
    if found.is_exact:
        sources = [replace(each, test=replace(each.test, f=math.nan)) for each in sources]
    if is_mixed:
        sources = [replace(each, test=replace(each.test, squares=math.nan)) for each in sources]
    else:
        sources.append(_untested(msg("Residual"), found.variance * found.residual_df, found.residual_df))
    lack = replicates.lack_of_fit
    if lack.df and lack.error_df:
        sources.append(Source(msg("Lack of fit"), lack))
        sources.append(_untested(msg("Pure error"), replicates.error_squares, int(lack.error_df)))
    if not is_mixed and not fit.sample.further:
        sources.append(_untested(msg("Total about the mean"), total, len(fit.sample) - 1))
    return tuple(sources)


def _untested(name: Message, squares: float, df: int) -> Source:
    return Source(name, FTest(squares if df else 0.0, df, math.nan, math.nan), is_tested=False)


def _hypotheses(
    fit: Fit, system: System, blends: tuple[Term, ...]
) -> Iterator[tuple[str | Message, Floats, Term | None]]:
    """A mixture's linear terms are tested for being equal, which is what "no effect" means for them."""
    columns = fit.estimate.columns
    each = np.eye(len(columns))
    blends = blends if set(blends) <= set(fit.model.terms) else ()
    terms = [term for term in fit.model.terms if term != INTERCEPT and term not in blends]
    differences = np.diff(each[np.isin(columns, system.columns(blends))], axis=0)
    yield msg("Model"), np.vstack([differences, each[np.isin(columns, system.columns(terms))]]), None
    yield LINEAR_BLENDING, differences, None
    for term in terms:
        span = fit.model.term_columns[term]
        yield term.label, each[(columns >= span.start) & (columns < span.stop)], term
    if fit.sample.block is not None:
        yield msg("Blocks"), each[columns >= fit.model.parameters], None
