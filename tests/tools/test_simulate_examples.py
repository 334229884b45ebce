import runpy
from pathlib import Path

import pytest

from factorwise.core.project.loading import load_project
from factorwise.core.region.region import build_region

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", ["reaction", "coating"])
def test_the_shipped_examples_are_the_simulated_ones(tmp_path, name):
    runpy.run_path(str(ROOT / "tools" / "simulate_examples.py"))["write_examples"](tmp_path)
    files = [tmp_path / f"{name}.toml", tmp_path / f"{name}.csv"]
    for file in files:
        assert file.read_text("utf-8") == (ROOT / "resources" / "examples" / file.name).read_text("utf-8")
    project = load_project(*files, needs_results=True)
    assert "simulated" in project.study.title
    assert build_region(project.study).contains(project.worksheet.settings).all()
