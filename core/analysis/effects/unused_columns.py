"""The columns of an orthogonal array, such as a Plackett-Burman design, that no factor was given."""

import numpy as np
from scipy.linalg import null_space, qr

from factorwise.core.arrays import Floats

# Columns of signs are sought among 2^(d - 1) candidates when d are lacking.
_MOST_SOUGHT = 16


def are_orthogonal(columns: Floats) -> bool:
    """Whether columns of signs are balanced and at right angles to each other."""
    products = columns.T @ columns - len(columns) * np.eye(columns.shape[1])
    return bool(np.abs(products).max() < 1e-6 and np.abs(columns.sum(axis=0)).max() < 1e-6)


def unused_columns(used: Floats) -> Floats:
    """Contrasts that complete orthogonal columns, each with a mean square of 1.

    They are columns of signs as far as such can be found, so that the design's own come back.
    """
    taken = np.column_stack([np.ones(len(used)), used])
    found: list[Floats] = []
    candidates = _sign_columns(null_space(taken.T))
    while candidates.size:
        partners = np.abs(candidates @ candidates[:200].T) < 0.5
        found.append(candidates[partners.sum(axis=0).argmax()])
        candidates = candidates[np.abs(candidates @ found[-1]) < 0.5]
    taken = np.column_stack([taken, *found])
    rest = qr(taken)[0][:, taken.shape[1] :] * np.sqrt(len(used))
    return np.column_stack([*found, rest])


def _sign_columns(space: Floats) -> Floats:
    """A row for each vector of signs in a space, up to its own sign. The pivots fix a vector."""
    size = space.shape[1]
    if not 0 < size <= _MOST_SOUGHT:
        return np.empty((0, len(space)))
    pivots = qr(space.T, pivoting=True)[2][:size]
    choices = 1.0 - 2 * (np.arange(2 ** (size - 1))[:, np.newaxis] >> np.arange(size) & 1)
    vectors = choices @ np.linalg.solve(space[pivots].T, space.T)
    signs = vectors[(np.abs(np.abs(vectors) - 1) < 1e-6).all(axis=1)].round()
    return np.asarray(np.unique(signs * signs[:, :1], axis=0))
