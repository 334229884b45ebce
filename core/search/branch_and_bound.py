"""Branch and bound for D (Welch 1982; Nagtegaal 1987, 2.5.8), with bounds from approximate designs.

A node fixes some runs and closes some candidates. It splits on one open candidate: one more run
there, or no more. Every design is so reached exactly once. Nodes are bounded in batches.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.search.listing import Listing
from factorwise.core.search.objectives import Determinant

NEAR_BEST = 10
# A design is near the best if its loss is higher by no more than this: 2% of D-efficiency.
NEAR = 0.02
_TIE = 1e-7
_RIDGE = 1e-9
_ITERATIONS = 4
_BATCH_ENTRIES = 150_000


@dataclass(frozen=True, eq=False)
class Tree:
    """The best designs as choices, the best first, with their losses. None beats `floor`."""

    designs: tuple[Ints, ...]
    losses: tuple[float, ...]
    floor: float
    nodes: int
    is_complete: bool


@dataclass(frozen=True, eq=False)
class _Nodes:
    """Per node and choice: the runs fixed, and the relaxed share of the rest, which is zero if closed."""

    fixed: Ints
    shares: Floats
    floors: Floats
    sizes: Floats

    def __len__(self) -> int:
        return len(self.floors)

    def __getitem__(self, which: Flags | slice) -> "_Nodes":
        return _Nodes(self.fixed[which], self.shares[which], self.floors[which], self.sizes[which])


def _joined(parts: list[_Nodes]) -> _Nodes:
    return _Nodes(*(np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])))


def node_seconds(listing: Listing) -> float:
    """The work of one node, reckoned from the problem's size."""
    columns = listing.problem.columns
    return _ITERATIONS * 1e-6 * (1.5 + columns**2 / 25 + listing.rows.size * (0.004 + columns / 8e3))


