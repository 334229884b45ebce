"""Mitchell's (1974) DETMAX with excursions, for every criterion (Nagtegaal 1987, 2.2.3)."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.exchange import ListedDesign, Shortlists, any_of
from factorwise.core.search.information import LEAST_RATIO, Changes
from factorwise.core.search.moves import GAIN
from factorwise.core.search.objectives import Determinant

LONGEST_EXCURSION = 6
_MOST_FAILURES = 30
_MOST_STEPS = 200
_NONE = np.empty(0, np.intp)
_MOST_ENTRIES = 2_000_000


def detmax(design: ListedDesign, _sizes: Shortlists, longest: int = LONGEST_EXCURSION) -> Iterator[bool]:
    """Excursions, upward and downward in turn, until one ends at a better design or both have gone too far.

    The designs met on a failed excursion are remembered by their size and loss. Meeting one again
    sends the next excursion further out instead of back.
    """
    failures: set[tuple[int, float]] = set()
    directions = [1, -1]
    for _ in range(_MOST_FAILURES):
        if not directions:
            return
        direction, trial = directions.pop(0), _twin(design)
        if _excursion(trial, direction, failures, longest):
            if trial.loss < design.loss - GAIN:
                vars(design).update(vars(trial))
                yield True
                return
            directions.append(direction)
        yield False


def _twin(design: ListedDesign) -> ListedDesign:
    twin = copy(design)
    twin.choices, twin.variances = design.choices.copy(), design.variances.copy()
    return twin


def _excursion(design: ListedDesign, direction: int, failures: set[tuple[int, float]], longest: int) -> bool:
    """Whether it came back to the run count."""
    size, heading = len(design.choices), direction
    for _ in range(_MOST_STEPS):
        if abs(len(design.choices) + heading - size) > longest:
            break
        if not _step(design, heading, is_return=heading != direction):
            break
        if len(design.choices) == size:
            return True
        met = len(design.choices), round(design.loss, 8)
        heading = direction if met in failures else -direction
        failures.add(met)
    return False


def _step(design: ListedDesign, sign: int, *, is_return: bool) -> bool:
    """Add the best candidate or remove the least useful run. The way back restores each stratum's count."""
    listing = design.listing
    choices = np.flatnonzero(design.is_available) if sign > 0 else design.choices
    losses = _losses(design, choices, sign)
    if is_return:
        surplus = np.bincount(listing.strata[design.choices], minlength=len(listing.counts)) - listing.counts
        losses[sign * surplus[listing.strata[choices]] >= 0] = np.inf
    if not np.isfinite(losses).any():
        return False
    best = np.array([any_of(losses <= losses.min() + GAIN, design.rng)])
    design.change(*((_NONE, choices[best]) if sign > 0 else (best, _NONE)))
    return not design.information.is_singular


def _losses(design: ListedDesign, choices: Ints, sign: int) -> Floats:
    listing, objective = design.listing, design.listing.problem.objective
    if isinstance(objective, Determinant) and listing.problem.observations == 1:
        ratios = 1 + sign * design.variances[choices]
        return np.where(ratios > LEAST_RATIO, -ratios, np.inf)
    parts = np.array_split(
        choices, 1 + len(choices) * (listing.problem.columns**2 + len(listing.rows)) // _MOST_ENTRIES
    )
    signs = np.array([float(sign)])
    changes = (
        Changes(design.information, listing.rows[each, None], listing.ids[each, None], signs)
        for each in parts
        if len(each)
    )
    return np.concatenate([[], *map(objective.losses, changes)])
