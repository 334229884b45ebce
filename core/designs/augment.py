"""Adds runs to a worksheet. The rows that are there, and their results, stay as they are."""

import re
from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.designs.run_order import random_run_order
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, msg
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import append_runs
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import Worksheet

# The name marks a confirmation run in files too, so it is the same in every language.
_CONFIRMATION = "CONF-"


def add_runs(study: Study, worksheet: Worksheet, runs: Runs) -> Worksheet:
    """The new runs follow the old in a random order. Their blocks and whole plots are new ones.

    Runs without blocks join the last block; runs with blocks make an unblocked sheet the first block.
    """
    check_count(len(runs))
    points = np.where([factor.type == "uncontrolled" for factor in study.factors], np.nan, runs.points)
    plots = None if worksheet.whole_plot is None else _after(worksheet.whole_plot, runs.whole_plot)
    new = Runs(points, _after(worksheet.block or ("",), runs.block), plots)
    order = random_run_order(new, np.random.default_rng([study.design.seed, len(worksheet)]))
    return append_runs(study, worksheet, new, run_order=order)


def check_count(count: int) -> None:
    if not 1 <= count <= MAX_DESIGNED_RUNS:
        raise InputError(msg("From 1 to {limit} runs can be added at a time.", limit=MAX_DESIGNED_RUNS))


def _after(labels: tuple[str, ...], groups: Ints | None) -> Ints | None:
    return None if groups is None else len(set(labels)) + np.unique(groups, return_inverse=True)[1]


def add_confirmation_runs(study: Study, worksheet: Worksheet, point: Floats, count: int) -> Worksheet:
    """Runs at one point, to be compared with the prediction there.

    To be independent of the rest, they get a block of their own if there are blocks, and a whole plot
    each if there are whole plots.
    """
    check_count(count)
    points = np.tile(np.ravel(point), (count, 1))
    block = None if worksheet.block is None else np.zeros(count, np.intp)
    longer = add_runs(study, worksheet, Runs(points, block))
    names = (f"{_CONFIRMATION}{number}" for number in longer.exp_no[-count:])
    return replace(longer, exp_name=(*worksheet.exp_name, *names))


def confirmation_rows(worksheet: Worksheet) -> Flags:
    return np.array([bool(re.fullmatch(_CONFIRMATION + r"\d+", name)) for name in worksheet.exp_name], bool)
