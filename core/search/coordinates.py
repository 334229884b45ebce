"""Coordinate exchange, which needs no candidate list."""

import numpy as np

from factorwise.core.search.moves import GAIN, Trial
from factorwise.core.search.pulse import Pulse

_MOST_SLOTS = 2_000


def coordinates_exchanged(design: Trial, rng: np.random.Generator, pulse: Pulse) -> Trial:
    """Meyer and Nachtsheim (1995): each setting of each run in turn takes its best level.

    Factors that a constraint ties together count as one coordinate. The coordinates of a run that come
    before the first gain are judged together, which changes nothing but the speed.
    """
    has_changed = True
    while has_changed:
        has_changed = False
        axes, shifts = design.problem.space.slots(_MOST_SLOTS, rng)
        for run in range(design.problem.runs):
            first = 0
            while first < len(axes):
                moves = design.single_moves(np.array([run]), axes[first:], shifts[first:])
                losses = design.losses(moves)
                if not (losses < design.loss - GAIN).any():
                    break
                is_next = axes[first:] == axes[first:][(losses < design.loss - GAIN).argmax()]
                design.make(moves, int(np.where(is_next, losses, np.inf).argmin()))
                first, has_changed = first + int(np.flatnonzero(is_next)[-1]) + 1, True
            if pulse(design.loss):
                return design
    return design
