"""Error rates and power of the tests, by simulation (Kompothekras 2013, 3.1 to 3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.effects.method import Level, Trials
from factorwise.core.analysis.effects.methods import METHODS
from factorwise.core.arrays import Floats
from factorwise.core.designs.matrices import hadamard
from factorwise.core.messages import InputError, msg
from factorwise.core.progress import SILENT, Monitor, Progress

RUN_COUNTS = (8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 64, 128)
USUAL_SIMULATIONS = 2_000
LEAST_SIMULATIONS, MOST_SIMULATIONS = 10, 1_000_000
LARGEST_COEFFICIENT = 1_000
# The true coefficients are multiplied by these for the power curves.
CURVE_MULTIPLES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
_BATCH_NUMBERS = 60_000


@dataclass(frozen=True)
class Performance:
    """`eer` and `ier` are the error rates without any real effect; `powers` has an entry per multiple."""

    eer: float
    ier: float
    powers: tuple[float, ...]


@dataclass(frozen=True)
class Comparison:
    """`active` holds the true coefficients, in standard deviations of one run."""

    runs: int
    active: tuple[float, ...]
    simulations: int
    level: Level
    multiples: tuple[float, ...]
    methods: dict[str, Performance]

    def power(self, name: str) -> float:
        """The share of the true effects found, at their stated size."""
        return self.methods[name].powers[self.multiples.index(1.0)]


def compare_methods(
    runs: int,
    active: Sequence[float],
    *,
    simulations: int = USUAL_SIMULATIONS,
    level: Level,
    curves: bool = False,
    monitor: Monitor = SILENT,
) -> Comparison:
    """Every method is first calibrated to the level, and then meets the same fresh experiments."""
    _check(runs, active, simulations, level)
    columns = _contrast_columns(runs)
    multiples = CURVE_MULTIPLES if curves else (1.0,)
    coefficients = np.zeros(runs - 1)
    coefficients[: len(active)] = active
    rng = np.random.default_rng(level.seed)
    alarms = dict.fromkeys(METHODS, 0)
    found = {name: np.zeros((1 + len(multiples), runs - 1)) for name in METHODS}
    batch = max(_BATCH_NUMBERS // runs**2, 1)
    for start in range(0, simulations, batch):
        if monitor.should_stop():
            raise InputError(msg("The comparison was stopped."))
        stage = msg("Simulating…") if start else msg("Calibrating the methods…")
        monitor.report(Progress(start / simulations, stage))
        noise = rng.standard_normal((min(batch, simulations - start), runs - 1)) / np.sqrt(runs)
        for index, multiple in enumerate((0.0, *multiples)):
            # The same permutations for every multiple, so that asking for curves changes no figure.
            shuffler = np.random.default_rng([level.seed, start])
            trials = _trials(noise + multiple * coefficients, columns, shuffler)
            for name, method in METHODS.items():
                flags = method.detect(trials, level)
                found[name][index] += np.bincount(trials.order[flags], minlength=runs - 1)
                alarms[name] += int(flags.any(axis=1).sum()) if index == 0 else 0
    methods = {
        name: Performance(
            alarms[name] / simulations,
            float(counts[0].mean() / simulations),
            tuple((counts[1:, : len(active)].mean(axis=1) / simulations).tolist()),
        )
        for name, counts in found.items()
    }
    return Comparison(runs, tuple(active), simulations, level, multiples, methods)


def _trials(effects: Floats, columns: Floats, shuffler: np.random.Generator) -> Trials:
    order = np.argsort(-np.abs(effects), axis=1)
    return Trials(np.take_along_axis(effects, order, axis=1), order, columns, shuffler)


def _contrast_columns(runs: int) -> Floats:
    """A full factorial's main effects, then its interactions; or a Plackett-Burman design's columns."""
    if runs.bit_count() > 1 and (matrix := hadamard(runs)) is not None:
        return matrix[:, 1:]
    words = np.array(sorted(range(1, runs), key=int.bit_count))
    return np.asarray((-1.0) ** np.bitwise_count(~np.arange(runs)[:, np.newaxis] & words))


def _check(runs: int, active: Sequence[float], simulations: int, level: Level) -> None:
    if runs not in RUN_COUNTS:
        raise InputError(
            msg(
                "There is no comparison for {runs} runs. Choose from: {counts}.", runs=runs, counts=RUN_COUNTS
            )
        )
    if not 0 < len(active) < runs:
        raise InputError(msg("Give from 1 to {most} coefficients of active effects.", most=runs - 1))
    if not all(0 < abs(value) <= LARGEST_COEFFICIENT for value in active):
        raise InputError(
            msg("An active coefficient must not be zero, nor larger than {most}.", most=LARGEST_COEFFICIENT)
        )
    if not LEAST_SIMULATIONS <= simulations <= MOST_SIMULATIONS:
        raise InputError(
            msg("Ask for {least} to {most} simulations.", least=LEAST_SIMULATIONS, most=MOST_SIMULATIONS)
        )
    if level.seed < 0:
        raise InputError(msg("The seed must be zero or more."))
