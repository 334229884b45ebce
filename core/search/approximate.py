"""Approximate designs: a weight for each candidate, optimal by the equivalence theorem."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.progress import Monitor, Progress
from factorwise.core.search.bounds import relaxed, shared_out, tangent, weighted_information
from factorwise.core.search.information import inverted, quadratic_forms
from factorwise.core.search.listing import Listing
from factorwise.core.search.objectives import Determinant, Trace, VarianceAndBias, paired_information

# The search ends when no candidate's gain exceeds the design's mean gain by more than this share.
TOLERANCE = 1e-5
_NEGLIGIBLE = 1e-6
_ROUNDS = 40
_NEWCOMERS = 200
_ITERATIONS_PER_ROUND = 150
_SMALL_SUPPORT, _LARGEST_SUPPORT = 100, 4_000
_MOST_ENTRIES_TO_THIN = 3_000_000


@dataclass(frozen=True, eq=False)
class Approximation:
    """Per choice: `amounts` of runs and `gains`, the fall of the loss per run added there."""

    amounts: Floats
    gains: Floats
    loss: float
    excess: float

    @property
    def has_converged(self) -> bool:
        return self.excess <= TOLERANCE


def approximate(listing: Listing, monitor: Monitor) -> Approximation:
    """The multiplicative algorithm comes near; L-BFGS-B then finds the exact zeros."""
    objective = listing.problem.objective
    amounts = relaxed(listing, objective.guide, 30)[0]
    # A sample in proportion to the amounts, by exponential keys (Efraimidis and Spirakis 2006).
    keys = np.random.default_rng(0).exponential(size=len(amounts)) / amounts
    amounts[np.argsort(keys)[_LARGEST_SUPPORT:]] = 0
    found = _judged(listing, amounts)
    for round_ in range(_ROUNDS):
        if found.has_converged or monitor.should_stop():
            break
        found = _judged(listing, _improved(listing, found, monitor))
        monitor.report(Progress(1 - 0.5 ** (round_ + 1)))
    is_large = np.count_nonzero(found.amounts) > max(listing.problem.runs, _SMALL_SUPPORT)
    if is_large and not isinstance(objective, VarianceAndBias):
        thinned = _judged(listing, _thinned(listing, found.amounts))
        found = thinned if thinned.excess <= max(found.excess, TOLERANCE) else found
    return found


def _judged(listing: Listing, amounts: Floats) -> Approximation:
    amounts = shared_out(listing, np.where(amounts > _NEGLIGIBLE * amounts.max(), amounts, 0.0))
    loss, gains = loss_and_gains(listing, amounts)
    excess = listing.counts @ np.maximum.reduceat(gains, listing.firsts) - amounts @ gains
    return Approximation(amounts, gains, loss, float(excess))


def loss_and_gains(listing: Listing, amounts: Floats) -> tuple[float, Floats]:
    objective = listing.problem.objective
    matrix = weighted_information(listing, amounts)
    # A trial step may leave too few points; the ridge turns that into a large loss.
    matrix = matrix + 1e-12 * listing.problem.runs * np.eye(len(matrix))
    if isinstance(objective, VarianceAndBias):
        return _biased(listing, objective, amounts, inverted(matrix))
    assert isinstance(objective, Determinant | Trace)
    here = tangent(listing, objective, matrix)
    return here.loss, here.gains / (
        objective.parameters if isinstance(objective, Determinant) else np.exp(here.loss)
    )


def _biased(
    listing: Listing, objective: VarianceAndBias, amounts: Floats, inverse: Floats
) -> tuple[float, Floats]:
    """J and its gradient (Nagtegaal 1987, 2.5.7.1), by d M⁻¹ = -M⁻¹ dM M⁻¹."""
    earlier, paired = _pairs(listing, objective, amounts)
    form, squared = inverse @ objective.weights @ inverse, objective.ratio**2
    variance, bias = objective.parts_at(inverse, paired)
    value = variance + squared * bias
    direct = quadratic_forms(listing.rows, form) * (1 - 2 * squared * (amounts + earlier))
    indirect = inverse @ (2 * paired @ form + objective.outside @ inverse)
    gains = direct + squared * quadratic_forms(listing.rows, indirect)
    return float(np.log(value)), gains / value


def _pairs(listing: Listing, objective: VarianceAndBias, amounts: Floats) -> tuple[Ints, Floats]:
    """The number of earlier runs at each choice, and M₂."""
    earlier = (listing.ids[:, None] == objective.earlier_ids).sum(axis=1)
    paired = weighted_information(listing, amounts * (amounts + 2 * earlier)) - listing.problem.prior
    return earlier, paired + paired_information(objective.earlier_rows, objective.earlier_ids)


def approximate_parts(listing: Listing, amounts: Floats) -> tuple[float, float]:
    """V / n and B** of an approximate design."""
    objective = listing.problem.objective
    assert isinstance(objective, VarianceAndBias)
    inverse = inverted(weighted_information(listing, amounts))
    return objective.parts_at(inverse, _pairs(listing, objective, amounts)[1])


def _improved(whole: Listing, found: Approximation, monitor: Monitor) -> Floats:
    """Better shares for the support and the most promising other choices."""
    from scipy.optimize import Bounds, minimize

    promise = (
        found.gains
        - np.bincount(whole.strata, found.amounts * found.gains)[whole.strata] / whole.counts[whole.strata]
    )
    is_free = found.amounts > 0
    is_free[np.argsort(np.where(is_free, np.inf, -promise))[:_NEWCOMERS]] = True
    listing, amounts = whole.only(is_free), found.amounts[is_free]

    def value_and_gradient(shares: Floats) -> tuple[float, Floats]:
        totals = np.bincount(listing.strata, shares)
        if not totals.all():
            return 1e3, np.zeros_like(shares)
        loss, gains = loss_and_gains(listing, shared_out(listing, shares))
        means = np.bincount(listing.strata, shares * gains) / totals
        return loss, (means[listing.strata] - gains) * (listing.counts / totals)[listing.strata]

    def heed_monitor(xk: Floats) -> None:
        if monitor.should_stop():
            raise StopIteration

    result = minimize(
        value_and_gradient,
        amounts / amounts.max(),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, np.inf),
        callback=heed_monitor,
        options={"maxiter": _ITERATIONS_PER_ROUND, "ftol": 1e-15, "gtol": 1e-10, "maxcor": 20},
    )
    shares = np.zeros(len(is_free))
    shares[is_free] = result.x
    return shares


def _thinned(listing: Listing, amounts: Floats) -> Floats:
    """The same information from fewer points (Carathéodory), by non-negative least squares."""
    from scipy.optimize import nnls

    support, (first, second) = np.flatnonzero(amounts), np.triu_indices(listing.problem.columns)
    if len(support) * len(first) > _MOST_ENTRIES_TO_THIN:
        return amounts
    rows = listing.rows[support]
    moments = np.einsum("jmc,jmc->cj", rows[:, :, first], rows[:, :, second])
    moments = np.vstack([moments, listing.strata[support] == np.arange(len(listing.counts))[:, None]])
    thinned = np.zeros_like(amounts)
    thinned[support] = nnls(moments, moments @ amounts[support], maxiter=50 * len(support))[0]
    return thinned
