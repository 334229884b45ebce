"""The runs and measurements that one response's fit rests on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.transforms import UNCHANGED, Transform, transform_of
from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import InputError, Message, msg, msgn
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.terms import Term
from factorwise.core.worksheet.worksheet import Worksheet, result_values

# Sums of squares of values beyond this, or all below its inverse, leave double precision.
_LARGEST = 1e140
_LONGEST_LIST = 12


@dataclass(frozen=True, eq=False)
class Slopes:
    """Slopes along one factor, on the fitted scale. `rows` are the worksheet's."""

    column: str
    factor: int
    rows: Ints
    points: Points
    values: Floats
    sigma: float | None


@dataclass(frozen=True, eq=False)
class Borrowed:
    """Values or slopes of another response that shares parameters. `x` explains `values` times `unit`.

    `labels` name its columns: a shared one as this response's model does.
    """

    column: str
    rows: Ints
    points: Points
    values: Floats
    sigma: float | None
    unit: float
    labels: tuple[str, ...]
    x: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Sample:
    """`measured` is in the response's own units, `values` on the fitted scale.

    `block` numbers fixed blocks; `group` numbers whole plots or random blocks. `foreign_labels` name
    the parameters that only `borrowed` measurements depend on.
    """

    rows: Ints
    exp_no: Ints
    run_order: Ints
    points: Points
    measured: Floats
    values: Floats
    transform: Transform
    sigma: float | None
    slopes: tuple[Slopes, ...]
    block: Ints | None
    block_labels: tuple[str, ...]
    group: Ints | None
    notes: tuple[Message, ...]
    borrowed: tuple[Borrowed, ...] = ()
    foreign_labels: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def further(self) -> tuple[Slopes | Borrowed, ...]:
        """The kinds of measurement that enter the fit besides the response's values."""
        return (*self.slopes, *self.borrowed)


def listed(items: Iterable[object]) -> tuple[object, ...]:
    """The start of a list, short enough for a message."""
    every = tuple(items)
    return every if len(every) <= _LONGEST_LIST else (*every[:_LONGEST_LIST], "…")


def gather_sample(study: Study, worksheet: Worksheet, response: Response, terms: Iterable[Term]) -> Sample:
    """The included runs that have a result and every setting that the terms need."""
    results = result_values(study, worksheet)
    measured = results[response.name]
    has_result = worksheet.included & np.isfinite(measured)
    usable, notes = _complete_runs(study, worksheet, terms, has_result)
    rows = np.flatnonzero(usable & has_result)
    if len(rows) < 2:
        message = msg(
            "{name} has results for fewer than two complete, included runs. Enter more in the worksheet.",
            name=response.name,
        )
        raise InputError(message)
    transform = transform_of(response)
    block, group = _groups(study, worksheet, rows, notes)
    labels = () if block is None else tuple(dict.fromkeys((worksheet.block or ())[row] for row in rows))
    if transform is not UNCHANGED and any([response.sigma, *response.derivatives.values()]):
        notes.append(msg("The stated sigmas do not hold on a transformed scale, so they are estimated."))
    return Sample(
        rows=rows,
        exp_no=worksheet.exp_no[rows],
        run_order=worksheet.run_order[rows],
        points=worksheet.settings[rows],
        measured=measured[rows],
        values=_transformed(study, response, measured[rows], worksheet.exp_no[rows]),
        transform=transform,
        sigma=response.sigma if transform is UNCHANGED else None,
        slopes=tuple(_slopes(study, worksheet, response, results, usable)),
        block=block,
        block_labels=labels,
        group=group,
        notes=tuple(notes),
    )


def _complete_runs(
    study: Study, worksheet: Worksheet, terms: Iterable[Term], has_result: Flags
) -> tuple[Flags, list[Message]]:
    """The included runs that lack no setting, and a note on each result that is lost to a gap."""
    usable, notes = worksheet.included.copy(), []
    for name, is_missing in _gaps(study, worksheet, terms):
        if (lost := has_result & usable & is_missing).any():
            note = msgn(
                "Run {runs} is left out, as it has no value of {name}.",
                "Runs {runs} are left out, as they have no value of {name}.",
                int(lost.sum()),
                runs=listed(worksheet.exp_no[lost].tolist()),
                name=name,
            )
            notes.append(note)
        usable &= ~is_missing
    return usable, notes


def _gaps(study: Study, worksheet: Worksheet, terms: Iterable[Term]) -> Iterator[tuple[str | Message, Flags]]:
    for name in dict.fromkeys(name for term in terms for name in term.factors):
        yield name, np.isnan(worksheet.settings[:, study.factor_index(name)])
    for title, labels in ((msg("Block"), worksheet.block), (msg("Whole plot"), worksheet.whole_plot)):
        if labels is not None and any(labels):
            yield title, np.array([not label for label in labels])


def _transformed(study: Study, response: Response, measured: Floats, exp_no: Ints) -> Floats:
    transform = transform_of(response)
    values = transform.forward(measured)
    place = ("responses", study.responses.index(response), "transform")
    for index in np.flatnonzero(~np.isfinite(values))[:1]:
        message = msg(
            "{transform} needs {needs}, but run {run} has {value}. "
            "Choose another transform, or exclude the run.",
            transform=transform.spell(response.name),
            needs=transform.needs,
            run=int(exp_no[index]),
            value=float(measured[index]),
        )
        raise InputError(message, place)
    largest = np.abs(values).argmax()
    if measured.any() and not (1 / _LARGEST <= abs(values[largest]) <= _LARGEST or np.ptp(measured) == 0):
        message = msg(
            "{name} in run {run} is too large or too small to compute with. Correct it, or use another unit.",
            name=transform.spell(response.name),
            run=int(exp_no[largest]),
        )
        raise InputError(message, place)
    return values


def _slopes(
    study: Study, worksheet: Worksheet, response: Response, results: dict[str, Floats], usable: Flags
) -> Iterator[Slopes]:
    transform = transform_of(response)
    for name, sigma in response.derivatives.items():
        column = response.slope_column(name)
        values = np.where(usable, results[column], np.nan)
        values[usable] *= transform.slope(results[response.name][usable])
        rows = np.flatnonzero(np.isfinite(values))
        if len(rows):
            known = sigma if transform is UNCHANGED else None
            factor = study.factor_index(name)
            yield Slopes(column, factor, rows, worksheet.settings[rows], values[rows], known)


def _groups(
    study: Study, worksheet: Worksheet, rows: Ints, notes: list[Message]
) -> tuple[Ints | None, Ints | None]:
    """The fixed blocks and the random groups."""
    runs = worksheet.runs(rows)
    block = runs.block if runs.block is not None and runs.block.any() else None
    is_random = block is not None and study.analysis.blocks == "random"
    if runs.whole_plot is None or not any(worksheet.whole_plot or ()):
        if any(factor.hard_to_change for factor in study.factors):
            note = msg(
                "A factor is hard to change, but the worksheet has no whole plots. "
                "Unless it was reset for every run, its p-values are too small: add a Whole Plot column."
            )
            notes.append(note)
        return (None, block) if is_random else (block, None)
    if block is None:
        return None, runs.whole_plot
    if is_random:
        notes.append(msg("The whole plots are random, so the blocks around them are fitted as fixed."))
    # Plots may be numbered afresh in each block.
    return block, np.unique(block * len(rows) + runs.whole_plot, return_inverse=True)[1]
