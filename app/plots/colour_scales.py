"""Colours that stand for numbers."""

from dataclasses import dataclass

import numpy as np

# Both keep their order for colour-blind readers: five stops of viridis, and blue to vermilion.
_SEQUENTIAL = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37))
_DIVERGING = ((0, 90, 150), (120, 180, 220), (247, 247, 247), (240, 170, 110), (190, 70, 0))


@dataclass(frozen=True)
class ColourScale:
    """One that `is_diverging` is white in the middle.

    With `bands`, the key shows that many flat steps, each coloured as its middle.
    """

    low: float
    high: float
    title: str = ""
    is_diverging: bool = False
    bands: int = 0

    def __call__(self, value: float) -> str:
        """The colour of a value, as `#rrggbb`."""
        stops = _DIVERGING if self.is_diverging else _SEQUENTIAL
        share = (value - self.low) / (self.high - self.low) if self.high > self.low else 0.5
        places = np.linspace(0, 1, len(stops))
        red, green, blue = (round(np.interp(share, places, channel)) for channel in zip(*stops, strict=True))
        return f"#{red:02x}{green:02x}{blue:02x}"
