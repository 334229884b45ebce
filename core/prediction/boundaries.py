"""A region's constraints as signed distances, so that a solver can follow their edges and a map draw them."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.region.conditions import Comparison, Condition
from factorwise.core.region.region import Region

_FAR = 1e6


@dataclass(frozen=True, eq=False)
class Wall:
    """An inequality on some of the factors. `side` is 1, or -1 for the other half of an equality."""

    comparison: Comparison
    columns: Ints
    side: int = 1

    def clearance(self, points: Points) -> Floats:
        """Positive on the allowed side, in shares of the constraint's range."""
        return -self.side * self.comparison.gap(points[:, self.columns]) / self.comparison.scale


def clearance(region: Region, points: Points) -> Floats:
    """Positive where every constraint holds, zero on the edge and negative beyond."""
    each = [
        _clearance(condition, points[:, part.columns])
        for part in region.constrained_parts
        for condition in part.conditions
    ]
    return np.asarray(np.min([np.full(len(points), _FAR), *each], axis=0))


def walls_around(region: Region, point: Floats) -> list[Wall]:
    """What keeps a point allowed, besides linear equalities: of each "or", the branch that holds best."""

    def walls(condition: Condition, columns: Ints) -> list[Wall]:
        if isinstance(condition, Comparison):
            sides = {"!=": (), "==": (1, -1)}.get(condition.operator, (1,))
            return [Wall(condition, columns, side) for side in sides]
        branches = condition.operands
        if condition.operator == "or":
            branches = (max(branches, key=lambda each: float(_clearance(each, point[None, columns])[0])),)
        return [wall for branch in branches for wall in walls(branch, columns)]

    return [
        wall
        for part in region.constrained_parts
        for condition in part.conditions
        if not (condition in part.planes and condition.operator == "==")
        for wall in walls(condition, part.columns)
    ]


def _clearance(condition: Condition, points: Points) -> Floats:
    if not isinstance(condition, Comparison):
        each = np.array([_clearance(operand, points) for operand in condition.operands])
        return np.asarray(each.min(axis=0) if condition.operator == "and" else each.max(axis=0))
    signs = np.where(condition.violation(points) == 0, 1.0, -1.0)
    if condition.operator in ("==", "!="):
        return signs * _FAR
    distances = np.nan_to_num(abs(condition.gap(points)) / condition.scale, nan=_FAR)
    return np.asarray(signs * distances.clip(1 / _FAR**2, _FAR))
