"""The information matrix X'V⁻¹X of a set of runs, from which every figure of merit follows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.evaluation.parameters import response_values
from factorwise.core.messages import InputError, msg
from factorwise.core.model.observations import RunModel
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs, indicators

# Singular values of X, with columns of length one, below this share of the largest count as zero.
_RANK_TOLERANCE = 1e-11
_MOST_ENTRIES = 60_000_000
# Sums of squares of larger entries leave the range of double precision.
_LARGEST_ENTRY = 1e120


@dataclass(frozen=True, eq=False)
class Information:
    """`matrix` is X: a row per run and observation, the model's columns, then those of fixed blocks.

    `block_rows` holds the block columns of each block, as blocks × observations × columns.
    `groupings` has an indicator matrix Z for the whole plots and one for random blocks.
    """

    model: RunModel
    runs: Runs
    matrix: Floats
    row_weights: Floats
    block_rows: Floats
    groupings: tuple[Floats, ...]
    variance_ratio: float

    def whiten(self, columns: Floats) -> Floats:
        """V^(-1/2) times these columns, with V = I + ratio · ZZ', without forming V."""
        if self.groupings:
            members, shrinkage = self._whitening
            columns = columns + members @ (shrinkage @ (members.T @ columns))
        return np.sqrt(self.row_weights)[:, None] * columns

    @cached_property
    def whitened(self) -> Floats:
        return self.whiten(self.matrix)

    @property
    def parameters(self) -> int:
        return int(self.matrix.shape[1])

    @cached_property
    def rank(self) -> int:
        values = self._decomposition[1]
        return int((values > _RANK_TOLERANCE * values[0]).sum())

    @property
    def is_singular(self) -> bool:
        return self.rank < self.parameters

    @property
    def estimable(self) -> Flags:
        """Per column, whether the runs can tell its coefficient from all others."""
        return np.asarray((self._decomposition[2][: self.rank] ** 2).sum(axis=0) > 1 - 1e-9)

    @property
    def basis(self) -> Floats:
        """Orthonormal columns that span the whitened X."""
        return self._decomposition[0][:, : self.rank]

    @cached_property
    def root(self) -> Floats:
        """R with RR' the (generalised) inverse of X'V⁻¹X."""
        _, values, right = self._decomposition
        return np.asarray(right[: self.rank].T / values[: self.rank] / self._lengths[:, None])

    @cached_property
    def covariance(self) -> Floats:
        return self.root @ self.root.T

    @cached_property
    def estimator(self) -> Floats:
        """(X'V⁻¹X)⁻¹X'V⁻¹, which takes the observations to the coefficients."""
        return self.root @ self.whiten(self.basis).T

    @property
    def log10_det(self) -> float:
        return float(2 * (np.log10(self._decomposition[1]).sum() + np.log10(self._lengths).sum()))

    @cached_property
    def _lengths(self) -> Floats:
        lengths = np.linalg.norm(self.whitened, axis=0)
        return np.where(lengths > 0, lengths, 1.0)

    @cached_property
    def _decomposition(self) -> tuple[Floats, Floats, Floats]:
        # Columns of one length make the rank independent of the factors' units.
        left, values, right = np.linalg.svd(self.whitened / self._lengths, full_matrices=False)
        return left, values, right

    @cached_property
    def _whitening(self) -> tuple[Floats, Floats]:
        members = np.hstack(self.groupings)
        sizes, vectors = np.linalg.eigh(members.T @ members)
        vectors, sizes = vectors[:, sizes > 1e-9], sizes[sizes > 1e-9]
        return members, vectors * (((1 + self.variance_ratio * sizes) ** -0.5 - 1) / sizes) @ vectors.T


def information_of(study: Study, model: RunModel, runs: Runs, weights: Floats | None = None) -> Information:
    """With `weights`, each run counts as its share of all the runs."""
    count, per_run = len(runs), len(model.observations)
    has_random_blocks = study.analysis.blocks == "random"
    blocks, plots = _renumbered(runs.block), _renumbered(runs.whole_plot)
    groups = sum(int(each.max()) + 1 for each in (blocks, plots) if each is not None)
    if count * per_run * (model.parameters + groups * per_run) > _MOST_ENTRIES:
        raise InputError(msg("The table is too large to judge as a design. Use fewer runs, terms or groups."))
    for each in model.models:
        each.defined_matrix(runs.points)
    fixed = np.zeros(count, np.intp) if blocks is None or has_random_blocks else blocks
    block_rows = _block_rows(model, int(fixed.max()) + 1)
    rows = np.concatenate([model.rows(runs.points), block_rows[fixed]], axis=2)
    if not np.isfinite(rows).all():
        raise InputError(msg("A slope does not exist at one of the runs. Change its settings, or the model."))
    if np.abs(rows).max() > _LARGEST_ENTRY:
        raise InputError(
            msg("A term's values are too large to compute with. Scale the factors, or use other units."),
            ("model", "terms"),
        )
    random = [each for each in (plots, blocks if has_random_blocks else None) if each is not None]
    shares = np.ones(count) if weights is None else count * weights / weights.sum()
    return Information(
        model=model,
        runs=Runs(runs.points, blocks, plots),
        matrix=rows.reshape(count * per_run, -1),
        row_weights=np.repeat(shares, per_run),
        block_rows=block_rows,
        groupings=tuple(np.asarray(np.kron(indicators(each), np.eye(per_run)), float) for each in random),
        variance_ratio=study.design.variance_ratio,
    )


def _renumbered(groups: Ints | None) -> Ints | None:
    return None if groups is None else np.unique(groups, return_inverse=True)[1]


def _block_rows(model: RunModel, blocks: int) -> Floats:
    """Sum-to-zero columns for each response. A block shifts a response's values, not its slopes."""
    coding = np.vstack([-np.ones(blocks - 1), np.eye(blocks - 1)])
    shifted = [
        [(entry is value) / entry.sigma for value in response_values(model)] for entry in model.observations
    ]
    return np.stack([np.kron(shifted, code) for code in coding])
