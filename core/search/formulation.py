"""From a study to the problems that the search works on: over the candidate list, and over axes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import RunModel, run_model
from factorwise.core.region.candidates import CandidateSet, candidate_levels, candidate_set
from factorwise.core.region.region import Region
from factorwise.core.search.basis import Basis, Frame, make_basis
from factorwise.core.search.coding import Coding, conditioning
from factorwise.core.search.criteria import CRITERIA
from factorwise.core.search.problem import Problem
from factorwise.core.search.separation import coupled_factors, separate
from factorwise.core.search.space import Space, coded_points, make_space, point_ids
from factorwise.core.study.study import Study

# Candidates are listed while their rows have no more entries than this.
_MOST_ENTRIES = 2_500_000
_FEWEST_LISTED, _MOST_LISTED = 2_000, 25_000
_MOST_TABLE_ENTRIES = 60_000_000
# Condition numbers of the candidates' columns. Whitening mixes the columns, which the axes cannot have.
_WORST_UNWHITENED, _WORST_ROUNDED, _WORST_FOR_AXES = 1e2, 1e3, 1e4


@dataclass(frozen=True, eq=False)
class Formulation:
    """Each part is made when first needed."""

    study: Study
    region: Region
    frame: Frame

    @cached_property
    def model(self) -> RunModel:
        return run_model(self.study)

    @cached_property
    def candidates(self) -> CandidateSet:
        model = self.model
        fitting = _MOST_ENTRIES // (model.parameters * len(model.observations))
        most = max(min(fitting, _MOST_LISTED), _FEWEST_LISTED, 2 * model.parameters)
        return candidate_set(self.region, most if self.study.design.duplicates else most + self.frame.runs)

    @cached_property
    def points(self) -> Points:
        """The candidates at which every term and slope has a value."""
        points, model = self.candidates.points, self.model
        if not any(term.functions for each in model.models for term in each.terms):
            return points
        is_defined = np.isfinite(model.rows(points)).all(axis=(1, 2))
        for each in model.models:
            each.defined_matrix(points)
        if not is_defined.any():
            raise InputError(
                msg("A slope does not exist at any candidate. Change the model."), ("model", "terms")
            )
        return np.asarray(points[is_defined])

    @cached_property
    def basis(self) -> Basis:
        basis = make_basis(self.study, self.model, self.frame, self.points)
        entries = max(len(self.points), self.frame.runs) * basis.columns * len(basis.model.observations)
        if entries > _MOST_TABLE_ENTRIES:
            message = msg("The problem is too large to search. Use fewer runs, candidates, terms or groups.")
            raise InputError(message, ("design", "runs"))
        return basis

    @cached_property
    def listed(self) -> Problem:
        """The problem over the candidates, or over a sample of them if they are too many."""
        designed = tuple(index for index, factor in enumerate(self.study.factors) if factor.is_designed)
        space = make_space(self.study, [designed], [self.points[:, designed]], self._is_hard)
        coding = self.listed_coding
        return self._problem(space, coding.rows(space.points(np.arange(len(self.points))[:, None])), coding)

    @cached_property
    def by_axes(self) -> Problem:
        """The problem over the product of the region's independent parts; `listed` if there is only one."""
        ties = [part.columns.tolist() for part in self.region.constrained_parts]
        axes = coupled_factors(self.basis.model, self.study, ties)
        if len(axes) == 1 or self.study.design.candidates is not None or self._condition > _WORST_FOR_AXES:
            return self.listed
        space = make_space(self.study, axes, [self._settings_of(axis) for axis in axes], self._is_hard)
        lists = [space.settings[span][:, axis] for axis, span in zip(axes, space.spans, strict=True)]
        scale, tables = separate(self.basis.model, self.study, axes, lists)
        coding = replace(self.listed_coding, whitening=None)
        joined = np.concatenate([np.where(scale == 0, 1.0, table) for table in tables])
        joined = np.concatenate([joined, np.ones((*joined.shape[:2], self.basis.offsets.shape[2]))], axis=2)
        joined = coding.rounded(joined)
        # Each column's constant goes into an axis that the column depends on anyway.
        owners = np.array([(joined[span] != 1).any(axis=0) for span in space.spans]).argmax(axis=0)
        constants = coding.transformed(self.basis.padded(scale))
        joined *= np.where(space.axis_of[:, None, None] == owners, constants, 1.0)
        return self._problem(space, joined, coding)

    @cached_property
    def listed_coding(self) -> Coding:
        """Columns of size one that are also made uncorrelated if they are badly correlated."""
        sizes, whitening, condition = self._conditioning
        return Coding(
            self, sizes, whitening if condition > _WORST_UNWHITENED else None, condition < _WORST_ROUNDED
        )

    def listed_rows(self, points: Points) -> Floats:
        """The rows, in the columns of `listed`, of the new runs at any points."""
        return self.listed_coding.rows(points) + self.listed_coding.offsets[-len(points) :]

    @cached_property
    def _conditioning(self) -> tuple[Floats, Floats, float]:
        return conditioning(self.basis, self.points, self.frame.earlier)

    @property
    def _condition(self) -> float:
        return self._conditioning[2]

    @cached_property
    def _is_hard(self) -> Flags:
        has_plots = self.frame.whole_plot is not None
        return np.array([factor.hard_to_change and has_plots for factor in self.study.factors])

    @cached_property
    def _grid(self) -> tuple[Floats, ...]:
        return candidate_levels(self.study)

    def _settings_of(self, axis: tuple[int, ...]) -> Floats:
        is_tied = len(axis) > 1 or any(axis[0] in part.columns for part in self.region.constrained_parts)
        if is_tied or len(self.points) < len(self.candidates.points):
            return np.unique(self.points[:, axis], axis=0)
        return self._grid[axis[0]][:, None]

    def _problem(self, space: Space, tables: Floats, coding: Coding) -> Problem:
        frame, made = self.frame, len(self.frame.earlier)
        groups = [each[made:] for each in (frame.block, frame.whole_plot) if each is not None]
        keys = np.column_stack([np.zeros(frame.runs - made, np.intp), *groups])
        return Problem(
            space=space,
            tables=tables,
            transform=coding.transform,
            prior=coding.prior,
            objective=CRITERIA[self.study.design.criterion].objective(coding),
            cells=np.unique(keys, axis=0, return_inverse=True)[1].ravel(),
            plots=None if frame.whole_plot is None else np.unique(groups[-1], return_inverse=True)[1],
            offsets=coding.offsets[made:] if self.basis.offsets.size else None,
            quota=self._quota(),
            taken_ids=None if self.study.design.duplicates else self.earlier_ids,
        )

    @cached_property
    def earlier_ids(self) -> Ints:
        return point_ids(coded_points(self.study, self.frame.earlier))

    def _quota(self) -> Ints | None:
        name = self.study.design.balance
        if name is None:
            return None
        index = self.study.factor_index(name)
        labels = self.study.factors[index].labels
        share, rest = divmod(self.frame.runs, len(labels))
        if rest:
            message = msg(
                "{runs} runs cannot be shared equally among the {levels} levels of {name}. Use {more} runs, "
                "or turn balance off.",
                runs=self.frame.runs,
                levels=len(labels),
                name=name,
                more=(share + 1) * len(labels),
            )
            raise InputError(message, ("design", "runs"))
        quota = share - np.bincount(self.frame.earlier[:, index].astype(np.intp), minlength=len(labels))
        is_offered = np.isin(np.arange(len(labels)), self.points[:, index])
        for level in np.flatnonzero((quota < 0) | ((quota > 0) & ~is_offered))[:1]:
            message = msg(
                "Level {level} of {name} cannot get exactly {share} runs. Change the runs already made "
                "or the constraints, or turn balance off.",
                level=labels[level],
                name=name,
                share=share,
            )
            raise InputError(message, ("design", "balance"))
        return quota
