"""J's bias ratio: the one at which a design is as efficient without bias as with nothing but bias."""

from dataclasses import dataclass, replace

from factorwise.core.designs.optimal_details import BiasBalance
from factorwise.core.progress import Monitor, Progress
from factorwise.core.search.approximate import approximate, approximate_parts
from factorwise.core.search.listing import listing_for
from factorwise.core.search.session import Session

# Nagtegaal (1987, 2.2.4) takes this ratio for infinity, and stops when the efficiencies differ by 1%.
_INFINITE = 10.0
_CLOSE = 1.0
_HALVINGS = 8
_EFFORT = 0.25

# A design's mean variance and its bias B**.
Parts = tuple[float, float]


@dataclass(frozen=True)
class _Hushed(Monitor):
    """Passes on the wish to stop, but not the quality of designs for other ratios."""

    whole: Monitor

    def should_stop(self) -> bool:
        return self.whole.should_stop()


class BiasEnds:
    """The searches here have a fixed effort, so that more effort is spent on the same ratio."""

    def __init__(self, session: Session, monitor: Monitor, deadline: float) -> None:
        self.session, self.monitor, self.deadline = session, monitor, deadline
        self.is_cut_short = False
        self.least = self._best_at(0.0)[0], max(self._best_at(_INFINITE)[1], 0.0)

    def ratio(self) -> float:
        """By bisection. Exact designs change in jumps, so the best ratio met is taken, not the last."""
        low, high, tried = 0.0, _INFINITE, []
        for halving in range(_HALVINGS):
            middle = (low + high) / 2
            here = self.balance(middle, self._best_at(middle))
            tried.append((round(min(here.variance_efficiency, here.bias_efficiency), 6), middle))
            difference = here.variance_efficiency - here.bias_efficiency
            self.monitor.report(Progress((halving + 1) / _HALVINGS))
            if abs(difference) <= _CLOSE or self.is_cut_short:
                break
            low, high = (middle, high) if difference > 0 else (low, middle)
        return max(tried, key=lambda entry: entry[0])[1]

    def balance(self, ratio: float, parts: Parts) -> BiasBalance:
        """Nagtegaal's 2.2.4.1."""
        efficiencies = (
            100.0 if own <= least + 1e-7 else 100 * least / own
            for least, own in zip(self.least, parts, strict=True)
        )
        return BiasBalance(ratio, *efficiencies)

    def _best_at(self, ratio: float) -> Parts:
        session, monitor = replace(self.session, bias_ratio=ratio), _Hushed(self.monitor)
        if session.formulation.study.design.algorithm == "approximate":
            listing = listing_for(session.with_ratio(session.formulation.listed))
            amounts = approximate(listing, monitor).amounts
            self.is_cut_short = monitor.should_stop()
            return approximate_parts(listing, amounts)
        outcome = session.survey(_EFFORT, monitor, self.deadline)
        self.is_cut_short |= outcome.is_cut_short
        return session.variance_and_bias(outcome.found)
