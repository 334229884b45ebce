"""The scales on which a response can be fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from factorwise.core.arrays import Flags, Floats
from factorwise.core.messages import Message, msg
from factorwise.core.study.responses import Response

TRANSFORM_TITLES = {
    "none": msg("None"),
    "log": msg("Logarithm"),
    "sqrt": msg("Square root"),
    "inverse": msg("Inverse"),
    "logit": msg("Logit"),
    "power": msg("Other power"),
}


class Transform:
    """From a response's own units to the fitted scale and back. This one changes nothing."""

    is_increasing = True

    def forward(self, values: ArrayLike) -> Floats:
        """Not finite where the transform cannot take the value."""
        return np.asarray(values, float)

    def back(self, values: ArrayLike) -> Floats:
        """NaN where no value of the response corresponds."""
        return np.asarray(values, float)

    def slope(self, values: Floats) -> Floats:
        """The derivative of `forward`."""
        return np.ones_like(values)

    def spell(self, name: str) -> str:
        return name

    @property
    def needs(self) -> Message:
        return msg("values above zero")


class _Logarithm(Transform):
    @np.errstate(all="ignore")
    def forward(self, values: ArrayLike) -> Floats:
        return np.asarray(np.log10(values), float)

    @np.errstate(all="ignore")
    def back(self, values: ArrayLike) -> Floats:
        return np.asarray(np.power(10.0, values), float)

    def slope(self, values: Floats) -> Floats:
        return np.asarray(1 / (values * np.log(10)))

    def spell(self, name: str) -> str:
        return f"log10({name})"


@dataclass
class _Power(Transform):
    power: float

    def __post_init__(self) -> None:
        self.is_increasing = self.power > 0

    @np.errstate(all="ignore")
    def forward(self, values: ArrayLike) -> Floats:
        array = np.asarray(values, float)
        return np.where(array >= 0, array**self.power, np.nan)

    @np.errstate(all="ignore")
    def back(self, values: ArrayLike) -> Floats:
        array = np.asarray(values, float)
        is_reachable: Flags = (array > 0) | self.is_increasing
        return np.where(is_reachable, np.maximum(array, 0) ** (1 / self.power), np.nan)

    @np.errstate(all="ignore")
    def slope(self, values: Floats) -> Floats:
        return self.power * values ** (self.power - 1)

    def spell(self, name: str) -> str:
        return {0.5: f"sqrt({name})", -1: f"1/{name}"}.get(self.power, f"{name}^{self.power:g}")

    @property
    def needs(self) -> Message:
        return msg("values of zero or more") if self.is_increasing else super().needs


@dataclass
class _Logit(Transform):
    whole: int

    @np.errstate(all="ignore")
    def forward(self, values: ArrayLike) -> Floats:
        array = np.asarray(values, float)
        return np.asarray(np.log(array / (self.whole - array)))

    @np.errstate(all="ignore")
    def back(self, values: ArrayLike) -> Floats:
        return np.asarray(self.whole / (1 + np.exp(-np.asarray(values, float))))

    def slope(self, values: Floats) -> Floats:
        return self.whole / (values * (self.whole - values))

    def spell(self, name: str) -> str:
        return f"logit({name})"

    @property
    def needs(self) -> Message:
        return msg("values between 0 and 1, or between 0 and 100 if the unit is %")


UNCHANGED = Transform()


def transform_of(response: Response) -> Transform:
    return {
        "none": UNCHANGED,
        "log": _Logarithm(),
        "sqrt": _Power(0.5),
        "inverse": _Power(-1),
        "logit": _Logit(100 if "%" in response.unit else 1),
        "power": UNCHANGED if response.power == 1 else _Power(response.power or 1),
    }[response.transform]
