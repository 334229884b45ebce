"""Cells as text that a spreadsheet will not take for a formula."""

import csv
import io
from collections.abc import Iterable


def delimited_text(rows: Iterable[Iterable[object]], separator: str = ",", decimal_point: str = ".") -> str:
    """Rows of text, numbers and None as CSV, or with tabs for the clipboard."""

    def spelled(cell: object) -> object:
        if isinstance(cell, str):
            return "'" + cell if cell.startswith(("=", "+", "-", "@")) else cell
        if isinstance(cell, float):
            return "" if cell != cell else repr(float(cell)).removesuffix(".0").replace(".", decimal_point)
        return cell

    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(spelled, row) for row in rows)
    return text.getvalue()
