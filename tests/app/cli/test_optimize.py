import json

import pytest
from pytest import approx
from surfaces import hill

from factorwise.app.cli.main import main
from factorwise.core.project.saving import save_as


@pytest.fixture
def optimize(tmp_path, capsys):
    def run(project, *options):
        save_as(project, tmp_path / "hill.factorwise")
        return main(["optimize", str(tmp_path / "hill.factorwise"), *options]), capsys.readouterr()

    return run


def test_json_and_text_give_the_top_of_the_hill(optimize):
    found = json.loads(optimize(hill(), "--json")[1].out)
    assert found["settings"] == approx({"Heat": 165, "Time": 16})
    assert (found["predicted"]["y"], found["desirability"], found["design_space"]) == approx((90, 1, None))
    assert "Best settings: Heat = 165 °C" in " ".join(optimize(hill())[1].out.split())


def test_limits_without_goals_give_the_most_robust_settings(optimize):
    found = json.loads(optimize(hill([{"name": "y", "min": 88}], noise=0.1), "--json")[1].out)
    assert found["settings"] == approx({"Heat": 165, "Time": 16}, rel=0.03)
    assert found["desirability"] is None and found["design_space"]["risk"] < 1e-6


@pytest.mark.parametrize(
    ("project", "cause"),
    [
        (hill([{"name": "y"}]), "goal"),
        (
            hill([{"name": "y", "goal": "maximize", "min": 80}], optimization={"locked": {"Heat": 500}}),
            "Heat = 500",
        ),
    ],
)
def test_refusals_name_the_cause(optimize, project, cause):
    status, output = optimize(project, "--json")
    assert (status, output.out) == (2, "") and cause in output.err
