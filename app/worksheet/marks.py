"""Which cells deserve a second look, and why."""

import math
from dataclasses import dataclass

from factorwise.app.language import tr
from factorwise.app.worksheet.columns import SheetColumn
from factorwise.core.messages import Message, msg
from factorwise.core.project.project import Project


@dataclass(frozen=True)
class Mark:
    """`tint` names a colour of the theme. The type differs too, for those who do not see the colour."""

    title: Message
    tint: str
    is_bold: bool = False
    is_italic: bool = False


MISSING = Mark(msg("Missing"), "warning_tint")
OUTSIDE = Mark(msg("Out of range"), "bad_tint", is_bold=True)
ACTUAL = Mark(msg("Not as planned"), "main_tint", is_italic=True)
_SLACK = 1e-9


def mark_of(project: Project, column: SheetColumn, row: int) -> tuple[Mark, str] | None:
    """A cell's mark with its explanation. Excluded runs need none."""
    if column.kind not in ("setting", "result", "computed") or not project.worksheet.included[row]:
        return None
    value = column.values[row]
    if isinstance(value, str):
        return None
    if math.isnan(value) and column.kind == "computed":
        is_measured = not any(math.isnan(values[row]) for values in project.worksheet.results.values())
        return (MISSING, tr("The formula has no value here.")) if is_measured else None
    if math.isnan(value):
        return MISSING, tr(MISSING.title)
    if column.kind == "setting":
        return _setting_mark(project, project.study.factor_index(column.name), row)
    response = next((each for each in project.study.responses if each.name == column.name), None)
    if response is not None and response.min is not None and value < response.min:
        return OUTSIDE, tr("Below the lower limit, {limit}.", limit=response.min)
    if response is not None and response.max is not None and value > response.max:
        return OUTSIDE, tr("Above the upper limit, {limit}.", limit=response.max)
    return None


def _setting_mark(project: Project, index: int, row: int) -> tuple[Mark, str] | None:
    sheet, factor = project.worksheet, project.study.factors[index]
    value = sheet.settings[row, index]
    planned = value if sheet.planned is None else sheet.planned[row, index]
    is_planned = math.isnan(planned) or planned == value
    was = "" if is_planned else tr("Planned: {setting}", setting=factor.shown(planned))
    low, high = project.study.range_of(factor)
    slack = _SLACK * (high - low)
    # The star points of a central composite design lie outside on purpose.
    is_star = is_planned and project.origin is not None and project.study.design.type == "central-composite"
    if (value < low - slack or value > high + slack) and not is_star:
        outside = tr("Outside the range {low} to {high}.", low=low, high=high)
        return OUTSIDE, f"{outside}\n{was}".strip()
    return None if is_planned else (ACTUAL, was)
