"""Expected values are Draper and Smith's for the Hald data."""

import json

import pytest
from fitting import example
from pytest import approx

from factorwise.app.cli.main import main

FACTORS = ", ".join(f'{{name = "x{number}", low = 0, high = 80}}' for number in range(1, 5))


@pytest.fixture
def command(tmp_path):
    def arguments(table, transform="none"):
        study = f'factors = [{FACTORS}]\nresponses = [{{name = "y", transform = "{transform}"}}]\n'
        (tmp_path / "study.toml").write_text(study + 'analysis = {selection = "backward"}')
        table.to_csv(tmp_path / "runs.csv", index=False)
        return ["analyze", str(tmp_path / "study.toml"), str(tmp_path / "runs.csv")]

    return arguments


def test_json_has_the_fit_and_says_why_figures_are_missing(command, capsys):
    table = example("hald")
    table.loc[13] = [1, 1, 1, 1, None]
    assert main([*command(table), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    found = printed["responses"]["y"]
    estimates = {name: each["estimate"] for name, each in found["real_coefficients"].items()}
    assert estimates == approx({"Intercept": 52.5773, "x1": 1.4683, "x2": 0.6623}, abs=1e-4)
    assert found["r2"] == approx(0.97868, abs=1e-5) and found["fitted"][13] is None
    assert found["lack_of_fit_p"] is None and "repeated runs" in printed["notes"][0]


def test_readable_output_has_steps_and_tables(command, capsys):
    assert main(command(example("hald"))) == 0
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("Selection steps", "ANOVA", "52.57735", "Clear effects: x1, x2."))


def test_a_report_is_written_when_asked(command, tmp_path):
    assert main([*command(example("hald")), "--report", str(tmp_path / "fit.html")]) == 0
    assert "52.57735" in (tmp_path / "fit.html").read_text("utf-8")


def test_an_impossible_transform_is_refused_with_its_run(command, capsys):
    assert main(command(example("hald").eval("y = y - 75"), "log")) == 2
    assert "run 2" in capsys.readouterr().err
