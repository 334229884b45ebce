"""Tabu search for D and the trace criteria, with one observation per run.

Each step makes the best exchange that is not tabu, even if it is a loss, and so walks out of local
optima. Small problems are bound by the interpreter, so several designs walk side by side.
"""

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.search.moves import GAIN
from factorwise.core.search.objectives import Trace
from factorwise.core.search.problem import Problem
from factorwise.core.search.pulse import Pulse
from factorwise.core.search.tables import (
    BARRED,
    AxisNeighbourhood,
    Form,
    ListNeighbourhood,
    Neighbourhood,
    Table,
)

_SIGNS = np.diag([1.0, -1.0])
_COFACTORS = np.array([[1.0, -1.0], [-1.0, 1.0]])
_LEAST_RATIO = 1e-3
_STEPS_BETWEEN_PULSES = 16
_STEPS_BETWEEN_REFRESHES = 400
# The tables are also recomputed once the variances have shrunk so far that old errors would show.
_MOST_SHRINKAGE = 30.0
_SINGLE_PRECISION_FROM = 1_000
# OpenBLAS's single-precision products can raise the invalid flag on finite numbers.
_NO_FALSE_ALARMS = np.errstate(invalid="ignore")


def uses_list(problem: Problem) -> bool:
    return (
        problem.space.axes == 1
        and problem.offsets is None
        and problem.quota is None
        and problem.plots is None
    )


