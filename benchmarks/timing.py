"""What the benchmark scripts share."""

import statistics
import time
from collections.abc import Callable


def median_seconds(call: Callable[[], object], repeats: int = 5) -> float:
    durations = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        durations.append(time.perf_counter() - began)
    return statistics.median(durations)


def report(what: str, measured: float, target: float, unit: str = "s") -> bool:
    """Print one figure beside its upper limit, and say whether it keeps it."""
    met = measured <= target
    print(f"{what:64} {measured:9.3g} {unit:3} target {target:g} {unit:3} {'met' if met else 'MISSED'}")
    return met
