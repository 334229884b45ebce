"""Adds runs to a worksheet. The rows that are there, and their results, stay as they are."""

import re
from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints
from factorwise.core.designs.run_order import random_run_order
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, msg
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import Worksheet

# The name marks a confirmation run in files too, so it is the same in every language.
_CONFIRMATION = "CONF-"


def add_runs(study: Study, worksheet: Worksheet, runs: Runs, *, prefix: str = "N") -> Worksheet:
    """The new runs follow the old in a random order. Their blocks and whole plots are new ones.

    Runs without blocks join the last block; runs with blocks make an unblocked sheet the first block.
    """
    old, count = len(worksheet), len(runs)
    check_count(count)
    numbers = int(worksheet.exp_no.max(initial=0)) + np.arange(1, count + 1)
    order = random_run_order(runs, np.random.default_rng([study.design.seed, old]))
    blank = ("",) * count
    block = worksheet.block
    if runs.block is not None:
        block = _with_new_groups(block or ("1",) * old, runs.block)
    elif block:
        block += (block[int(worksheet.run_order.argmax())],) * count
    whole_plot = worksheet.whole_plot
    if whole_plot is not None:
        whole_plot = _with_new_groups(
            whole_plot, np.arange(count) if runs.whole_plot is None else runs.whole_plot
        )
    return replace(
        worksheet,
        exp_no=np.concatenate([worksheet.exp_no, numbers]),
        exp_name=(*worksheet.exp_name, *(f"{prefix}{number}" for number in numbers)),
        run_order=np.concatenate([worksheet.run_order, worksheet.run_order.max(initial=0) + order]),
        included=np.concatenate([worksheet.included, np.ones(count, bool)]),
        settings=np.vstack([worksheet.settings, runs.points]),
        results={
            name: np.append(values, np.full(count, np.nan)) for name, values in worksheet.results.items()
        },
        notes=worksheet.notes + blank,
        block=block,
        whole_plot=whole_plot,
        planned=None if worksheet.planned is None else np.vstack([worksheet.planned, runs.points]),
        extras={name: cells + blank for name, cells in worksheet.extras.items()},
    )


def check_count(count: int) -> None:
    if not 1 <= count <= MAX_DESIGNED_RUNS:
        raise InputError(msg("From 1 to {limit} runs can be added at a time.", limit=MAX_DESIGNED_RUNS))


def _with_new_groups(labels: tuple[str, ...], groups: Ints) -> tuple[str, ...]:
    last = max([len(set(labels)), *(int(label) for label in labels if label.isdecimal() and len(label) < 10)])
    return (*labels, *(str(last + 1 + group) for group in np.unique(groups, return_inverse=True)[1]))


def add_confirmation_runs(study: Study, worksheet: Worksheet, point: Floats, count: int) -> Worksheet:
    """Runs at one point, to be compared with the prediction there.

    To be independent of the rest, they get a block of their own if there are blocks, and a whole plot
    each if there are whole plots.
    """
    check_count(count)
    is_measured = [factor.type == "uncontrolled" for factor in study.factors]
    points = np.tile(np.where(is_measured, np.nan, np.ravel(point)), (count, 1))
    block = None if worksheet.block is None else np.zeros(count, np.intp)
    return add_runs(study, worksheet, Runs(points, block), prefix=_CONFIRMATION)


def confirmation_rows(worksheet: Worksheet) -> Flags:
    return np.array([bool(re.fullmatch(_CONFIRMATION + r"\d+", name)) for name in worksheet.exp_name], bool)
