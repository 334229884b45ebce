"""The maximum of a likelihood in one parameter."""

from collections.abc import Callable

import numpy as np

from factorwise.core.arrays import Floats

_ROUNDS = 7
_POINTS = 17


def grid_maximum(function: Callable[[Floats], Floats], grid: Floats) -> float:
    """Search ever finer grids around the best point. The first guards against local maxima."""
    for _ in range(_ROUNDS):
        best = int(np.argmax(function(grid)))
        found = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], _POINTS)
    return found
