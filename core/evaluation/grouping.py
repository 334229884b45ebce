"""What blocks and whole plots do to a design: orthogonality, equivalent estimation and cost."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.designs.checks import blocks_are_orthogonal
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.power import TermTest, term_tests
from factorwise.core.study.study import Study

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Randomised:
    """The same runs with every factor reset for each.

    `efficiency` is the split-plot's, as a percentage of this.
    """

    efficiency: float
    tests: tuple[TermTest, ...]


def has_orthogonal_blocks(information: Information) -> bool | None:
    """None without blocks."""
    blocks = information.runs.block
    if blocks is None or not blocks.any():
        return None
    columns = information.matrix[:, : information.model.parameters]
    return blocks_are_orthogonal(columns.reshape(len(blocks), -1), blocks)


def is_equivalent_estimation(information: Information) -> bool:
    """Whether least squares gives the GLS estimates at any variance ratio: VX = XF (Juslin 2022, 3.14)."""
    if not information.groupings:
        return True
    basis = replace(information, groupings=()).basis
    summed = (each @ (each.T @ basis) for each in information.groupings)
    return all(
        np.linalg.norm(each - basis @ (basis.T @ each)) <= _TOLERANCE * np.linalg.norm(each)
        for each in summed
    )


def hard_changes(study: Study, information: Information) -> int:
    """How often the hard-to-change factors are set: once per whole plot, or else for every run."""
    plots = information.runs.whole_plot
    if plots is not None:
        return int(plots.max()) + 1
    return len(information.runs) if any(factor.hard_to_change for factor in study.factors) else 0


def fully_randomised(information: Information) -> Randomised | None:
    """Each run is then a whole plot of its own, so its variance is 1 + the variance ratio."""
    if information.runs.whole_plot is None or information.is_singular:
        return None
    total = 1 + information.variance_ratio
    reset = replace(
        information,
        runs=replace(information.runs, whole_plot=None),
        row_weights=information.row_weights / total,
        groupings=information.groupings[1:],
        variance_ratio=information.variance_ratio / total,
    )
    return Randomised(
        efficiency=100 * 10 ** ((information.log10_det - reset.log10_det) / information.parameters),
        tests=term_tests(reset),
    )
