"""`effects` and `compare-methods`. The figures are Kompothekras's (2013) for the semiconductor example."""

import json

import numpy as np
from pytest import approx
from studies import grid, numeric, project_of, study_of

from factorwise.app.cli.main import main
from factorwise.app.places import RESOURCES
from factorwise.core.project.saving import save_as

EXAMPLE = [str(RESOURCES / "examples" / f"semiconductor.{ending}") for ending in ("toml", "csv")]


def record(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_effects_as_json_and_as_text(capsys):
    found = record(capsys, "effects", *EXAMPLE)["responses"]["y"]
    assert found["effects"]["B"] == approx(33.9375) and found["methods"]["lenth"]["pse"] == approx(0.65625)
    assert found["methods"]["box-meyer"]["posterior"]["D*E"] == approx(0.0595, abs=1e-4)
    assert all(each["active"] == ["B", "A", "C", "A*B"] for each in (found, *found["methods"].values()))
    assert main(["effects", *EXAMPLE]) == 0
    assert "33.94" in capsys.readouterr().out


def test_both_strata_are_listed_and_an_empty_response_is_noted(capsys, tmp_path):
    study = study_of(
        [*numeric("ABC", hard_to_change=True), *numeric("D")], responses=[{"name": "y"}, {"name": "later"}]
    )
    points = grid(4)
    y = 30 * points[:, 0] + 20 * points[:, 3] + np.random.default_rng(1).normal(size=16)
    save_as(project_of(study, points, whole_plot=np.arange(16) % 8, y=y), tmp_path / "split.factorwise")
    found = record(capsys, "effects", str(tmp_path / "split.factorwise"))
    assert list(found["responses"]) == ["y"] and any("later" in note for note in found["notes"])
    assert found["responses"]["y"]["methods"]["lenth"]["active"] == ["A", "D"]
    assert found["responses"]["y"]["strata"]["whole-plot"]["active"] == ["A"]


def test_compare_methods_follows_its_seed_and_refuses_bad_sizes(capsys):
    words = ["compare-methods", "--runs", "8", "--active", "3,1", "--simulations", "200"]
    assert record(capsys, *words) == record(capsys, *words) != record(capsys, *words, "--seed", "2")
    assert main(["compare-methods", "--runs", "7"]) == 2
    assert "Choose from: 8, 12" in capsys.readouterr().err
