"""Which of a model's parameters a set of points cannot estimate."""

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.model.observations import RunModel

_TOLERANCE = 1e-10


def dependent_columns(matrix: Floats) -> Ints:
    """The columns that are combinations of earlier ones."""
    lengths = np.linalg.norm(matrix, axis=0)
    triangle = np.asarray(np.linalg.qr(matrix / np.where(lengths > 0, lengths, 1.0), mode="r"))
    if len(triangle) == matrix.shape[1] and (np.abs(triangle.diagonal()) > _TOLERANCE).all():
        return np.empty(0, np.intp)
    # After a dependent column the diagonal says no more, so go on by Gram-Schmidt.
    basis, rank, dependent = np.empty((len(triangle), len(triangle))), 0, []
    for index, column in enumerate(triangle.T):
        for _ in range(2):
            column = column - (basis[:rank] @ column) @ basis[:rank]
        if (length := np.linalg.norm(column)) > _TOLERANCE:
            basis[rank], rank = column / length, rank + 1
        else:
            dependent.append(index)
    return np.array(dependent, np.intp)


def unsupported_columns(model: RunModel, points: Points, nuisance: Floats | None = None) -> Ints:
    """The parameters that runs at the points cannot estimate, beside the effects in `nuisance`.

    Points at which a term has no value are passed over.
    """
    rows = model.rows(points)
    extra = 0
    if nuisance is not None and model.is_simple:
        rows, extra = np.concatenate([nuisance[:, None], rows], axis=2), nuisance.shape[1]
    rows = rows.reshape(-1, rows.shape[2])
    dependent = dependent_columns(rows[np.isfinite(rows).all(axis=1)])
    return dependent[dependent >= extra] - extra


def column_labels(model: RunModel, columns: Ints) -> tuple[str, ...]:
    labels = {
        entry.first_column + index: label
        for entry in reversed(model.observations)
        for index, label in enumerate(entry.model.labels)
    }
    return tuple(dict.fromkeys(labels[column] for column in columns.tolist()))
