"""The criteria as losses: logarithms, so that a fall of 0.01 is a gain of 1% in efficiency.

Each loss is that of the unnormalised information matrix (Nagtegaal 1987, 2.2 and 2.5).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.search.information import Changes, Information, times


class Objective(ABC):
    @abstractmethod
    def _loss(self, design: Information) -> float: ...

    @abstractmethod
    def _losses(self, changes: Changes) -> Floats: ...

    def loss(self, design: Information) -> float:
        return np.inf if design.is_singular else self._loss(design)

    def losses(self, changes: Changes) -> Floats:
        """The loss after each change; infinite where the design would be singular."""
        with np.errstate(divide="ignore", invalid="ignore"):
            losses = self._losses(changes)
        return np.where(changes.is_regular & np.isfinite(losses), losses, np.inf)

    def cost(self, runs: int, columns: int) -> float:
        """The microseconds, roughly, that judging one change takes beyond the update itself."""
        return 0.0

    @property
    @abstractmethod
    def guide(self) -> "Determinant | Trace":
        """A criterion with the fastest updates whose optimum lies near this one's."""


@dataclass(frozen=True, eq=False)
class Determinant(Objective):
    """D. `shift` takes out what the coding of the columns and random groups add to the log determinant."""

    parameters: int
    shift: float = 0.0

    def of_log_det(self, log_det: Floats) -> Floats:
        return (self.shift - log_det) / self.parameters

    def _loss(self, design: Information) -> float:
        return (self.shift - design.log_det) / self.parameters

    def _losses(self, changes: Changes) -> Floats:
        return self.of_log_det(changes.design.log_det + np.log(changes.ratios))

    @property
    def guide(self) -> "Determinant":
        return self


@dataclass(frozen=True, eq=False)
class Trace(Objective):
    """tr W M⁻¹: A, I or V, as `weights` are the identity, the region's moments or the candidates'."""

    weights: Floats

    def _loss(self, design: Information) -> float:
        return float(np.log(np.vdot(self.weights, design.inverse)))

    def _losses(self, changes: Changes) -> Floats:
        fall = np.einsum("krp,krp->k", times(changes.pulled, self.weights), changes.pushed)
        return np.asarray(np.log(np.vdot(self.weights, changes.design.inverse) - fall))

    def cost(self, runs: int, columns: int) -> float:
        return 0.6 + columns**2 / 8e3

    @property
    def guide(self) -> "Trace":
        return self


class WorstCase(Objective):
    """The largest of many variances."""

    @abstractmethod
    def emphasis(self, design: Information, sharpness: float) -> Floats:
        """W for which tr W M⁻¹ is a mean of those variances; the sharper, the more of the largest."""


@dataclass(frozen=True, eq=False)
class WorstVariance(WorstCase):
    """G: the largest variance at any of the `probes`, which are points × observations × columns."""

    probes: Floats
    determinant: Determinant

    def _loss(self, design: Information) -> float:
        return float(np.log(design.variances(self.probes).max()))

    def _losses(self, changes: Changes) -> Floats:
        variances = changes.design.variances(self.probes)
        for probes in self.probes.transpose(1, 2, 0):
            falls = np.einsum("krn,krn->kn", times(changes.pulled, probes), times(changes.pushed, probes))
            variances = variances - falls
        return np.asarray(np.log(variances.max(axis=1)))

    def emphasis(self, design: Information, sharpness: float) -> Floats:
        variances = design.variances(self.probes)
        # Variances at points differ less than eigenvalues do.
        return _weighted_mean(self.probes, (variances / variances.max()) ** (3 * sharpness))

    def cost(self, runs: int, columns: int) -> float:
        return 0.6 + self.probes.size * (1 + 40 / columns) / 7e3

    @property
    def guide(self) -> Determinant:
        return self.determinant


