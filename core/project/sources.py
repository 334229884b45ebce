"""Reads the table in a file or in pasted text, telling the kind of file by its content."""

from dataclasses import dataclass, replace
from pathlib import Path

from factorwise.core.messages import msg
from factorwise.core.project.decoding import decoded, read_bytes
from factorwise.core.project.delimited import delimited_grid
from factorwise.core.project.grid import AUTOMATIC, Grid, TableOptions
from factorwise.core.project.matching import column_names
from factorwise.core.project.table import Table, table_in
from factorwise.core.study.study import Study

WORKBOOK_ENDINGS = ("xlsx", "xlsm", "xls", "ods")
TABLE_ENDINGS = ("csv", "tsv", "txt", "tab", "dat", *WORKBOOK_ENDINGS)
# A ZIP archive (XLSX, ODS) and an OLE compound file (XLS).
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Pasted:
    """Text from the clipboard, and what to call it in messages."""

    name: str
    text: str


def read_grid(source: Path | Pasted, study: Study | None = None, options: TableOptions = AUTOMATIC) -> Grid:
    """The study, if there is one, helps to find the encoding, sheet and separator."""
    names = _expected_names(study, options)
    if isinstance(source, Pasted):
        return delimited_grid(source.text, source.name, options.separator, names)
    content = read_bytes(source)
    if content.startswith(_WORKBOOK_MARKS):
        from factorwise.core.project.workbooks import workbook_grid

        return workbook_grid(content, source.name, options.sheet, names)
    text, encoding = decoded(content, source.name, options.encoding, (*names, *_levels(study)))
    grid = replace(delimited_grid(text, source.name, options.separator, names), encoding=encoding)
    if options.encoding or encoding.startswith("utf"):
        return grid
    return replace(
        grid, notes=(msg("The text is not Unicode. It was read as {encoding}.", encoding=encoding),)
    )


def table_of(grid: Grid, study: Study | None = None, options: TableOptions = AUTOMATIC) -> Table:
    return table_in(grid, _expected_names(study, options), _levels(study), options.header_line)


def _expected_names(study: Study | None, options: TableOptions) -> tuple[str, ...]:
    return (*column_names(study), *options.roles)


def _levels(study: Study | None) -> tuple[str, ...]:
    return () if study is None else tuple(label for factor in study.factors for label in factor.labels)
