"""Where the labels of a map's lines go."""

import numpy as np

from factorwise.app.plots.canvas import Canvas
from factorwise.app.plots.ternary import from_triangle
from factorwise.core.arrays import Floats
from factorwise.core.prediction.planes import Plane

# Labels keep this far apart, in shares of the map's sides.
_ROOM, _SMALL_ROOM = (0.11, 0.07), (0.33, 0.28)


def label_lines(
    canvas: Canvas, plane: Plane, lines: list[tuple[Floats, str]], dots: Floats, *, is_small: bool
) -> None:
    """On the allowed stretch of each line, as far as can be from the frame, dots and earlier labels."""
    spots = np.vstack([line for line, _ in lines])
    sides = np.ones(2) if plane.is_triangle else plane.high - plane.low
    # A triangle takes only about half of a plot's width, and often not all of its height.
    needed = np.array(_SMALL_ROOM if is_small else _ROOM) * ((1.8, 1.4) if plane.is_triangle else 1)
    places = from_triangle(spots) if plane.is_triangle else spots
    shares = places if plane.is_triangle else (spots - plane.low) / sides
    inset = np.minimum(shares, 1 - shares).min(axis=1)

    def room(others: Floats) -> Floats:
        across, up = (abs(spots[:, [at]] - others[:, at]) / (sides[at] * needed[at]) for at in (0, 1))
        return np.asarray(np.maximum(across, up).min(axis=1, initial=3))

    is_open = (inset > (_SMALL_ROOM if is_small else _ROOM)[1] / 2) & (plane.clearance_at(places) > 0.02)
    appeal = 10 * np.minimum(inset, 0.2) + 10 * np.minimum(room(dots[np.isfinite(dots[:, 0])]), 0.7)
    free = room(np.array([(note.x, note.y) for note in canvas.annotations]).reshape(-1, 2))
    owners = np.repeat(np.arange(len(lines)), [len(line) for line, _ in lines])
    for owner, (line, text) in enumerate(lines):
        is_possible = is_open & (free > 1) & (owners == owner)
        if is_possible.any() and np.ptp(line / sides, axis=0).max() > 0.08:
            spot = spots[np.where(is_possible, free + appeal, 0).argmax()]
            canvas.text(spot[0], spot[1], text, boxed=True)
            free = np.minimum(free, room(spot[None]))
