"""The runs already made (inclusions), with the blocks and whole plots that they were made in."""

from dataclasses import replace

import numpy as np

from factorwise.core.arrays import Points
from factorwise.core.messages import InputError, msg
from factorwise.core.study.columns import BLOCK, WHOLE_PLOT
from factorwise.core.study.study import Study
from factorwise.core.worksheet.rows import points_from_rows
from factorwise.core.worksheet.runs import Runs, numbered


def inclusion_points(study: Study) -> Points:
    try:
        return points_from_rows(study, study.design.inclusions)
    except InputError as error:
        message = msg("The runs already made cannot be used. {cause}", cause=error.message)
        raise InputError(message, ("design", "inclusions")) from None


def grouped_inclusions(study: Study) -> Runs | None:
    """The runs in their own groups; None unless they name a kind of group that the design is to have.

    A whole plot ends where the block or a hard setting changes, whatever it is called.
    """
    rows = study.design.inclusions
    hard = [factor.name for factor in study.factors if factor.hard_to_change]
    has_blocks = study.design.blocks is not None
    if not any((has_blocks and BLOCK in row) or (hard and WHOLE_PLOT in row) for row in rows):
        return None
    points = inclusion_points(study)
    block = numbered(row.get(BLOCK) for row in rows) if has_blocks else None
    plots = numbered(tuple(map(row.get, (BLOCK, WHOLE_PLOT, *hard))) for row in rows) if hard else None
    return Runs(points, block, plots)


def with_new_groups(study: Study, made: Runs) -> Study:
    """The study without its inclusions, and with only the blocks and whole plots that follow theirs."""
    design = replace(study.design, inclusions=())
    if made.block is not None:
        design = replace(
            design, blocks=_groups_left(design.blocks, np.bincount(made.block).tolist(), "blocks")
        )
    if made.whole_plot is not None:
        sizes = np.bincount(made.whole_plot).tolist()
        design = replace(design, whole_plots=_groups_left(design.whole_plots, sizes, "whole_plots"))
    return replace(study, design=design)


def _groups_left(spec: int | tuple[int, ...] | None, sizes: list[int], key: str) -> int | tuple[int, ...]:
    if isinstance(spec, int) and spec > len(sizes):
        return spec - len(sizes)
    if isinstance(spec, tuple) and list(spec[: len(sizes)]) == sizes:
        return spec[len(sizes) :]
    message = msg(
        "The runs already made form groups of {sizes} runs, and new runs need groups of their own. "
        "Raise '{key}', or begin its list of sizes with these.",
        sizes=tuple(sizes),
        key=key,
    )
    raise InputError(message, ("design", key))
