"""The things that an experiment varies."""

import math
from dataclasses import dataclass
from typing import Literal

from factorwise.core.messages import InputError, abridged, msg, suggestion

FactorType = Literal["quantitative", "multilevel", "qualitative", "mixture", "uncontrolled", "constant"]


@dataclass(frozen=True, kw_only=True)
class Factor:
    """One `[[factors]]` entry. `tolerance` is the standard deviation with which it can be set in use."""

    name: str
    type: FactorType = "quantitative"
    low: float | None = None
    high: float | None = None
    levels: tuple[float | str, ...] = ()
    value: float | str | None = None
    unit: str = ""
    precision: float | None = None
    hard_to_change: bool = False
    tolerance: float | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        """The names that this factor's settings index; empty for a factor set in numbers."""
        if self.type == "qualitative":
            return tuple(map(level_label, self.levels))
        return (self.value,) if self.type == "constant" and isinstance(self.value, str) else ()

    @property
    def is_designed(self) -> bool:
        """Whether a design chooses this factor's settings."""
        return self.type not in ("uncontrolled", "constant")

    @property
    def discrete_settings(self) -> tuple[float, ...]:
        """Every setting, as held in points, of a factor that has a list of them; otherwise empty."""
        if self.labels:
            return tuple(map(float, range(len(self.labels))))
        if self.type == "constant":
            return () if self.value is None else (float(self.value),)
        return tuple(sorted(map(float, self.levels)))

    @property
    def highest_power(self) -> float:
        """The highest power that this factor's distinct settings can support."""
        if self.type == "qualitative":
            return 1
        if self.discrete_settings:
            return len(self.discrete_settings) - 1
        if self.type == "quantitative" and self.precision and self.low is not None and self.high is not None:
            return math.floor(self.high / self.precision + 1e-9) - math.ceil(self.low / self.precision - 1e-9)
        return math.inf

    @property
    def title(self) -> str:
        """The name with its unit, for axes and headers."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def shown(self, setting: float) -> float | str | None:
        """A setting as the user writes it: a number, a level's name, or None where it is unknown."""
        if math.isnan(setting):
            return None
        return self.labels[int(setting)] if self.labels else float(setting)

    def level_index(self, level: float | str) -> float:
        """A level as points hold it. Levels that were listed as numbers can be given as numbers."""
        label = level_label(level)
        if label not in self.labels:
            raise self.no_such_level(label)
        return float(self.labels.index(label))

    def no_such_level(self, label: str) -> InputError:
        hint = suggestion(label, self.labels)
        return InputError(
            msg("{name} has no level '{level}'. {hint}", name=self.name, level=abridged(label), hint=hint)
        )


def level_label(level: float | str) -> str:
    """The name of a level, which may have been given as a number."""
    return level if isinstance(level, str) else f"{level:.15g}"
