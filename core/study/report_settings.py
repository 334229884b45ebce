"""The `[report]` table of a study."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReportSettings:
    """`omitted` names the sections to leave out."""

    omitted: tuple[str, ...] = ()