class Walk:
    """Walks from regular `starts` (designs × runs × axes) under the objective's guide."""

    forms: list[Form]
    losses: Floats

    def __init__(self, problem: Problem, starts: Ints, rng: np.random.Generator) -> None:
        self._problem, self._rng = problem, rng
        self._guide = problem.objective.guide
        self.levels = starts.copy()
        self._rows = problem.rows(starts)[:, :, 0]
        self._each = np.arange(len(starts))
        self._step = 0
        is_large = problem.runs * len(problem.tables) >= _SINGLE_PRECISION_FROM
        precision = np.float32 if is_large else np.float64
        arguments = problem, self.levels, self._rows, precision
        self.neighbourhood: Neighbourhood = (
            ListNeighbourhood(*arguments) if uses_list(problem) else AxisNeighbourhood(*arguments, rng)
        )
        self._refresh()
        self._scores, self._scratch, self._term = np.empty((3, *self.forms[0].cross.shape), precision)
        self.best_levels, self.best_losses = starts.copy(), self.losses.copy()

    def aim(self, guide: Trace) -> None:
        """Walk on under other weights, which may be one matrix per design."""
        self._guide = guide
        self._refresh()

    def run(self, steps: int, pulse: Pulse) -> None:
        for luck in self._rng.random((steps, 2, len(self.levels))):
            if self._step % _STEPS_BETWEEN_PULSES == 0:
                if pulse(float(self.best_losses.min())):
                    return
                is_stale = (self.forms[0].matrix.trace(0, 1, 2) * _MOST_SHRINKAGE < self._largest).any()
                if is_stale or self._step - self._refreshed_at >= _STEPS_BETWEEN_REFRESHES:
                    self._refresh()
            self.step(luck)

    @_NO_FALSE_ALARMS
    def step(self, luck: Floats) -> None:
        scores = self.scores()
        self.neighbourhood.bar(scores, self._step)
        flat = scores.reshape(len(scores), -1)
        choices = flat.argmax(axis=1)
        runs, levels = self.neighbourhood.decode(choices)
        self.neighbourhood.remember(choices, self._step, luck)
        self._exchange(runs, levels, (flat[self._each, choices] > BARRED) & self._is_free(levels))
        self._step += 1
        is_better = self.losses < self.best_losses - GAIN
        if is_better.any():
            self.best_levels[is_better] = self.levels[is_better]
            self.best_losses[is_better] = self.losses[is_better]

    def scores(self) -> Table:
        """Per exchange, the ratio of the determinants or the fall of the trace (Fedorov 1972)."""
        d = self.forms[0]
        out, into = 1 - d.own, 1 + d.variance
        ratios: Table = np.square(d.cross, out=self._scores)
        ratios += self.neighbourhood.outer(out, into, self._scratch)
        if len(self.forms) == 1:
            return ratios
        weighted = self.forms[1]
        falls: Table = np.multiply(d.cross, weighted.cross, out=self._scratch)
        falls += falls
        falls += self.neighbourhood.outer(out, weighted.variance, self._term)
        falls -= self.neighbourhood.outer(weighted.own, into, self._term)
        is_singular = ratios < _LEAST_RATIO
        np.putmask(ratios, is_singular, 1)
        falls /= ratios
        np.putmask(falls, is_singular, BARRED)
        return falls

    def _is_free(self, levels: Ints) -> Flags | bool:
        problem = self._problem
        if problem.taken_ids is None:
            return True
        ids = problem.space.ids_of(levels)[:, None]
        is_taken = (ids == problem.space.ids_of(self.levels)).any(axis=1) | (ids == problem.taken_ids).any(
            axis=1
        )
        return np.asarray(~is_taken)

    def _exchange(self, runs: Ints, levels: Ints, is_allowed: Flags) -> None:
        """Rank-two update of each design. One whose move is not allowed, or nearly singular, stays."""
        pair = np.empty((len(runs), 2, self._rows.shape[2]))
        pair[:, 0], pair[:, 1] = self._problem.rows(levels, runs)[:, 0], self._rows[self._each, runs]
        pulled = pair @ self.forms[0].matrix
        core = pulled @ pair.mT + _SIGNS
        # The least asymmetry would grow from update to update.
        core[:, 1, 0] = core[:, 0, 1]
        ratios = core[:, 0, 1] * core[:, 1, 0] - core[:, 0, 0] * core[:, 1, 1]
        stays = ~is_allowed | (ratios < _LEAST_RATIO)
        if stays.any():
            levels[stays], ratios[stays] = self.levels[self._each, runs][stays], 1
            pair[stays, 0], pulled[stays, 0], core[stays] = pair[stays, 1], pulled[stays, 1], 0
        kernel = core[:, ::-1, ::-1] * _COFACTORS / ratios[:, None, None]
        self.levels[self._each, runs], self._rows[self._each, runs] = levels, pair[:, 0]
        vectors, kernels = pulled, [kernel]
        if isinstance(self._guide, Trace):
            # M⁻¹WM⁻¹ changes by rank four.
            weighted = pair @ self.forms[1].matrix
            inner = weighted @ pair.mT
            product = kernel @ (inner + inner.mT) / 2
            wide = np.zeros((len(runs), 4, 4))
            wide[:, :2, :2], wide[:, :2, 2:], wide[:, 2:, :2] = product @ kernel, kernel, kernel
            vectors, kernels = np.concatenate([pulled, weighted], axis=1), [kernel, wide]
            self.losses = np.log(np.abs(np.exp(self.losses) + product.trace(0, 1, 2)))
        else:
            self.losses = self.losses - np.log(ratios) / self._guide.parameters
        self.neighbourhood.follow(self.forms, runs, vectors, kernels)
        for form, kernel in zip(self.forms, kernels, strict=True):
            own = vectors[:, : kernel.shape[1]]
            form.matrix += own.mT @ (kernel @ own)

    @_NO_FALSE_ALARMS
    def _refresh(self) -> None:
        matrices = self._problem.prior + self._rows.mT @ self._rows
        inverses = np.linalg.inv(matrices)
        inverses = (inverses + inverses.mT) / 2
        self.forms = [self.neighbourhood.form(inverses)]
        if isinstance(self._guide, Trace):
            weighted = inverses @ self._guide.weights
            self.forms.append(self.neighbourhood.form(weighted @ inverses))
            self.losses = np.log(np.abs(weighted.trace(0, 1, 2)))
        else:
            self.losses = self._guide.of_log_det(np.linalg.slogdet(matrices)[1])
        self._refreshed_at, self._largest = self._step, inverses.trace(0, 1, 2)
