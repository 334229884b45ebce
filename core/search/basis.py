"""The columns that a design is searched in: the model's, the potential terms' and the groups'."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import Observation, RunModel
from factorwise.core.model.potential import potential_terms, scale_potential
from factorwise.core.study.study import Study

# A variance ratio of zero, and a potential term that the model explains, are as good as known.
_CERTAIN = 1e12


@dataclass(frozen=True, eq=False)
class Frame:
    """What is settled before the search: the runs made earlier, and the groups of all runs, those first."""

    runs: int
    earlier: Points
    block: Ints | None = None
    whole_plot: Ints | None = None


@dataclass(frozen=True, eq=False)
class Basis:
    """`model` has the potential terms too, and the group columns follow its own.

    Per column: `precision` is the prior information, and `size` the unit in which A and E count its
    coefficient (zero for a random group). `offsets` is runs × observations × group columns.
    """

    model: RunModel
    precision: Floats
    size: Floats
    offsets: Floats

    @property
    def columns(self) -> int:
        return len(self.size)

    @property
    def is_random(self) -> Flags:
        return np.asarray(self.size == 0)

    def padded(self, rows: Floats) -> Floats:
        """Rows of the model with zeros in the group columns."""
        return np.concatenate([rows, np.zeros((*rows.shape[:-1], self.offsets.shape[2]))], axis=-1)


def make_basis(study: Study, primary: RunModel, frame: Frame, candidates: Points) -> Basis:
    """Random groups are columns with a prior: eliminating them from X'X leaves X'V⁻¹X."""
    model, precision, size = _with_potential(study, primary, candidates)
    offsets = [np.zeros((frame.runs, len(model.observations), 0))]
    ratio = max(study.design.variance_ratio, 1 / _CERTAIN)
    for groups, is_random in ((frame.block, study.analysis.blocks == "random"), (frame.whole_plot, True)):
        if groups is not None:
            offsets.append(_random_columns(model, groups) if is_random else _fixed_columns(model, groups))
            precision = np.append(precision, np.full(offsets[-1].shape[2], is_random / ratio))
            size = np.append(size, np.full(offsets[-1].shape[2], float(not is_random)))
    return Basis(model, precision, size, np.concatenate(offsets, axis=2))


def _random_columns(model: RunModel, groups: Ints) -> Floats:
    indicators = (groups[:, None] == np.unique(groups)).astype(float)
    return np.kron(indicators[:, None, :], np.eye(len(model.observations)))


def _fixed_columns(model: RunModel, groups: Ints) -> Floats:
    """Sum-to-zero columns for each response. A block shifts a response's values, not its slopes."""
    indicators = (groups[:, None] == np.unique(groups)).astype(float)
    values = [entry for entry in model.observations if entry.along is None]
    shifts = np.array([[(entry is value) / entry.sigma for value in values] for entry in model.observations])
    return np.kron((indicators[:, 1:] - indicators[:, :1])[:, None, :], shifts)


def _with_potential(study: Study, primary: RunModel, candidates: Points) -> tuple[RunModel, Floats, Floats]:
    """DuMouchel and Jones's prior 1/tau² is for scaled residuals; here it is carried over to the plain terms.

    Taking residuals adds multiples of the model's columns, which changes no determinant or prediction.
    """
    terms = potential_terms(study)
    if not terms:
        return primary, np.zeros(primary.parameters), np.ones(primary.parameters)
    if study.model.shared_parameters and len({entry.response for entry in primary.observations}) > 1:
        message = msg("Potential terms cannot be combined with shared parameters. Remove one of the two.")
        raise InputError(message, ("model", "potential"))
    observations: list[Observation] = []
    precision, size = np.empty(0), np.empty(0)
    for entry in primary.observations:
        if entry.along is not None:
            observations.append(replace(observations[-1], along=entry.along, sigma=entry.sigma))
            continue
        own = tuple(term for term in terms if term not in entry.model.terms)
        multipliers = scale_potential(entry.model, own, candidates).multipliers if own else np.empty(0)
        ranges = 1 / np.maximum(multipliers, _CERTAIN**-0.5)
        extended = entry.model.with_terms((*entry.model.terms, *own))
        observations.append(replace(entry, model=extended, first_column=len(size)))
        known = (ranges / study.model.tau / entry.sigma) ** 2
        precision = np.concatenate([precision, np.zeros(entry.model.parameters), known])
        size = np.concatenate([size, np.ones(entry.model.parameters), ranges])
    return RunModel(tuple(observations)), precision, size
