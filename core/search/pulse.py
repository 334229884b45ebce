"""What passes between one attempt at a design and whatever runs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from factorwise.core.arrays import Points

# Called often with the best loss so far (infinity if there is none); True asks for the result at once.
Pulse: TypeAlias = Callable[[float], bool]


@dataclass(frozen=True, eq=False)
class Found:
    """The runs that an attempt chose, without the earlier ones."""

    loss: float
    points: Points


class Attempts(Protocol):
    """An endless series of attempts. It is pickled for the worker processes."""

    def run(self, index: int, pulse: Pulse) -> Found | None:
        """None if no design was found that can estimate the model."""

    def seconds_before(self, index: float) -> float:
        """The work of all attempts before this one, reckoned from the problem's size and never measured."""
