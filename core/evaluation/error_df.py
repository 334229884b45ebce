"""The degrees of freedom of the error that each coefficient is tested against."""

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.parameters import PlacedTerm, response_values


def error_degrees(information: Information, placed: tuple[PlacedTerm, ...]) -> Floats:
    return _satterthwaite(information) if information.groupings else _residual_df(information, placed)


def _residual_df(information: Information, placed: tuple[PlacedTerm, ...]) -> Floats:
    """Per column. Responses with parameters of their own are fitted, and tested, each by itself."""
    model = information.model
    leverage = (information.basis**2).sum(axis=1).reshape(-1, len(model.observations))
    starts = np.array([entry.first_column for entry in model.observations])
    left = {
        value.first_column: round((1 - leverage[:, starts == value.first_column]).sum())
        for value in response_values(model)
    }
    return np.array([left[each.owner.first_column] for each in placed for _ in each.column_labels], float)


def _satterthwaite(information: Information) -> Floats:
    """Per column, 2 v² / var(v), with the expected REML information of the variance components.

    For one coefficient this equals the Kenward-Roger value that the fit will use, and in a balanced
    split-plot the degrees of freedom of the term's stratum. Zero means that v cannot be estimated.
    """
    basis = information.basis
    groupings = [information.whiten(each) for each in information.groupings]
    groupings = [each / np.linalg.norm(each) for each in groupings]
    residuals = [each - basis @ (basis.T @ each) for each in groupings]
    with_total = [(each**2).sum() for each in residuals]
    between = [[((first.T @ second) ** 2).sum() for second in residuals] for first in residuals]
    twice_fisher = np.empty((len(groupings) + 1, len(groupings) + 1))
    twice_fisher[0] = twice_fisher[:, 0] = [len(basis) - information.rank, *with_total]
    twice_fisher[1:, 1:] = between
    variances = np.maximum(information.covariance.diagonal(), np.finfo(float).tiny)
    slopes = [((information.root @ (basis.T @ each)) ** 2).sum(axis=1) / variances for each in groupings]
    gradient = np.array([np.ones(len(variances)), *slopes])
    sizes = np.sqrt(twice_fisher.diagonal())
    scale = 1 / np.where(sizes > 1e-12, sizes, 1.0)[:, None]
    twice_fisher, gradient = scale * twice_fisher * scale.T, scale * gradient
    solved = np.linalg.pinv(twice_fisher, 1e-10, hermitian=True) @ gradient
    is_testable = np.abs(twice_fisher @ solved - gradient).max(axis=0) < 1e-7 * np.abs(gradient).max(axis=0)
    is_testable &= len(basis) > information.rank
    return np.asarray(is_testable / np.where(is_testable, (gradient * solved).sum(axis=0), 1.0)).round(8)
