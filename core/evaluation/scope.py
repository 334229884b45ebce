"""What designs for one study are judged against: its model, its region and its candidates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.observations import RunModel, run_model
from factorwise.core.region.candidates import CandidateSet, candidate_set
from factorwise.core.region.region import Region, build_region
from factorwise.core.search.moments import region_moments
from factorwise.core.study.study import Study

# Candidates are listed in full while their model matrix has no more entries than this.
_MOST_ENTRIES = 5_000_000
_FEWEST_LISTED, _MOST_LISTED = 2_000, 100_000
_SAMPLE = 4_000


@dataclass(frozen=True, eq=False)
class Scope:
    """Each part is made when first needed, and then serves every design that is compared."""

    study: Study

    @cached_property
    def model(self) -> RunModel:
        return run_model(self.study)

    @cached_property
    def region(self) -> Region:
        return build_region(self.study)

    @cached_property
    def candidates(self) -> CandidateSet:
        entries = self.model.parameters * len(self.model.observations)
        return candidate_set(
            self.region, most=int(np.clip(_MOST_ENTRIES // entries, _FEWEST_LISTED, _MOST_LISTED))
        )

    @cached_property
    def judged(self) -> tuple[Points, Floats]:
        """The candidates that variances are taken over, and their rows of the model matrix."""
        points = self.candidates.points
        if not self.candidates.is_complete:
            points = points[np.random.default_rng(0).permutation(len(points))[:_SAMPLE]]
        return self.defined_rows(points)

    @cached_property
    def sampled_rows(self) -> Floats:
        """The rows of the model matrix at points spread evenly over the region."""
        return self.defined_rows(self.region.sample(_SAMPLE, np.random.default_rng(0)))[1]

    @cached_property
    def moments(self) -> Floats:
        return region_moments(self.model, self.region)

    @property
    def description(self) -> Message:
        if self.candidates.is_complete:
            return msg("G-efficiency is taken over {points}.", points=self.candidates.description)
        return msg(
            "The candidate points are too many to list. G-efficiency is taken over a sample of {count} and "
            "the worst points found near them, so the true figure may be lower.",
            count=len(self.judged[0]),
        )

    def defined_rows(self, points: Points) -> tuple[Points, Floats]:
        """The points at which every term has a value, and their rows."""
        rows = self.model.rows(points)
        is_defined = np.isfinite(rows).all(axis=(1, 2))
        if not is_defined.any():
            raise InputError(
                msg(
                    "The model has no value anywhere in the region. Change its terms or the factors' ranges."
                ),
                ("model", "terms"),
            )
        return (points, rows) if is_defined.all() else (points[is_defined], rows[is_defined])
