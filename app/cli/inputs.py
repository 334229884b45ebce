"""The arguments STUDY and TABLE, which several commands share."""

import argparse
from pathlib import Path
from typing import get_args

from factorwise.core.messages import InputError, msg
from factorwise.core.project.delimited import SEPARATORS
from factorwise.core.project.grid import TableOptions
from factorwise.core.project.loading import load_with_notes
from factorwise.core.project.project import Project
from factorwise.core.worksheet.whole_plots import PlotRule

_DECIMALS = {"point": ".", "comma": ","}
# The option that settles each kind of doubt.
_WAYS_OUT = {
    "decimal": "--decimal point | comma",
    "encoding": "--encoding NAME",
    "separator": "--separator " + " | ".join(SEPARATORS),
    "roles": "--column NAME=HEADER",
}


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study file (TOML) or a project")
    parser.add_argument(
        "table", type=Path, nargs="?", metavar="TABLE", help="the runs; not needed after a project"
    )
    group = parser.add_argument_group("reading the table (needed only where it is ambiguous)")
    group.add_argument("--decimal", choices=_DECIMALS, help="the decimal mark")
    group.add_argument("--separator", choices=SEPARATORS, help="what stands between cells")
    group.add_argument("--encoding", metavar="NAME", help="the text's encoding, such as cp1250")
    group.add_argument("--sheet", metavar="NAME", help="the workbook's sheet")
    group.add_argument("--header-line", type=int, metavar="N", help="the line with the names; 0 for none")
    group.add_argument(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="NAME=HEADER",
        help="read a column as a factor, a response, Block or Whole Plot; without NAME, ignore it",
    )
    group.add_argument(
        "--whole-plots",
        choices=get_args(PlotRule),
        default="consecutive",
        help="how whole plots follow from hard-to-change factors where no column names them",
    )


def _column(text: str) -> tuple[str, str]:
    name, sign, header = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError("write NAME=HEADER, as in 'Whole Plot=Day'")
    return header.strip(), name.strip()


def project_from(arguments: argparse.Namespace, *, needs_results: bool) -> Project:
    """What was assumed in reading the table is left in `arguments.table_notes`, to go with the output."""
    options = TableOptions(
        encoding=arguments.encoding,
        separator=SEPARATORS.get(arguments.separator),
        decimal=_DECIMALS.get(arguments.decimal),
        sheet=arguments.sheet,
        header_line=arguments.header_line,
        roles=dict(arguments.column),
        whole_plots=arguments.whole_plots,
    )
    try:
        project, arguments.table_notes = load_with_notes(
            arguments.study, arguments.table, options, needs_results=needs_results
        )
    except InputError as error:
        if len(error.place) != 1 or error.place[0] not in _WAYS_OUT:
            raise
        option = _WAYS_OUT[str(error.place[0])]
        raise InputError(
            msg("{problem} The option is {option}.", problem=error.message, option=option)
        ) from None
    return project
