"""A worksheet as rows of cells, as CSV and as XLSX."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

from factorwise.core.project.names import unique
from factorwise.core.project.text_cells import delimited_text, guarded
from factorwise.core.project.word_columns import EXCL, INCL
from factorwise.core.study import columns
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet, result_values

# What XML cannot hold, and text that already looks like the escape for it (ECMA-376, ST_Xstring).
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def worksheet_columns(study: Study, worksheet: Worksheet) -> dict[str, Sequence[float | str | None]]:
    """Every column under its name in files, in real units, with None for an empty number."""
    table: dict[str, Sequence[float | str | None] | None] = {
        columns.EXP_NO: worksheet.exp_no.tolist(),
        columns.EXP_NAME: worksheet.exp_name,
        columns.RUN_ORDER: worksheet.run_order.tolist(),
        columns.INCLUDED: [INCL if included else EXCL for included in worksheet.included.tolist()],
        columns.BLOCK: worksheet.block,
        columns.WHOLE_PLOT: worksheet.whole_plot,
    }
    for factor, settings in zip(study.factors, worksheet.settings.T, strict=True):
        table[factor.name] = list(map(factor.shown, settings.tolist()))
    for name, values in result_values(study, worksheet).items():
        table[name] = [None if math.isnan(value) else value for value in values.tolist()]
    table[columns.NOTE] = worksheet.notes
    table.update(zip(unique(worksheet.extras, table), worksheet.extras.values(), strict=True))
    return {name: cells for name, cells in table.items() if cells is not None}


def csv_bytes(study: Study, worksheet: Worksheet) -> bytes:
    """With the byte-order mark by which spreadsheets know UTF-8."""
    table = worksheet_columns(study, worksheet)
    return delimited_text([list(table), *zip(*table.values(), strict=True)]).encode("utf-8-sig")


def xlsx_bytes(study: Study, worksheet: Worksheet) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    table = worksheet_columns(study, worksheet)
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Worksheet")
    sheet.freeze_panes = "B2"
    for place, name in enumerate(table, 1):
        sheet.column_dimensions[get_column_letter(place)].width = min(max(len(name) + 3, 11), 40)

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
        cell.data_type = "s"
        if guarded(text) != text:
            cell.quotePrefix = True
        return cell

    def stored(value: float | str | None) -> Any:
        if isinstance(value, str):
            return value if value.isalnum() else text_cell(value) if value else None
        if not isinstance(value, float) or float(f"{value:.16g}") == value:
            return value
        # The library writes 16 digits, and this number needs 17.
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"
        return cell

    header = list(map(text_cell, table))
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in zip(*table.values(), strict=True):
        sheet.append(list(map(stored, row)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
