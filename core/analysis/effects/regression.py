"""Fits a layout's columns by least squares, or by REML where there are whole plots."""

from dataclasses import dataclass, replace

import numpy as np

from factorwise.core.analysis.effects.layout import Layout
from factorwise.core.analysis.estimate import Estimate, estimate
from factorwise.core.analysis.least_squares import independent_columns
from factorwise.core.analysis.sample import Sample, gather_sample
from factorwise.core.analysis.strata import stratify
from factorwise.core.analysis.system import System, build_system
from factorwise.core.arrays import Floats, Ints
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True, eq=False)
class Regression:
    """The system's columns are the model's, the blocks' and then the `extra` ones.

    `short` is the system's matrix in fewer rows, with the same dependencies between its columns.
    """

    sample: Sample
    system: System
    extra: Ints
    short: Floats
    estimate: Estimate


def regress(
    study: Study,
    worksheet: Worksheet,
    response: Response,
    layout: Layout,
    *,
    corners: Regression | None = None,
) -> Regression:
    """Of columns that cannot be told apart, blocks and then the simplest terms stay.

    Given the fit of the `corners`, this one adds the centre points to it, with a last column that is
    1 for them and 0 elsewhere.
    """
    with_centre = corners is not None
    included = np.zeros(len(worksheet), bool)
    included[layout.rows], included[layout.centre_rows] = True, with_centre
    sample = gather_sample(study, replace(worksheet, included=included), response, layout.model.terms)
    system = build_system(layout.model, replace(sample, slopes=(), sigma=None))
    labels, columns = _extra_columns(layout, sample.rows, with_centre)
    extra = len(system.labels) + np.arange(len(labels))
    order = np.concatenate([system.precedence(layout.model.terms), extra])
    if corners is not None:
        lost = np.setdiff1d(np.arange(layout.model.parameters), corners.estimate.columns)
        order = order[~np.isin(order, lost)]
    if labels:
        system = replace(system, labels=(*system.labels, *labels), x=np.hstack([system.x, columns]))
    strata = stratify(system, sample.group, shorten=True)
    kept = np.sort(order[independent_columns(strata.x[:, order])])
    return Regression(sample, system, extra, strata.x, estimate(strata, kept, study.analysis))


def _extra_columns(layout: Layout, rows: Ints, with_centre: bool) -> tuple[list[str], Floats]:
    is_centre = np.isin(rows, layout.centre_rows)
    columns = np.zeros((len(rows), 0 if layout.unused is None else layout.unused.shape[1]))
    if layout.unused is not None:
        columns[~is_centre] = layout.unused
    labels = [f"(e{number + 1})" for number in range(columns.shape[1])]
    if with_centre:
        return [*labels, "(centre)"], np.column_stack([columns, is_centre])
    return labels, columns
