"""Takes an installed or standalone `factorwise` through a design, an analysis and a plot export.

python tools/try_installed.py PROGRAM [FOLDER]; with FOLDER, its size is checked too.
"""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

MOST_MEGABYTES = 300
STUDY = """
factors = [
    {name = "A", low = 0, high = 2},
    {name = "B", low = 10, high = 30},
    {name = "C", low = -1, high = 1},
]
responses = [{name = "y", goal = "maximize"}]
model = {type = "interaction"}
design = {runs = 16}
"""


def expect(holds: bool, what: str) -> None:
    print(f"{'ok    ' if holds else 'FAILED'} {what}")
    if not holds:
        sys.exit(1)


def try_commands(program: Path, folder: Path) -> None:
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "QT_"))}
    environment["FACTORWISE_HOME"] = str(folder / "home")

    def run(*arguments: str) -> Any:
        command = [str(program), *arguments, "--json"]
        done = subprocess.run(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, check=True, timeout=180
        )
        return json.loads(done.stdout)

    (folder / "study.toml").write_text(STUDY)
    design = run("design", "study.toml", "--out", "plan.xlsx")
    expect(math.isclose(design["properties"]["d_efficiency"], 100), "the design is the doubled factorial")
    expect(run("evaluate", "study.toml", "plan.xlsx")["properties"]["runs"] == 16, "its workbook reads back")

    with (folder / "results.csv").open("w", newline="") as file:
        rows = [[row[name] for name in "ABC"] for row in design["runs"]]
        # The three-factor interaction is orthogonal to the model, so it stands in for noise.
        results = ([a, b, c, 3 * a - c + 0.1 * (a - 1) * (b - 20) / 10 * c] for a, b, c in rows)
        csv.writer(file).writerows([["A", "B", "C", "y"], *results])
    inputs = ("study.toml", "results.csv")
    fit = run("analyze", *inputs, "--report", "report.pdf", "--plots", "plots")["responses"]["y"]
    expect(math.isclose(fit["coefficients"]["A"]["estimate"], 3), "the fit finds the true coefficient")
    expect((folder / "report.pdf").read_bytes().startswith(b"%PDF"), "the PDF report is written")
    expect(len(list((folder / "plots").iterdir())) > 5, "the plots are exported")
    run("analyze", *inputs, "--report", "report.html")
    expect("data:image/svg" in (folder / "report.html").read_text("utf-8"), "the HTML report has its plots")
    expect(
        "A" in run("effects", *inputs)["responses"]["y"]["methods"]["lenth"]["active"], "Lenth's test finds A"
    )
    expect(math.isclose(run("optimize", *inputs)["settings"]["A"], 2), "the optimum has A high")


def main() -> None:
    program, *standalone = (Path(argument).absolute() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as name:
        try_commands(program, Path(name))
    for folder in standalone:
        megabytes = sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir()) / 1e6
        expect(megabytes < MOST_MEGABYTES, f"the folder takes {megabytes:.0f} MB, under {MOST_MEGABYTES}")
        for needed in ("de.po", "sv.po", "icon.svg", "semiconductor.csv", "tutorial.md"):
            expect(any(folder.rglob(needed)), f"it holds {needed}")


if __name__ == "__main__":
    main()
