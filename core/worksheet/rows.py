"""Between points and the rows, by column name, that a study keeps for candidates and inclusions."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from factorwise.core.arrays import Flags, Floats, Ints, Points
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.study.columns import BLOCK, WHOLE_PLOT
from factorwise.core.study.design_settings import Row
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study
from factorwise.core.worksheet.edits import take_runs
from factorwise.core.worksheet.worksheet import Worksheet


def setting_of(factor: Factor, value: float | str) -> float:
    """A number or a level's name as points hold it: the reverse of `Factor.shown`."""
    return factor.level_index(value) if factor.labels else _number(factor.name, value)


def points_from_rows(study: Study, rows: Sequence[Row]) -> Points:
    """Every row must set each designed factor. Constants are filled in; uncontrolled ones may be unknown."""
    points = np.full((len(rows), len(study.factors)), np.nan)
    for column, factor in enumerate(study.factors):
        for index, row in enumerate(rows):
            if factor.name in row:
                points[index, column] = setting_of(factor, row[factor.name])
            elif factor.type == "constant":
                points[index, column] = factor.discrete_settings[0]
            elif factor.is_designed:
                raise InputError(
                    msg("Row {row} has no setting of {name}. Fill it in.", row=index + 1, name=factor.name)
                )
    return points


def results_from_rows(study: Study, rows: Sequence[Row]) -> dict[str, Floats]:
    return {
        column: np.array([_number(column, row[column]) if column in row else np.nan for row in rows])
        for column in study.result_columns
    }


def rows_from_points(
    study: Study, points: Points, results: Mapping[str, Floats] | None = None
) -> tuple[Row, ...]:
    columns = {
        factor.name: list(map(factor.shown, points[:, at].tolist()))
        for at, factor in enumerate(study.factors)
    }
    for name, values in (results or {}).items():
        columns[name] = [None if math.isnan(value) else value for value in values.tolist()]
    return tuple(
        {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        for cells in zip(*columns.values(), strict=True)
    )


def rows_with_groups(study: Study, worksheet: Worksheet, chosen: Ints | Flags) -> tuple[Row, ...]:
    """Some of a worksheet's runs as inclusions: with their results, blocks and whole plots."""
    sheet = take_runs(worksheet, chosen)
    groups = {
        name: labels for name, labels in ((BLOCK, sheet.block), (WHOLE_PLOT, sheet.whole_plot)) if labels
    }
    rows = rows_from_points(study, sheet.settings, sheet.results)
    return tuple(row | {name: labels[at] for name, labels in groups.items()} for at, row in enumerate(rows))


def _number(column: str, value: float | str) -> float:
    if isinstance(value, str) or not math.isfinite(value):
        raise InputError(msg("{name} needs a number, not '{text}'.", name=column, text=abridged(str(value))))
    return value
