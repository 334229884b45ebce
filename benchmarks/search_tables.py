"""What the search's benchmarks share: their studies, a score of their own, and the tables in the docs."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from factorwise.core.model.observations import run_model
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

PAGE = Path(__file__).parents[1] / "docs" / "search-benchmarks.md"


def two_level_study(factors: int, runs: int, potential: Any = (), **design: Any) -> Study:
    """Factors from -1 to 1 with all their interactions."""
    return study_from_mapping(
        {
            "factors": [{"name": f"x{index}", "low": -1, "high": 1} for index in range(factors)],
            "model": {"type": "interaction", "potential": potential},
            "design": {"runs": runs, **design},
        }
    )


def information(study: Study, runs: Runs) -> np.ndarray:
    """X'V⁻¹X, computed apart from the search."""
    x, plots = run_model(study).model.matrix(runs.points), runs.whole_plot
    if plots is None:
        return x.T @ x
    return x.T @ np.linalg.solve(np.eye(len(x)) + study.design.variance_ratio * (plots[:, None] == plots), x)


def log10_det(study: Study, runs: Runs) -> float:
    return float(np.linalg.slogdet(information(study, runs))[1] / np.log(10))


def table_text(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (header, ["---"] * len(header), *rows))


def write_table(heading: str, table: str) -> None:
    """Put the table in place of the first one under this heading of the docs' page."""
    before, found, after = PAGE.read_text("utf-8").partition(f"## {heading}\n")
    after, count = re.subn(r"(?m)(^\|.*\n)+", lambda _: table, after, count=1)
    if not count:
        raise SystemExit(f"{PAGE} has no table under '{heading}'")
    PAGE.write_text(before + found + after, "utf-8")
