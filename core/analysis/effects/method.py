"""What the tests for active effects have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.messages import Message

# A row per experiment, holding its absolute effects from the largest down. Simulations use single precision.
Sizes: TypeAlias = NDArray[np.floating]


@dataclass(frozen=True)
class Level:
    """The chance of a false alarm that a test may take, and the seed of its simulations."""

    alpha: float = 0.05
    error_rate: Literal["experiment-wise", "individual"] = "experiment-wise"
    seed: int = 1

    @property
    def is_individual(self) -> bool:
        return self.error_rate == "individual"

    def alpha_of_each(self, count: int) -> float:
        """The level for each of so many tests, by Šidák's rule if the rate is experiment-wise."""
        return self.alpha if self.is_individual else float(1 - (1 - self.alpha) ** (1 / count))


@dataclass(frozen=True, eq=False)
class Sample:
    """Effects with a common standard error.

    `columns` has their contrasts, a row per run, if these are orthogonal and use up the runs.
    """

    effects: Floats
    columns: Floats | None = None

    def __len__(self) -> int:
        return len(self.effects)

    @cached_property
    def order(self) -> Ints:
        """The effects' indices from the largest down. Rounding error does not decide ties."""
        sizes = np.abs(self.effects)
        return np.argsort(-np.round(sizes / (sizes.max() or 1.0), 9), kind="stable")

    @cached_property
    def sizes(self) -> Floats:
        return np.sort(np.abs(self.effects))[np.newaxis, ::-1]

    def beyond(self, limit: float) -> Flags:
        return np.abs(self.effects) > limit

    def largest(self, count: int) -> Flags:
        """So many effects from the top, and any that tie with the last of them."""
        return self.beyond(self.sizes[0, count - 1] * (1 - 1e-9) if count else np.inf)

    def in_own_order(self, ranked: Sizes) -> Floats:
        """Figures that follow `sizes`, rearranged to follow `effects`."""
        return np.asarray(ranked, float)[np.argsort(self.order)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """A flag per effect. A method adds its own figures; an array among them has an entry per effect."""

    active: Flags
    possible: Flags | None = None


@dataclass(frozen=True, eq=False)
class Trials:
    """Simulated experiments: signed effects from the largest down, and the column that each belongs to."""

    effects: Sizes
    order: Ints
    columns: Floats
    rng: np.random.Generator

    @property
    def sizes(self) -> Sizes:
        return np.abs(self.effects)


@dataclass(frozen=True)
class Method:
    """`judge` tests one experiment as its authors do.

    `detect` tests many, calibrated to the level, and flags the effects of `Trials` in their order.
    """

    title: Message
    judge: Callable[[Sample, Level], Verdict]
    detect: Callable[[Trials, Level], Flags]
