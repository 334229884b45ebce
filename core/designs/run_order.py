"""The random order in which the runs are made."""

import numpy as np

from factorwise.core.arrays import Ints
from factorwise.core.worksheet.runs import Runs


def random_run_order(runs: Runs, rng: np.random.Generator, made: int = 0) -> Ints:
    """Each run's place, from 1. Whole plots are shuffled within blocks, and runs within both.

    Blocks keep their order, as they are days or batches. The first `made` runs are done already, so
    they and their whole plots come first.
    """
    is_made = np.arange(len(runs)) < made
    keys = [np.where(is_made, np.arange(len(runs)) - made, rng.permutation(len(runs)))]
    if runs.whole_plot is not None:
        plots = np.unique(runs.whole_plot, return_inverse=True)[1]
        places = rng.permutation(plots.max(initial=0) + 1)[plots]
        keys.append(np.where(np.isin(plots, plots[is_made]), plots - len(runs), places))
    if runs.block is not None:
        keys.append(runs.block)
    return np.argsort(np.lexsort(keys)) + 1
