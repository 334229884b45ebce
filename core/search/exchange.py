"""Fedorov's exchange algorithm for D and its four relatives, as Triefenbach (2008, 3.1) describes them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.search.information import Changes, factorised, times
from factorwise.core.search.listing import Listing

# Fedorov's threshold: an exchange must raise the determinant by more than this share.
_THRESHOLD = 1e-6
_TIE = 1e-9
_MOST_ENTRIES = 4_000_000


class ListedDesign:
    """A design of choices from a listing, with the variance of every choice kept by rank updates."""

    def __init__(self, listing: Listing, choices: Ints, rng: np.random.Generator) -> None:
        self.listing, self.choices, self.rng = listing, choices.copy(), rng
        self.information = factorised(listing.problem.prior, listing.rows[choices], listing.ids[choices])
        self.variances = self.information.variances(listing.rows)

    @property
    def loss(self) -> float:
        return self.listing.problem.objective.loss(self.information)

    @property
    def is_available(self) -> Flags:
        return ~self.listing.problem.is_taken(self.listing.ids, self.information.ids)

    def change(self, runs: Ints, added: Ints) -> None:
        """Remove the runs and add the choices; an exchanged run keeps its place."""
        listing, both = self.listing, np.concatenate([added, self.choices[runs]])
        signs = np.repeat([1.0, -1.0], [len(added), len(runs)])
        change = Changes(self.information, listing.rows[both][None], listing.ids[both][None], signs)
        if len(runs) == len(added):
            self.choices[runs] = added
        else:
            self.choices = np.append(np.delete(self.choices, runs), added)
        self.information = self.information.after(
            change, listing.rows[self.choices], listing.ids[self.choices]
        )
        if self.information.updates:
            pulled, pushed = (times(listing.rows, each[0].T) for each in (change.pulled, change.pushed))
            self.variances -= np.einsum("jmr,jmr->j", pulled, pushed)
        else:
            self.variances = self.information.variances(listing.rows)

    def deltas(self, runs: Ints, candidates: Ints | slice) -> Floats:
        """Runs × candidates: the relative rise of the determinant (Triefenbach's 3.8), or -1 if barred."""
        listing, leaving = self.listing, self.choices[runs]
        rows = listing.rows[candidates]
        if rows.shape[1] == 1:
            cross = listing.rows[leaving, 0] @ self.information.inverse @ rows[:, 0].T
            deltas = np.outer(1 - self.variances[leaving], 1 + self.variances[candidates]) + cross**2 - 1
        else:
            ids = listing.ids[candidates, None]
            changes = (self.information.exchange(np.full(ids.shape, run), rows[:, None], ids) for run in runs)
            deltas = np.array([change.ratios - 1 for change in changes])
        if listing.strata[-1]:
            deltas[listing.strata[leaving, None] != listing.strata[candidates]] = -1
        if not listing.problem.allows_duplicates:
            deltas[:, ~self.is_available[candidates]] = -1
        return np.asarray(deltas)

    def exchange_best(
        self, runs: Ints, candidates: Ints | slice = slice(None), *, upward: bool = False
    ) -> bool:
        """Make the best exchange among these, at random among equals, if it passes the threshold.

        With `upward`, a candidate must also have a higher variance than the run that it replaces.
        """
        choices = np.arange(len(self.variances))[candidates]
        best, pair = _THRESHOLD, None
        for some in (
            np.array_split(runs, 1 + len(runs) * len(choices) // _MOST_ENTRIES) if len(choices) else ()
        ):
            deltas = self.deltas(some, candidates)
            if upward:
                deltas[self.variances[self.choices[some], None] >= self.variances[candidates]] = -1
            if deltas.size and (most := deltas.max()) > best:
                run, column = divmod(any_of(deltas >= most - _TIE, self.rng), len(choices))
                best, pair = most, (some[[run]], choices[[column]])
        if pair is not None:
            self.change(*pair)
        return pair is not None

    def lowest(self, count: int, *, with_ties: bool = False) -> Ints:
        """The runs of least variance; ties are broken at random or, `with_ties`, all taken."""
        variances = self.variances[self.choices]
        order = _ascending(variances, self.rng)[:count]
        return np.flatnonzero(variances <= variances[order[-1]] + _TIE) if with_ties else order

    def highest(self, count: int) -> Ints:
        """The available candidates of greatest variance."""
        return _ascending(np.where(self.is_available, -self.variances, np.inf), self.rng)[:count]


def any_of(flags: Flags, rng: np.random.Generator) -> int:
    places = np.flatnonzero(flags)
    return int(places[rng.integers(len(places))])


def _ascending(values: Floats, rng: np.random.Generator) -> Ints:
    return np.argsort(values + _TIE * rng.random(len(values)))


@dataclass(frozen=True)
class Shortlists:
    """How many of the runs, and how many of the candidates, the k- and kl-algorithms look at."""

    runs: int
    candidates: int


# One iteration of an algorithm, which yields for each of its stages whether it made an exchange.
Iteration: TypeAlias = Callable[[ListedDesign, Shortlists], Iterator[bool]]


def fedorov(design: ListedDesign, _: Shortlists) -> Iterator[bool]:
    """Fedorov (1972): the best of all pairs."""
    yield design.exchange_best(np.arange(len(design.choices)))


def modified_fedorov(design: ListedDesign, _: Shortlists) -> Iterator[bool]:
    """Cook and Nachtsheim (1980): each run in random order for its best candidate."""
    for run in design.rng.permutation(len(design.choices)):
        yield design.exchange_best(np.array([run]))


def k_exchange(design: ListedDesign, sizes: Shortlists) -> Iterator[bool]:
    """Johnson and Nachtsheim (1983): the same for the k runs of least variance."""
    for run in design.lowest(sizes.runs):
        yield design.exchange_best(np.array([run]))


def kl_exchange(design: ListedDesign, sizes: Shortlists) -> Iterator[bool]:
    """Atkinson and Donev (1989): the best pair of those k runs and the l candidates of greatest variance."""
    yield design.exchange_best(design.lowest(sizes.runs), design.highest(sizes.candidates))


def modified_kl_exchange(design: ListedDesign, sizes: Shortlists) -> Iterator[bool]:
    """Triefenbach (2008, 3.1.7): k grows over ties; candidates above the mean variance go first."""
    runs = design.lowest(sizes.runs, with_ties=True)
    is_promising = design.variances > design.variances.mean()
    yield design.exchange_best(runs, np.flatnonzero(is_promising), upward=True) or design.exchange_best(
        runs, np.flatnonzero(~is_promising)
    )