@dataclass(frozen=True, eq=False)
class WorstEigenvalue(WorstCase):
    """E: the largest eigenvalue of R M⁻¹ R', with `root` R leading back to the model's own columns."""

    root: Floats

    def _loss(self, design: Information) -> float:
        return float(np.log(np.linalg.eigvalsh(self.root @ design.inverse @ self.root.T)[-1]))

    def _losses(self, changes: Changes) -> Floats:
        falls = times(changes.pulled, self.root.T).mT @ times(changes.pushed, self.root.T)
        matrices = self.root @ changes.design.inverse @ self.root.T - falls
        return np.asarray(np.log(np.linalg.eigvalsh(matrices)[:, -1]))

    def emphasis(self, design: Information, sharpness: float) -> Floats:
        values, vectors = np.linalg.eigh(self.root @ design.inverse @ self.root.T)
        return _weighted_mean((vectors.T @ self.root)[:, None], np.abs(values / values[-1]) ** sharpness)

    def cost(self, runs: int, columns: int) -> float:
        return 1 + columns**2 / 22 + columns**3 / 1e4

    @property
    def guide(self) -> Trace:
        return Trace(self.root.T @ self.root)


@dataclass(frozen=True, eq=False)
class VarianceAndBias(Objective):
    """J / n = tr W M⁻¹ + ratio² · B** (Nagtegaal 1987, 2.5.7).

    B** = tr(M⁻¹ M₂ M⁻¹ W) + tr(M⁻¹ `outside`) + `constant`. M₂ sums f f' over all pairs of runs at the
    same point, as such runs share their bias. `outside` corrects Nagtegaal's -2p/r for information
    that comes from no candidate. Earlier runs are in the prior, so their rows and ids are kept here.
    """

    weights: Floats
    outside: Floats
    constant: float
    ratio: float
    earlier_rows: Floats
    earlier_ids: Ints

    def parts(self, design: Information) -> tuple[float, float]:
        return self.parts_at(design.inverse, paired_information(*self._all_runs(design)))

    def parts_at(self, inverse: Floats, paired: Floats) -> tuple[float, float]:
        """V / n and B** for M⁻¹ and M₂."""
        bias = np.vdot(self.weights, inverse @ paired @ inverse) + np.vdot(self.outside, inverse)
        return float(np.vdot(self.weights, inverse)), max(float(bias) + self.constant, 0.0)

    def _loss(self, design: Information) -> float:
        variance, bias = self.parts(design)
        return float(np.log(variance + self.ratio**2 * bias))

    def _losses(self, changes: Changes) -> Floats:
        rows, ids = self._all_runs(changes.design)
        count, columns = len(changes.rows), rows.shape[-1]
        signed = (changes.rows * changes.signs[:, None, None]).reshape(count, len(changes.signs), -1)
        # With s the sum of a point's rows and c its change, s s' becomes (s + c)(s + c)'.
        partners = times((changes.ids[:, :, None] == ids).astype(float), rows.reshape(len(rows), -1))
        partners += (changes.ids[:, :, None] == changes.ids[:, None, :]) @ signed / 2
        half = signed.reshape(count, -1, columns).mT @ partners.reshape(count, -1, columns)
        inverses = changes.inverses
        weighted = times(inverses, self.weights)
        bias = np.einsum("kpq,kpq->k", weighted @ inverses, paired_information(rows, ids) + 2 * half)
        bias += inverses.reshape(count, -1) @ self.outside.ravel()
        return np.asarray(np.log(np.einsum("kpp->k", weighted) + self.ratio**2 * (bias + self.constant)))

    def _all_runs(self, design: Information) -> tuple[Floats, Ints]:
        return np.concatenate([self.earlier_rows, design.rows]), np.append(self.earlier_ids, design.ids)

    def cost(self, runs: int, columns: int) -> float:
        return 1.5 + runs / 100 + columns**2 / 200 + columns**3 / 1.5e4

    @property
    def guide(self) -> Trace:
        return Trace(self.weights)


def _weighted_mean(rows: Floats, weights: Floats) -> Floats:
    flat = (rows * np.sqrt(weights / weights.sum())[:, None, None]).reshape(-1, rows.shape[2])
    return np.asarray(flat.T @ flat)


def paired_information(rows: Floats, ids: Ints) -> Floats:
    """M₂: the sum of f f' over all pairs of runs at the same point."""
    points, owners = np.unique(ids, return_inverse=True)
    sums = np.zeros((len(points), *rows.shape[1:]))
    np.add.at(sums, owners, rows)
    flat = sums.reshape(-1, rows.shape[-1])
    return flat.T @ flat
