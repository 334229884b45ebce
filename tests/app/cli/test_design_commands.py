import json
import subprocess
import sys

import numpy as np
import pytest
import tomli_w
from pytest import approx
from studies import mixture, numeric, qualitative

from factorwise.app.cli.main import main


@pytest.fixture
def study_file(tmp_path):
    def write(factors, model="linear", **design):
        path = tmp_path / "study.toml"
        path.write_text(tomli_w.dumps({"factors": factors, "model": {"type": model}, "design": design}))
        return str(path)

    return write


@pytest.fixture
def command(capsys):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("ending", ["csv", "xlsx", "factorwise"])
def test_a_written_design_evaluates_as_it_was_built(study_file, command, tmp_path, ending):
    """A 2³ factorial in two blocks has X'X = 8 I."""
    study = study_file([*numeric(2), qualitative("P", "a", "b")], type="full-factorial", blocks=2)
    built = command("design", study, "--out", path := tmp_path / f"plan.{ending}")
    assert {run["P"] for run in built["runs"]} == {"a", "b"} and {run["Block"] for run in built["runs"]} == {
        1,
        2,
    }
    for properties in (built["properties"], command("evaluate", study, path)["properties"]):
        assert properties["log10_det"] == approx(5 * np.log10(8)) and properties["blocks_orthogonal"]
        assert properties["power"]["P"] == properties["power"]["P[b]"] == approx(properties["power"]["A"])


def test_the_span_and_weights_are_reported(study_file, command):
    assert [
        each["runs"] for each in command("design", study_file(numeric(2), runs=4, span=2))["alternatives"]
    ] == [3, 4, 5, 6]
    assert command("design", study_file(numeric(1), "quadratic", type="product"))["weights"] == approx(
        [1 / 3] * 3
    )


def test_undefined_figures_are_null_with_a_note(study_file, command, tmp_path):
    (table := tmp_path / "runs.csv").write_text("A,B,Incl/Excl\n-1,-1,Incl\n1,1,Incl\n0,0,Incl\n1,-1,Excl\n")
    found = command("evaluate", study_file(numeric(2)), table)
    assert found["properties"]["log10_det"] is None and found["properties"]["runs"] == 3
    assert "1 excluded run" in found["notes"][0] and "A, B" in found["notes"][1]


def test_a_refused_study_writes_no_file(study_file, tmp_path, capsys):
    assert main(["design", study_file(numeric(3), runs=2), "--out", str(path := tmp_path / "plan.csv")]) == 2
    assert "at least 4 runs" in capsys.readouterr().err and not path.exists()


def test_readable_output_needs_no_qt(study_file):
    script = "import sys, factorwise.app.cli.main as cli; cli.main(); assert 'PySide6' not in sys.modules"
    words = [sys.executable, "-c", script, "design", study_file(numeric(3), type="full-factorial")]
    text = subprocess.run(words, capture_output=True, check=True, encoding="utf-8").stdout
    assert (
        "8 runs for 4 parameters, with a G-efficiency of 100.0%" in text and "Only 4 residual degrees" in text
    )


@pytest.mark.parametrize("ending", ["csv", "xlsx", "factorwise"])
def test_weights_are_written_and_evaluated(study_file, command, tmp_path, ending):
    """The product design of a quadratic in two factors has the masses 3/8, 1/4 and 3/8 in each."""
    study = study_file(numeric(2), "quadratic", type="product")
    command("design", study, "--out", path := tmp_path / f"plan.{ending}")
    second = 3 / 4
    determinant = second**4 * (second - second**2) ** 2
    found = command("evaluate", study, path)["properties"]
    assert found["d_efficiency"] == approx(100 * determinant ** (1 / 6))


def test_a_design_does_not_replace_the_project_that_it_is_built_from(study_file, command, tmp_path):
    command(
        "design", study_file(numeric(2), type="full-factorial"), "--out", path := tmp_path / "a.factorwise"
    )
    assert main(["design", str(path), "--out", str(path)]) == 2


def test_run_counts_that_a_span_leaves_out_are_named(study_file, command):
    assert "run counts: 1, 2." in command("design", study_file(numeric(2), runs=3, span=2))["notes"][0]


@pytest.mark.parametrize(
    ("factors", "table", "said"),
    [
        (mixture("AB"), "A,B\n1,0\n0,100\n0.333,0.666\n", "1 run breaks"),
        (numeric("AB", hard_to_change=True), "A,B,Whole Plot\n1,1,1\n1,-1,1\n-1,1,2\n", "varies within"),
    ],
)
def test_runs_that_contradict_the_study_are_pointed_out(study_file, command, tmp_path, factors, table, said):
    (path := tmp_path / "runs.csv").write_text(table)
    assert said in command("evaluate", study_file(factors), path)["notes"][0]


def test_a_fraction_is_printed_with_its_generators_and_aliases(study_file, capsys):
    assert (
        main(["design", study_file(numeric(["A", "B", "Feed rate"]), type="fractional-factorial", runs=4)])
        == 0
    )
    text = capsys.readouterr().out
    assert "Feed rate = A*B" in text and "Alias table" in text and "`" not in text
