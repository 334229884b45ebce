"""A fit's coefficients with their tests and intervals, scaled and in real units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.special import stdtrit

from factorwise.core.analysis.estimate import Estimate
from factorwise.core.analysis.figures import two_sided_p
from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.system import System
from factorwise.core.arrays import Floats
from factorwise.core.limits import MAX_TERMS
from factorwise.core.model.model import Model
from factorwise.core.study.terms import Term


@dataclass(frozen=True)
class Coefficient:
    """`term` is None for a block. `low` and `high` bound the interval at the study's alpha."""

    label: str
    term: Term | None
    estimate: float
    std_error: float
    df: float
    p: float
    low: float
    high: float


def inference(found: Estimate, rows: Floats, alpha: float) -> Floats:
    """A row per combination of the coefficients, with the numeric fields of `Coefficient` as columns."""
    values, df = rows @ found.coefficients, found.degrees_of_freedom(rows)
    errors = np.where(np.isnan(df), np.nan, np.linalg.norm(rows @ found.spread, axis=1))
    has_noise = (errors > 0) & (not found.is_exact)
    p = two_sided_p(values / np.where(has_noise, errors, np.nan), df)
    margin = stdtrit(df, 1 - alpha / 2) * errors
    return np.column_stack([values, errors, df, p, values - margin, values + margin])


def scaled_coefficients(fit: Fit, system: System, alpha: float) -> tuple[Coefficient, ...]:
    """Of the model and the blocks. Other responses' own parameters are listed with those responses."""
    figures = np.full((len(system.labels), 6), np.nan)
    columns = fit.estimate.columns
    figures[columns] = inference(fit.estimate, np.eye(len(columns)), alpha)
    terms = [*_column_terms(fit.model), *(None for _ in fit.sample.block_labels[1:])]
    return tuple(
        Coefficient(label, term, *row)
        for label, term, row in zip(system.labels, terms, figures.tolist(), strict=False)
    )


def real_coefficients(fit: Fit, alpha: float) -> tuple[Coefficient, ...]:
    """The same model multiplied out in real units, which may bring in lower terms that it lacks.

    Empty if that takes more terms than a model may have, or numbers that cannot be held.
    """
    scaled = fit.model
    if sum(math.prod(power + 1 for _, power in term.powers) for term in scaled.terms) > 50 * MAX_TERMS:
        return ()
    with np.errstate(all="ignore"):
        parts = [(term, *part) for term in scaled.terms for part in _multiplied_out(term, scaled)]
        terms = dict.fromkeys([*scaled.terms, *(lower for _, lower, _ in parts)])
        real = scaled.with_terms(sorted(terms, key=lambda term: term.degree))
        if real.parameters > MAX_TERMS + 1:
            return ()
        rows = np.zeros((real.parameters, scaled.parameters))
        for term, lower, weight in parts:
            block = rows[real.term_columns[lower], scaled.term_columns[term]]
            block += weight * np.eye(len(block))
        # Each row is judged at unit length, as its own may be too small or large to square.
        sizes = np.abs(rows).max(axis=1, keepdims=True)
        figures = inference(fit.estimate, fit.on_fitted_columns(rows / sizes), alpha)
        figures[:, [0, 1, 4, 5]] *= sizes
    if not np.isfinite(figures[:, 0]).all():
        return ()
    return tuple(
        Coefficient(label, term, *row)
        for label, term, row in zip(real.labels, _column_terms(real), figures.tolist(), strict=True)
    )


def _column_terms(model: Model) -> list[Term]:
    return [term for term, span in model.term_columns.items() for _ in range(span.start, span.stop)]


def _multiplied_out(term: Term, model: Model) -> Iterator[tuple[Term, float]]:
    """The binomial expansion of every ((x - centre) / spread)^power in a term."""
    index = {factor.name: at for at, factor in enumerate(model.factors)}
    centre, spread = model.scales.centre, model.scales.spread

    def expansion(name: str, power: int) -> list[tuple[str, int, float]]:
        shift, unit = -centre[index[name]] / spread[index[name]], 1 / spread[index[name]]
        powers = range(0 if shift else power, power + 1)
        return [(name, k, math.comb(power, k) * shift ** (power - k) * unit**k) for k in powers]

    common = 1 / spread[index[term.difference[0]]] if term.difference else 1.0
    for picks in product(*(expansion(name, power) for name, power in term.powers)):
        lower = replace(term, powers=tuple((name, k) for name, k, _ in picks if k))
        yield lower, common * math.prod(weight for _, _, weight in picks)
