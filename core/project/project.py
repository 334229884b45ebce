"""Everything that a user has entered or chosen."""

from dataclasses import dataclass

from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a design was made: the study as it stood then, seed included, and the program's version.

    `repeatable` is false where a time limit or the user ended the search.
    """

    study: Study
    version: str
    repeatable: bool = True
    proven_optimal: bool = False
    efficiency_bound: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Project:
    """`origin` is None for data that no design of ours made."""

    study: Study
    worksheet: Worksheet
    origin: Origin | None = None
