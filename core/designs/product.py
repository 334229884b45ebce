"""D-optimal product designs for incomplete polynomial models (Dette and Röder 1997)."""

import math

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.apportion import efficient_rounding
from factorwise.core.designs.design import Plan
from factorwise.core.designs.details import Marginal, ProductDetails
from factorwise.core.designs.layout import (
    at_all_levels,
    decoded,
    designed_factors,
    require_no_mixture,
    settable_ends,
)
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model, design_model
from factorwise.core.region.grids import grid
from factorwise.core.region.region import Region
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import closure_gaps
from factorwise.core.study.terms import Term
from factorwise.core.worksheet.rows import setting_of
from factorwise.core.worksheet.runs import Runs

_TIE_BREAKS = 100
_TIE_WORK = 20_000_000


def marginals(study: Study) -> tuple[Marginal, ...]:
    """Each factor's support and masses, however large their product table would be."""
    require_no_mixture(study)
    model = design_model(study)
    _check_model(model, study)
    return tuple(_marginal(factor, model, study) for factor in designed_factors(study))


def _check_model(model: Model, study: Study) -> None:
    for term in model.terms:
        if not term.is_monomial:
            message = msg(
                "A product design takes powers and products only. "
                "Remove {term}, or choose an optimal design.",
                term=term.label,
            )
            raise InputError(message, ("model", "terms"))
    gaps = closure_gaps(model.terms)
    if not gaps and study.model.scaling == "none":
        gaps = _off_centre_gaps(model, study)
    if gaps:
        message = msg(
            "A product design needs, with each term, those whose powers are lower by twos (the closure "
            "rule). Add {terms} to the model.",
            terms=tuple(term.label for term in gaps),
        )
        raise InputError(message, ("model", "terms"))


def _off_centre_gaps(model: Model, study: Study) -> tuple[Term, ...]:
    """Unscaled powers of a factor whose range is not centred on zero need every lower power."""
    shifted = {f.name for f in study.factors if not f.labels and sum(study.range_of(f)) != 0}
    lowered = (
        Term(tuple((other, own - (other == name)) for other, own in term.powers if own > (other == name)))
        for term in model.terms
        for name in shifted.intersection(term.factors)
    )
    return tuple(sorted(set(lowered) - set(model.terms), key=lambda term: term.label))


def _marginal(factor: Factor, model: Model, study: Study) -> Marginal:
    if factor.labels:
        return Marginal(factor.name, factor.labels, (1 / len(factor.labels),) * len(factor.labels))
    powers = [dict(term.powers).get(factor.name, 0) for term in model.terms]
    widths = [columns.stop - columns.start for columns in model.term_columns.values()]
    coded, masses = optimal_measure(np.bincount(powers, widths)[1:].astype(float))
    at = study.factor_index(factor.name)
    support = decoded(coded[:, None], study, [factor])[:, at]
    low, high = study.range_of(factor)
    if (
        factor.discrete_settings
        and len(coded) > 1
        and not np.allclose((2 * support - low - high) / (high - low), coded)
    ):
        message = msg(
            "The product design needs settings between the levels of {name}. Make it quantitative.",
            name=factor.name,
        )
        raise InputError(message, ("design", "type"))
    return Marginal(factor.name, tuple(support.tolist()), tuple(masses.tolist()))


def optimal_measure(term_counts: Floats) -> tuple[Floats, Floats]:
    """Support on -1..1 and masses, given how many terms hold the factor to the power 1, 2, ….

    Theorem 3.2 gives the even canonical moments; the odd ones are 1/2. They make the Jacobi matrix,
    whose eigenvalues are the support and whose eigenvectors give the masses (Golub and Welsch 1969).
    """
    tails = term_counts[::-1].cumsum()[::-1]
    even = tails / (tails + np.append(tails, 0)[1:])
    support, vectors = np.linalg.eigh(np.diag(np.sqrt(np.append(1, 1 - even)[:-1] * even), -1))
    masses = vectors[0] ** 2
    return ((support - support[::-1]) / 2).round(14), ((masses + masses[::-1]) / 2).round(15)


def product_design(study: Study, region: Region) -> Plan:
    factors = marginals(study)
    levels = {}
    for marginal in factors:
        at = study.factor_index(marginal.name)
        levels[at] = np.array([setting_of(study.factors[at], value) for value in marginal.support])
    points = at_all_levels(settable_ends(study)[:1], levels)
    weights = grid([each.masses for each in factors]).prod(axis=1)
    runs = study.design.runs
    if runs is None:
        return Plan(runs=Runs(points), weights=weights, details=ProductDetails(factors))
    if runs < len(points):
        message = msg(
            "The product design has {points} points, so it needs at least {points} runs. Add runs, or choose "
            "an optimal design.",
            points=len(points),
        )
        raise InputError(message, ("design", "runs"))
    counts, efficiency = _rounded(design_model(study).matrix(points), weights, runs)
    return Plan(runs=Runs(points.repeat(counts, axis=0)), details=ProductDetails(factors, efficiency))


def _rounded(matrix: Floats, weights: Floats, runs: int) -> tuple[Ints, float]:
    """Efficient rounding leaves ties among equal weights; take the best of many ways to break them."""
    basis = np.linalg.qr(matrix * np.sqrt(weights)[:, None])[0] / np.sqrt(weights)[:, None]

    def efficiency(counts: Ints) -> float:
        log_det = np.linalg.slogdet(basis.T @ (basis * counts[:, None] / runs))[1]
        return round(100 * math.exp(log_det / basis.shape[1]), 9)

    rng = np.random.default_rng(0)
    work = len(weights) * (basis.shape[1] ** 2 + 10 * len(weights) + 1_000)
    tries = np.clip(_TIE_WORK // work, 1, _TIE_BREAKS)
    orders = (rng.permutation(len(weights)) for _ in range(tries))
    best = max(
        (efficient_rounding(weights[order], runs)[order.argsort()] for order in orders), key=efficiency
    )
    return best, efficiency(best)
