"""Centre points and replicates, each in its proper block and whole plot."""

import numpy as np

from factorwise.core.arrays import Ints, Points
from factorwise.core.designs.groups import hard_columns
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs


def emptiest_first(groups: Ints, count: int) -> Ints:
    """The groups for `count` more runs: each group in turn, beginning with the smallest."""
    numbers, sizes = np.unique(groups, return_counts=True)
    return np.resize(numbers[np.argsort(sizes, kind="stable")], count)


def with_centres(study: Study, runs: Runs, centres: Points) -> Runs:
    """Centre points go round the blocks, and round the whole plots that have their hard settings.

    Where there is no such whole plot they form a new one: moving them into another would either
    change a hard factor within it or take them away from the centre. Groups whose runs were all made
    earlier are over, and get none.
    """
    points, made = np.vstack([runs.points, centres]), len(study.design.inclusions)
    block = runs.block
    if block is not None:
        open_blocks = (
            block[np.isin(block, block[made:])] if made < len(runs) else block.max(keepdims=True) + 1
        )
        block = np.append(block, emptiest_first(open_blocks, len(centres)))
    if runs.whole_plot is None:
        return Runs(points, block)
    hard = points[:, hard_columns(study)]
    plots = np.append(runs.whole_plot, np.zeros(len(centres), np.intp))
    for row in range(len(runs), len(points)):
        alike = (hard[:row] == hard[row]).all(axis=1) & (block is None or block[:row] == block[row])
        hosts = np.unique(plots[made:row][alike[made:]])
        uses = np.bincount(plots[len(runs) : row], minlength=plots.max() + 1)
        plots[row] = hosts[uses[hosts].argmin()] if len(hosts) else plots.max() + 1
    return Runs(points, block, plots)


def replicated(runs: Runs, copies: int) -> Runs:
    """Each copy has blocks and whole plots of its own."""

    def renumbered(groups: Ints | None) -> Ints | None:
        return None if groups is None else (groups + (groups.max() + 1) * np.arange(copies)[:, None]).ravel()

    return Runs(np.tile(runs.points, (copies, 1)), renumbered(runs.block), renumbered(runs.whole_plot))
