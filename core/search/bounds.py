"""Losses that no design can beat, from the approximate optimum and from Hadamard's inequality."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.search.information import inverted, quadratic_forms
from factorwise.core.search.listing import Listing
from factorwise.core.search.objectives import Determinant, Trace
from factorwise.core.search.problem import Problem

# A design this close to a bound attains it. The rows are rounded to about 1e-7.
ATTAINED = 3e-7
_CLOSE_ENOUGH = 2e-4
_LEAST_AMOUNT = 1e-10
_HIGHEST_POWER = 200.0


@dataclass(frozen=True, eq=False)
class Tangent:
    """A convex criterion at one information matrix: its loss, each choice's gain, and the bound they give."""

    loss: float
    gains: Floats
    floor: float


def tangent(listing: Listing, objective: Determinant | Trace, matrix: Floats) -> Tangent:
    """The bounds of Atwood (1969) for D, and from the Cauchy-Schwarz inequality for a trace.

    Both hold at any matrix, and are attained at the approximate optimum (Kiefer and Wolfowitz 1960).
    """
    inverse = inverted(matrix)
    form = inverse if isinstance(objective, Determinant) else inverse @ objective.weights @ inverse
    gains = quadratic_forms(listing.rows, form)
    most = np.vdot(form, listing.problem.prior) + listing.counts @ np.maximum.reduceat(gains, listing.firsts)
    excess = float(np.log(most / np.vdot(form, matrix)))
    if isinstance(objective, Trace):
        loss = float(np.log(np.vdot(objective.weights, inverse)))
        return Tangent(loss, gains, loss - excess)
    loss = float(objective.of_log_det(np.linalg.slogdet(matrix)[1]))
    return Tangent(loss, gains, loss - excess * len(matrix) / objective.parameters)


def weighted_information(listing: Listing, amounts: Floats) -> Floats:
    """`amounts` are numbers of runs per choice, which need not be whole."""
    used = np.flatnonzero(amounts)
    rows = (listing.rows[used] * np.sqrt(amounts[used])[:, None, None]).reshape(-1, listing.rows.shape[2])
    return listing.problem.prior + rows.T @ rows


def shared_out(listing: Listing, shares: Floats) -> Floats:
    """Amounts in proportion to the shares that give each stratum its runs."""
    return np.asarray(shares * (listing.counts / np.bincount(listing.strata, shares))[listing.strata])


def relaxed(listing: Listing, objective: Determinant | Trace, iterations: int) -> tuple[Floats, float]:
    """Amounts near the approximate optimum, and the best bound on the way.

    The multiplicative algorithm (Silvey, Titterington and Torsney 1978), with an exponent that grows
    for as long as its steps are gains.
    """
    amounts = shared_out(listing, np.ones(len(listing.rows)))
    here = tangent(listing, objective, weighted_information(listing, amounts))
    safe = 1.0 if isinstance(objective, Determinant) else 0.5
    floor, power = here.floor, safe
    for _ in range(iterations):
        if here.loss - floor < _CLOSE_ENOUGH:
            break
        factors = np.maximum(
            here.gains / np.maximum.reduceat(here.gains, listing.firsts).clip(1e-300)[listing.strata], 0
        )
        trial = shared_out(listing, amounts * factors**power + _LEAST_AMOUNT)
        there = tangent(listing, objective, weighted_information(listing, trial))
        if there.loss <= here.loss or power == safe:
            amounts, here, floor, power = (
                trial,
                there,
                max(floor, there.floor),
                min(power * 1.5, _HIGHEST_POWER),
            )
        else:
            power = max(power / 4, safe)
    return amounts, floor


def diagonal_floor(problem: Problem) -> float:
    """The loss of orthogonal columns that are as long as they can be. It needs no list."""
    objective = problem.objective
    largest = np.prod([np.abs(problem.tables[span]).max(axis=0) for span in problem.space.spans], axis=0)
    diagonal = problem.prior.diagonal() + problem.runs * (largest**2).sum(axis=0)
    if problem.offsets is not None:
        diagonal = diagonal + (problem.offsets**2).sum(axis=(0, 1))
    if isinstance(objective, Determinant):
        return float(objective.of_log_det(np.log(diagonal).sum()))
    if isinstance(objective, Trace) and np.allclose(
        objective.weights, np.diag(objective.weights.diagonal()), 0, 1e-12
    ):
        return float(np.log((objective.weights.diagonal() / diagonal).sum()))
    return -np.inf
