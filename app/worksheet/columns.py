"""The worksheet's columns as the window and the run sheet show them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from factorwise.app.language import format_exact, format_number, tr
from factorwise.app.titles import COLUMN_TITLES
from factorwise.core.arrays import Ints
from factorwise.core.model.scaling import Scales, study_scales
from factorwise.core.project.names import unique
from factorwise.core.project.project import Project
from factorwise.core.project.text_cells import delimited_text
from factorwise.core.project.word_columns import EXCL, INCL
from factorwise.core.study.columns import BLOCK, EXP_NAME, EXP_NO, INCLUDED, NOTE, RUN_ORDER, WHOLE_PLOT
from factorwise.core.worksheet.edits import Values, column_values
from factorwise.core.worksheet.worksheet import result_values

Kind = Literal["identity", "order", "flag", "group", "setting", "result", "computed", "text"]

_EMPTY_CELLS: dict[Kind, float | str] = {"setting": math.nan, "result": math.nan, "text": ""}
_SHOWN_DIGITS, _COMPUTED_DIGITS = 10, 6


@dataclass(frozen=True, eq=False)
class SheetColumn:
    """`name` is the one in files. `values` are by row of the worksheet; with `levels` they index those."""

    name: str
    title: str
    kind: Kind
    values: Values
    levels: tuple[str, ...] = ()

    @property
    def is_numeric(self) -> bool:
        return not (self.levels or self.kind in ("flag", "group", "text"))

    @property
    def is_editable(self) -> bool:
        return self.kind not in ("identity", "computed")

    @property
    def empty(self) -> float | str | None:
        """What a cleared cell holds; None if the column cannot be cleared."""
        return _EMPTY_CELLS.get(self.kind)

    def cell(self, row: int) -> float | str:
        """As files and the clipboard hold it."""
        value = self.values[row]
        if isinstance(value, str):
            return value
        if self.kind == "flag":
            return INCL if value else EXCL
        if self.levels:
            return "" if math.isnan(value) else self.levels[int(value)]
        return float(value)

    def text(self, row: int, *, exact: bool = False) -> str:
        cell = self.cell(row)
        if self.kind == "flag":
            return tr("Incl") if cell == INCL else tr("Excl")
        if isinstance(cell, str):
            return cell
        if exact or math.isnan(cell) or self.kind in ("identity", "order"):
            return format_exact(cell)
        return format_number(cell, _COMPUTED_DIGITS if self.kind == "computed" else _SHOWN_DIGITS)


def shown_scales(project: Project) -> Scales:
    """The model's scaling, or from -1 to 1 where the model has none."""
    study = project.study
    if study.model.scaling == "none":
        study = replace(study, model=replace(study.model, scaling="orthogonal"))
    return study_scales(study, (), project.worksheet.settings)


def sheet_columns(project: Project, scales: Scales | None = None) -> list[SheetColumn]:
    """With `scales`, settings are in scaled units."""
    study, sheet = project.study, project.worksheet

    def kept(name: str, kind: Kind) -> SheetColumn:
        return SheetColumn(name, tr(COLUMN_TITLES[name]), kind, column_values(study, sheet, name))

    columns = [
        kept(EXP_NO, "identity"),
        kept(EXP_NAME, "text"),
        kept(RUN_ORDER, "order"),
        kept(INCLUDED, "flag"),
    ]
    columns += [
        kept(name, "group")
        for name, labels in ((BLOCK, sheet.block), (WHOLE_PLOT, sheet.whole_plot))
        if labels is not None
    ]
    # Rounding drops the noise that scaling leaves in the last bits.
    settings = sheet.settings if scales is None else scales.scaled(sheet.settings).round(13)
    for factor, values in zip(study.factors, settings.T, strict=True):
        title = factor.title if scales is None else factor.name
        columns.append(SheetColumn(factor.name, title, "setting", values, factor.labels))
    results = result_values(study, sheet)
    for response in study.responses:
        kind: Kind = "result" if response.formula is None else "computed"
        columns += [
            SheetColumn(name, response.title if name == response.name else name, kind, results[name])
            for name in response.columns
        ]
    columns.append(kept(NOTE, "text"))
    # A factor or response that was added later may have taken an imported column's name.
    for name, title in zip(sheet.extras, unique(sheet.extras, (each.name for each in columns)), strict=True):
        columns.append(SheetColumn(title, title, "text" if name == title else "computed", sheet.extras[name]))
    return columns


def copied_text(columns: Sequence[SheetColumn], rows: Ints, decimal_point: str, *, with_header: bool) -> str:
    """Cells for the clipboard, at full precision."""
    cells = zip(*(map(column.cell, rows.tolist()) for column in columns), strict=True)
    header = [[column.name for column in columns]] if with_header else []
    return delimited_text([*header, *cells], "\t", decimal_point)
