from dataclasses import replace

import numpy as np
import pytest
from driving import choose, click, settle, show, type_into
from pytest import approx
from studies import grid, numeric, project_of, study_of
from surfaces import hill

from factorwise.app.findings import ItemKey
from factorwise.app.results.optimise.view import OptimiseView


@pytest.fixture
def opened(qtbot, document):
    def open_view(project):
        document.load(project)
        view = show(qtbot, OptimiseView(document), 1110, 640)
        settle(qtbot, view)
        return view

    return open_view


def sentence(qtbot, view, tab=None):
    if tab is not None:
        view.tabs.setCurrentIndex([view.tabs.tabText(at) for at in range(view.tabs.count())].index(tab))
    settle(qtbot, view)
    return " ".join(view.tabs.currentWidget().sentence.text().split())


def test_from_no_goal_to_a_locked_optimum_and_back(opened, qtbot, document):
    view = opened(hill([{"name": "y"}]))
    assert "No response has a goal" in sentence(qtbot, view) and not view.add_button.isEnabled()
    choose(view.goals.cards["y"].goal, "maximize")
    assert sentence(qtbot, view) == "Best settings: Heat = 165 °C; Time = 16. Predicted: y = 90."
    view.activateWindow()
    type_into(view.factors.locks["Time"], "26")
    assert "Time = 26. Predicted: y = 85." in sentence(qtbot, view)
    document.undo_stack.undo()
    assert "y = 90" in sentence(qtbot, view) and view.factors.locks["Time"].text() == ""


def test_limits_in_the_wrong_order_wait_in_their_fields_until_mended(opened, qtbot, document):
    card = opened(hill([{"name": "y", "goal": "maximize", "min": 70, "max": 80}])).goals.cards["y"]
    type_into(card.fields["min"], "85")
    assert card.problem.isVisible() and document.project.study.responses[0].min == 70
    type_into(card.fields["max"], "95")
    choose(card.goal, "target")
    response = document.project.study.responses[0]
    assert (response.goal, response.min, response.target, response.max) == ("target", 85, 90, 95)
    assert not card.problem.isVisible()


def test_tolerance_and_acceptable_risk_reach_the_design_space(opened, qtbot, document):
    view = opened(hill([{"name": "y", "goal": "maximize", "min": 88}], noise=0.2))
    assert sentence(qtbot, view, "Design space").startswith("The most robust set-point")
    type_into(view.factors.tolerances["Heat"], "20")
    assert sentence(qtbot, view).startswith("No settings are safe enough")
    # The limit lies 25 degrees from the top, which a normal error of 20 passes in 21 % of cases.
    assert view.assurance.space.risk == approx(0.21, abs=0.03)
    type_into(view.risk, "30")
    assert sentence(qtbot, view).startswith("The most robust set-point")
    assert document.project.study.optimization.acceptable_risk == 0.3


def test_the_chosen_solution_is_confirmed(opened, qtbot, document):
    runs = grid(2, (-1, 0, 1))
    study = study_of(numeric(2), "interaction", responses=[{"name": "y", "goal": "maximize"}])
    y = runs.prod(axis=1) + 0.2 * runs[:, 0] + np.random.default_rng(0).normal(0, 0.05, 9)
    view = opened(project_of(study, runs, y=y))
    view.pages[0].picked.emit(ItemKey(1))
    assert sentence(qtbot, view).startswith("Solution 2: A = -1; B = -1.")
    type_into(view.count, "2")
    click(view.add_button)
    assert sentence(qtbot, view) == "The confirmation runs have no results yet."
    sheet = document.project.worksheet
    assert sheet.settings[9:].tolist() == [[-1, -1]] * 2
    for results, verdict in (((0.82, 0.78), " agree"), ((0.2, 0.3), " disagree")):
        document.edit_worksheet("", replace(sheet, results={"y": np.append(y, results)}))
        assert verdict in sentence(qtbot, view)


def test_the_optimum_is_handed_to_predict(opened, qtbot, document):
    view = opened(hill())
    with qtbot.waitSignal(view.wants_view) as asked:
        click(view.show_button)
    assert asked.args == ["predict"]
    assert document.project.study.optimization.held == approx({"Heat": 165, "Time": 16})


def test_a_robustness_study_opens_with_its_verdicts(opened, qtbot):
    view = opened(
        hill([{"name": "y", "min": 50}, {"name": "cost", "max": 55}], noise=0.2, objective="robustness")
    )
    verdicts = sentence(qtbot, view)
    assert "y is robust" in verdicts and "cost is not robust" in verdicts
