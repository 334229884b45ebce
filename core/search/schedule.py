"""Runs a numbered series of attempts at a design, on all cores, and keeps the best.

An attempt depends on its number alone, and the result is the best of the attempts up to the last or
up to the first that is proven optimal. So neither the cores nor their speed can change it, and a
longer series cannot make it worse.
"""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from factorwise.core.progress import Monitor, Progress
from factorwise.core.search.moves import GAIN
from factorwise.core.search.pulse import Attempts, Found
from factorwise.core.search.starts import NoStartError
from factorwise.core.search.workers import Workers, usable_cores
from factorwise.core.study.design_settings import Effort

_MULTIPLES = {"quick": 0.25, "normal": 1.0, "thorough": 8.0}
# Starting a process takes about a third of this.
_SECONDS_WORTH_WORKERS = 0.45
# If this many attempts find no regular design, more time will not.
_PATIENCE = 8
_SECONDS_BETWEEN_REPORTS = 0.03
_SECONDS_FOR_LAST_RESULTS = 0.25


def effort_multiple(effort: Effort | float) -> float:
    """How many times the normal work an effort stands for."""
    return _MULTIPLES[effort] if isinstance(effort, str) else effort


@dataclass(frozen=True)
class Budget:
    """At most `attempts` attempts, and no longer than until `deadline` on the monotonic clock."""

    attempts: float
    deadline: float = math.inf
    cores: int = field(default_factory=usable_cores)


@dataclass(frozen=True, eq=False)
class Outcome:
    """`is_cut_short` if the clock or the user ended it."""

    found: Found
    is_cut_short: bool


def best_of(
    attempts: Attempts,
    budget: Budget,
    monitor: Monitor,
    quality: Callable[[float], float],
    is_optimal: Callable[[Found], bool],
) -> Outcome:
    """`quality` turns a loss into the figure that is reported."""
    series = _Series(attempts, budget, monitor, quality, is_optimal)
    seconds = min(budget.deadline - time.monotonic(), series.planned_seconds)
    helpers = int(min(budget.cores, budget.attempts)) - 1 if seconds >= _SECONDS_WORTH_WORKERS else 0
    with Workers(attempts, helpers, series) as workers:
        while not series.is_over():
            if (index := series.take()) is not None:
                series.hand_in(index, attempts.run(index, partial(series.pulse, index)))
            else:
                series.wait()
        if series.is_cut_short:
            workers.collect(_SECONDS_FOR_LAST_RESULTS)
    return series.outcome()


class _Series:
    """The state of the series. The workers' threads call `take`, `hand_in` and `give_back`."""

    def __init__(
        self,
        attempts: Attempts,
        budget: Budget,
        monitor: Monitor,
        quality: Callable[[float], float],
        is_optimal: Callable[[Found], bool],
    ) -> None:
        self._attempts, self._budget, self._monitor = attempts, budget, monitor
        self._quality, self._is_optimal = quality, is_optimal
        self._changed = threading.Condition()
        self._next, self._judged, self._end = 0, 0, budget.attempts
        self._returned: list[int] = []
        self._waiting: dict[int, Found | None] = {}
        self._best: Found | None = None
        self._is_proven = False
        self._least, self._done_seconds = math.inf, 0.0
        self._began = self._reported = self._last_result = time.monotonic()
        self.is_cut_short = False
        self.planned_seconds = attempts.seconds_before(budget.attempts)

    def take(self) -> int | None:
        with self._changed:
            if self._returned:
                return self._returned.pop()
            if self._next >= self._end or self.is_cut_short:
                return None
            self._next += 1
            return self._next - 1

    def give_back(self, index: int) -> None:
        with self._changed:
            self._returned.append(index)
            self._changed.notify()

    def hand_in(self, index: int, found: Found | None) -> None:
        with self._changed:
            self._done_seconds += self._attempts.seconds_before(index + 1) - self._attempts.seconds_before(
                index
            )
            self._last_result = time.monotonic()
            self._waiting[index] = found
            self._least = min(self._least, found.loss if found else math.inf)
            while self._judged < self._end and self._judged in self._waiting:
                self._judge(self._waiting.pop(self._judged))
                self._judged += 1
            self._changed.notify()

    def _judge(self, found: Found | None) -> None:
        if found is None and self._best is None and self._judged + 1 >= _PATIENCE:
            self._end = min(self._end, self._judged + 1)
        if found is not None and (self._best is None or found.loss < self._best.loss - GAIN):
            self._best = found
            if not self._is_proven and self._is_optimal(found):
                self._end, self._is_proven = self._judged + 1, True

    def is_over(self) -> bool:
        # Even a search that is stopped at once must have tried for a design.
        return self._judged >= self._end or (self._next > 0 and self._must_stop())

    def wait(self) -> None:
        with self._changed:
            self._changed.wait(0.005)

    def pulse(self, index: int, loss: float) -> bool:
        self._least = min(self._least, loss)
        return index >= self._end or self._must_stop()

    def _must_stop(self) -> bool:
        now = time.monotonic()
        if now - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            self._report(now)
        if not self.is_cut_short and (now >= self._budget.deadline or self._monitor.should_stop()):
            self.is_cut_short = True
        return self.is_cut_short

    def _report(self, now: float) -> None:
        running = min(now - self._last_result, self._attempts.seconds_before(1))
        by_work = (self._done_seconds + running) / self.planned_seconds
        by_time = (now - self._began) / max(self._budget.deadline - self._began, 1e-9)
        best = self._quality(self._least) if math.isfinite(self._least) else None
        self._monitor.report(Progress(min(max(by_work, by_time), 1.0), best=best))

    def outcome(self) -> Outcome:
        with self._changed:
            for index in () if self._is_proven else sorted(self._waiting):
                self._judge(self._waiting[index])
        if self._best is None:
            raise NoStartError
        self._monitor.report(Progress(1.0, best=self._quality(self._best.loss)))
        return Outcome(self._best, self.is_cut_short)