def branch_and_bound(listing: Listing, incumbent: Ints, goes_on: Callable[[int, float, float], bool]) -> Tree:
    """`goes_on` hears the nodes so far, the share of the tree that is done and the best loss."""
    search = _Search(listing)
    search.record(np.bincount(incumbent, minlength=len(listing.rows))[None])
    is_open = ~listing.problem.is_taken(listing.ids, listing.ids[:0])
    stack = [
        _Nodes(
            np.zeros((1, len(is_open)), np.intp), is_open[None].astype(float), np.array([-np.inf]), np.ones(1)
        )
    ]
    at_once, nodes = max(_BATCH_ENTRIES // listing.rows.size, 1), 0
    while stack:
        batch = [stack.pop()]
        while stack and sum(map(len, batch)) < at_once:
            batch.insert(0, stack.pop())
        waiting = _joined(batch)
        children = search.children(waiting[-at_once:])
        stack += [each for each in (waiting[:-at_once], children) if len(each)]
        nodes += min(len(waiting), at_once)
        if not goes_on(nodes, 1 - sum(float(each.sizes.sum()) for each in stack), min(search.best.values())):
            break
    ranked = sorted(search.best.items(), key=lambda entry: round(entry[1] / _TIE))
    ranked = [entry for entry in ranked if entry[1] <= ranked[0][1] + NEAR]
    floor = min([ranked[0][1], *(float(each.floors.min()) for each in stack)])
    designs = tuple(np.repeat(np.arange(len(is_open)), counts) for counts, _ in ranked)
    return Tree(designs, tuple(loss for _, loss in ranked), floor, nodes, not stack)


class _Search:
    def __init__(self, listing: Listing) -> None:
        problem = listing.problem
        assert isinstance(problem.objective, Determinant)
        self._listing, self._objective = listing, problem.objective
        self._rows = listing.rows.reshape(-1, problem.columns)
        self._prior = problem.prior + _RIDGE * np.eye(problem.columns)
        self._members = (listing.strata[:, None] == np.arange(len(listing.counts))).astype(float)
        self.best: dict[tuple[int, ...], float] = {}

    @property
    def _cut(self) -> float:
        """A node matters only if it may hold a design with a loss below this."""
        last = max(self.best.values()) - _TIE if len(self.best) >= NEAR_BEST else np.inf
        return min(last, min(self.best.values()) + NEAR)

    def record(self, counts: Ints) -> None:
        losses = self._objective.of_log_det(np.linalg.slogdet(self._matrices(counts.astype(float)))[1])
        for index in np.argsort(losses)[:NEAR_BEST]:
            if not self.best or losses[index] < self._cut:
                self.best[tuple(counts[index].tolist())] = float(losses[index])
            if len(self.best) > NEAR_BEST:
                del self.best[max(self.best, key=self.best.__getitem__)]

    def _matrices(self, amounts: Floats) -> Floats:
        per_row = np.repeat(amounts, self._listing.problem.observations, axis=1)
        return np.asarray(self._prior + (self._rows.T * per_row[:, None]) @ self._rows)

    def children(self, nodes: _Nodes) -> _Nodes:
        left = self._listing.counts - nodes.fixed @ self._members
        shares = nodes.shares * (left > 0)[:, self._listing.strata]
        is_leaf = ~left.any(axis=1)
        if is_leaf.any():
            self.record(nodes.fixed[is_leaf])
        needed = np.minimum(left, 1) if self._listing.problem.allows_duplicates else left
        is_alive = (
            ~is_leaf & ((shares > 0) @ self._members >= needed).all(axis=1) & (nodes.floors < self._cut)
        )
        nodes = _Nodes(nodes.fixed, shares, nodes.floors, nodes.sizes)[is_alive]
        for _ in range(_ITERATIONS):
            nodes = self._bounded(nodes) if len(nodes) else nodes
        each, choice = np.arange(len(nodes)), nodes.shares.argmax(axis=1)
        fixed, lowered, closed = nodes.fixed.copy(), nodes.shares.copy(), nodes.shares.copy()
        fixed[each, choice] += 1
        closed[each, choice] = 0
        rest = np.maximum(lowered[each, choice] - 1, 0.05)
        lowered[each, choice] = rest if self._listing.problem.allows_duplicates else 0
        halves = nodes.sizes / 2
        return _joined(
            [_Nodes(nodes.fixed, closed, nodes.floors, halves), _Nodes(fixed, lowered, nodes.floors, halves)]
        )

    def _bounded(self, nodes: _Nodes) -> _Nodes:
        """One step of the multiplicative algorithm, and the nodes that its bound does not rule out."""
        listing, columns = self._listing, self._listing.problem.columns
        left, is_open = listing.counts - nodes.fixed @ self._members, nodes.shares > 0
        shares = self._scaled(nodes.shares + 0.003 * is_open, left)
        matrices = self._matrices(nodes.fixed + shares)
        inverses = np.linalg.inv(matrices)
        variances = np.einsum("kjp,jp->kj", self._rows @ inverses, self._rows)
        variances = np.maximum(variances.reshape(*shares.shape, -1).sum(axis=2), 1e-12)
        most = np.einsum("kpq,pq->k", inverses, self._prior) + (nodes.fixed * variances).sum(axis=1)
        most += self._most_added(variances * is_open, left)
        log_dets = np.linalg.slogdet(matrices)[1] + columns * np.log(np.maximum(most, 1e-300) / columns)
        floors = np.maximum(nodes.floors, self._objective.of_log_det(log_dets))
        return _Nodes(nodes.fixed, self._scaled(shares * variances, left), floors, nodes.sizes)[
            floors < self._cut
        ]

    def _scaled(self, shares: Floats, left: Floats) -> Floats:
        return np.asarray(
            shares * (left / np.maximum(shares @ self._members, 1e-300))[:, self._listing.strata]
        )

    def _most_added(self, variances: Floats, left: Floats) -> Floats:
        """The greatest sum of variances that the runs still to be placed can have."""
        if self._listing.problem.allows_duplicates:
            return np.asarray(
                (left * np.maximum.reduceat(variances, self._listing.firsts, axis=1)).sum(axis=1)
            )
        total = np.zeros(len(variances))
        for stratum, own in enumerate(np.split(variances, self._listing.firsts[1:], axis=1)):
            total += (-np.sort(-own, axis=1) * (np.arange(own.shape[1]) < left[:, [stratum]])).sum(axis=1)
        return total
