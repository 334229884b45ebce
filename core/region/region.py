"""The settings that a study allows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import Message
from factorwise.core.region.centre import in_turn, nearest_row, part_centres
from factorwise.core.region.division import divide
from factorwise.core.region.feasibility import check_not_empty, unreachable_bounds
from factorwise.core.region.grids import crossed, tidy
from factorwise.core.region.part import Linear, Part, within
from factorwise.core.region.rounding import precisions, repaired, settable, to_precision
from factorwise.core.region.sampling import proposals, sample_part, some_points
from factorwise.core.study.study import Study

_MOST_CENTRES = 4_096


@dataclass(frozen=True, eq=False)
class Region:
    """The product of its parts. In its points constants hold their value and uncontrolled factors NaN."""

    study: Study
    parts: tuple[Part, ...]
    notes: tuple[Message, ...] = ()

    @cached_property
    def constrained_parts(self) -> tuple[Part, ...]:
        return tuple(part for part in self.parts if part.conditions)

    @property
    def is_box(self) -> bool:
        return not self.constrained_parts

    @property
    def has_other_constraints(self) -> bool:
        """Whether there are curved or logical constraints, which `linear` does not hold."""
        return any(part.rules for part in self.constrained_parts)

    @cached_property
    def linear(self) -> Linear:
        """The linear constraints and the mixture total, over all factors' columns."""
        identity = np.eye(len(self.study.factors))
        own = [(part.linear, identity[part.columns]) for part in self.parts]
        return Linear(
            np.vstack([identity[:0], *(linear.a @ place for linear, place in own)]),
            np.concatenate([[], *(linear.b for linear, _ in own)]),
            np.vstack([identity[:0], *(linear.a_equal @ place for linear, place in own)]),
            np.concatenate([[], *(linear.b_equal for linear, _ in own)]),
        )

    @cached_property
    def _ranges(self) -> tuple[Ints, Floats, Floats]:
        designed = np.flatnonzero([factor.is_designed for factor in self.study.factors])
        low, high = self.study.bounds
        return designed, low[designed], high[designed]

    def contains(self, points: Points) -> Flags:
        """Whether each point is within the factors' ranges and keeps the constraints, to rounding error."""
        designed, low, high = self._ranges
        return within(points[:, designed], low, high) & np.equal(self.violation(points), 0)

    def violation(self, points: Points) -> Floats:
        """Zero where the constraints and the mixture total are kept, whatever the factors' ranges."""
        each = (part.violation(points[:, part.columns]) for part in self.constrained_parts)
        return sum(each, np.zeros(len(points)))

    def sample(self, count: int, rng: np.random.Generator) -> Points:
        """Points spread uniformly over the region, not rounded."""
        points = np.full((count, len(self.study.factors)), np.nan)
        for part in self.parts:
            points[:, part.columns] = (sample_part if part.conditions else proposals)(part, count, rng)
        return points

    def crossed(self, lists: list[Points], most: int | None = None) -> Points:
        """Every combination of a row from each part's list; past `most`, a seeded sample of them."""
        unset = np.flatnonzero([factor.type == "uncontrolled" for factor in self.study.factors])
        own = [(part.columns, rows) for part, rows in zip(self.parts, lists, strict=True)]
        return crossed([*own, (unset, np.full((1, len(unset)), np.nan))], most)

    def centre_points(self, count: int) -> Points:
        """The centroid, rounded. Factors with no middle level go round their levels."""
        if not count:
            return np.empty((0, len(self.study.factors)))
        return self.rounded(self._centres[in_turn(self._centres, count)])

    @cached_property
    def _centres(self) -> Points:
        return self.crossed([part_centres(part) for part in self.parts], _MOST_CENTRES)

    def rounded(self, points: Points) -> Points:
        """Nearby points at the factors' precision that keep the constraints and the mixture total."""
        result = to_precision(tidy(points, self.study), self.study)
        for part in self.constrained_parts:
            broken = np.flatnonzero(part.violation(result[:, part.columns]) > 0)
            if len(broken) and precisions(part.study).any():
                targets = points[np.ix_(broken, part.columns)]
                result[np.ix_(broken, part.columns)] = _rounded_within(part, targets)
        return result


def _rounded_within(part: Part, points: Points) -> Points:
    result = repaired(part, points)
    failed = np.flatnonzero(part.violation(result) > 0)
    if len(failed):
        spare = settable(part, some_points(part)[:500])
        # A change of level counts for more than any move of the continuous factors.
        span = part.span * np.where(part.is_continuous, 1, 1e-3)
        result[failed] = spare[[nearest_row(spare, points[row], span) for row in failed]]
    return result


def build_region(study: Study) -> Region:
    """The region of a checked study. An empty one is refused, naming the constraints in conflict."""
    parts = divide(study, range(len(study.constraints)))
    check_not_empty(study, parts)
    notes = tuple(note for part in parts if part.planes for note in unreachable_bounds(part))
    return Region(study, parts, notes)
