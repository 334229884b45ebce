"""Points on the boundaries of curved and logical constraints."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.region.conditions import MARGIN, Comparison, comparisons_in
from factorwise.core.region.part import Part

_HALVINGS = 54


def _limits(part: Part) -> list[Comparison]:
    return [each for rule in part.rules for each in comparisons_in(rule) if each.operator != "!="]


def thresholds(part: Part, column: int) -> list[float]:
    """The settings at which a rule about this one continuous factor changes its verdict."""
    found = [
        (-each.offset - each.margin) / each.slopes[column]
        for each in _limits(part)
        if each.slopes is not None and np.flatnonzero(each.slopes).tolist() == [column]
    ]
    return [value for value in found if part.low[column] <= value <= part.high[column]]


def directions(part: Part) -> Floats:
    """Moves across the whole range of a continuous factor that keep the linear equalities."""
    axes = np.diag(part.span)[part.is_continuous]
    moves = part.solved(part.low + axes) - part.solved(part.low[None])
    moves = moves[(np.abs(moves) > 1e-9 * part.span).any(axis=1)]
    if len(part.pivots) == 1:
        # Two moves that the pivot makes up for are, one against the other, a move without it.
        shares = moves[:, part.pivots[0]]
        sharing = np.flatnonzero(np.abs(shares) > 1e-9 * part.span[part.pivots[0]])
        swaps = [moves[i] - moves[j] * shares[i] / shares[j] for i, j in combinations(sharing, 2)]
        moves = np.vstack([moves, *swaps])
    return np.asarray(moves / np.abs(moves / part.span).max(axis=1, keepdims=True, initial=0.0))


def crossings(part: Part, starts: Points, ends: Points) -> Points:
    """The points of the part at which the segments cross the limit of a rule."""
    found = [starts[:0]]
    for limit in _limits(part):

        def is_below(points: Points, limit: Comparison = limit) -> Flags:
            return limit.gap(points) + limit.margin <= 0

        first, last = is_below(starts), is_below(ends)
        inner = np.vstack([starts[first & ~last], ends[last & ~first]])
        outer = np.vstack([ends[first & ~last], starts[last & ~first]])
        roots = last_inside(is_below, inner, outer)
        if limit.operator == "<" and limit.slopes is None:
            distances = np.abs((inner - roots) / part.span).max(axis=1, keepdims=True)
            roots = roots + (inner - roots) * MARGIN / np.maximum(distances, MARGIN)
        found.append(roots)
    points = np.vstack(found)
    return points[part.contains(points)]


def last_inside(is_inside: Callable[[Points], Flags], inner: Points, outer: Points) -> Points:
    """Bisect each segment from a point inside to a point outside."""
    for _ in range(_HALVINGS if len(inner) else 0):
        middle = (inner + outer) / 2
        inside = is_inside(middle)[:, None]
        inner, outer = np.where(inside, middle, inner), np.where(inside, outer, middle)
    return inner
