"""Names for the array types that cross the engine's layers."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

# Settings: a row per run and a column per factor of the study, in real units. A qualitative
# factor holds the index of its level. NaN is a setting that is not known.
Points: TypeAlias = Floats
