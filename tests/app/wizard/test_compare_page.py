from dataclasses import replace

import numpy as np
import pytest
from driving import choose, click, click_in_plot, settle, show, type_into
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog
from studies import grid, numeric, project_of, study_of

from factorwise.app.files import import_dialog
from factorwise.app.findings import ItemKey
from factorwise.app.wizard.compare_page import ComparePage
from factorwise.app.wizard.draft import Draft
from factorwise.core.designs.build import build_design


@pytest.fixture
def entered(qtbot):
    def enter(factors, model="linear", *, waits=True, **design):
        page = show(qtbot, ComparePage(Draft(study_of(factors, model, design=design))), 1060, 560)
        page.enter()
        if waits:
            settle(qtbot, page)
        return page

    return enter


def column(page, title):
    table = page.comparison.tabs.overview.table.table
    at = [each.title for each in table.columns].index(title)
    return [row[at] for row in table.rows]


def add(qtbot, page, text):
    menu = page.comparison.add_button.menu()
    menu.aboutToShow.emit()
    settle(qtbot, page)
    next(action for action in menu.actions() if action.text().startswith(text)).trigger()
    settle(qtbot, page)


def test_the_asked_count_is_chosen_and_the_orthogonal_one_suggested(entered):
    page = entered(numeric(4), "interaction", runs=15, span=1, effort="quick")
    assert column(page, "Runs") == [15, 14, 16] and len(page.draft.design.runs) == 15
    assert column(page, "Design")[2] == "D-optimal ★" and "Only 4 residual" in page.comparison.notice.text()
    click_in_plot(page.comparison.tabs.overview.plot, ItemKey(2))
    assert len(page.draft.design.runs) == 16 and not page.comparison.notice.isVisible()
    assert "100.0%" in page.comparison.sentence.text() and "proven" in page.comparison.sentence.text()

    table = page.comparison.tabs.overview.table
    table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert len(page.draft.design.runs) == 16
    QTest.keyClick(table, Qt.Key.Key_Down)
    assert len(page.draft.design.runs) == 15
    choose(page.comparison.choice, 1)
    assert len(page.draft.design.runs) == 14 and table.selected_key == ItemKey(1)


def test_effect_size_and_costs_change_the_figures_and_keep_the_design(entered):
    page = entered(numeric("A", hard_to_change=True) + numeric("B"), runs=8, whole_plots=4, effort="quick")
    (power,) = column(page, "Power %")
    type_into(page.comparison.stakes["effect_size"], "3")
    type_into(page.comparison.stakes["change_cost"], "10")
    assert (
        column(page, "Power %")[0] > power
        and column(page, "Cost") == [48]
        and column(page, "Hard changes") == [4]
    )
    assert page.draft.design.study.design.effect_size == 3 and not page.roster.job.is_running


def test_other_families_run_counts_and_tables_stand_side_by_side(qtbot, entered, monkeypatch):
    page = entered(numeric(3), runs=4)
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (6, True))
    monkeypatch.setattr(
        import_dialog, "import_worksheet", lambda _, study: project_of(study, grid(3)[:5]).worksheet
    )
    add(qtbot, page, "Another run count")
    add(qtbot, page, "Full factorial")
    assert page.draft.design.study.design.type == "full-factorial"
    add(qtbot, page, "From a table")
    assert column(page, "Runs")[:2] == [4, 6] and column(page, "Runs")[3] == 5
    assert "only for comparison" in page.obstacle() and page.draft.design is None
    click(page, "Remove")
    assert not page.obstacle() and page.draft.design.study.design.type == "full-factorial"


def test_a_near_best_design_can_be_chosen(qtbot, entered):
    page = entered(numeric(2), "quadratic", runs=7, algorithm="branch-and-bound", center_points=2)
    other = page.draft.design.details.proof.near_best[1]
    add(qtbot, page, "Near-best design 2")
    assert page.draft.design.runs.points.tolist() == [*other.points.tolist(), [0, 0], [0, 0]]
    assert not page.obstacle() and column(page, "Runs") == [9, 9]


def test_a_long_search_can_be_cancelled_or_stopped(qtbot, entered):
    page = entered(numeric(9), "interaction", runs=52, span=1, time_limit=600, waits=False)
    assert page.is_busy
    click(page, "Cancel the search")
    assert not page.is_busy and page.obstacle() and page.draft.design is None
    click(page, "Build the design")
    qtbot.waitUntil(page.comparison.tabs.overview.curve.isVisible, timeout=60_000)
    click(page, "Stop and keep the best")
    settle(qtbot, page)
    assert column(page, "Runs") == [52] and not page.draft.design.repeatable


def test_keep_searching_gives_a_design_that_its_study_repeats(qtbot, entered):
    page = entered(numeric(4), "interaction", runs=13, effort=0.05)
    (before,) = column(page, "log det")
    click(page, "Keep searching")
    settle(qtbot, page)
    design = page.draft.design
    assert len(page.roster.entries) == 1 and column(page, "log det")[0] >= before - 1e-9
    assert design.study.design.effort > 0.05
    assert np.array_equal(build_design(design.study).runs.points, design.runs.points)


def test_a_refusal_goes_to_the_wizard_and_a_mended_study_is_built(qtbot, entered):
    page = entered(numeric(3), runs=2, waits=False)
    with qtbot.waitSignal(page.refused, timeout=60_000) as refusal:
        pass
    assert refusal.args[0].place == ("design", "runs") and page.obstacle()
    page.draft.edit_design(runs=4)
    page.enter()
    settle(qtbot, page)
    page.leave()
    page.draft.edit(replace(page.draft.study, title="Cake"))
    page.enter()
    assert not page.is_busy and len(page.draft.design.runs) == 4


@pytest.mark.parametrize("design", [{"type": "product"}, {"algorithm": "approximate", "runs": 9}])
def test_weights_are_rounded_to_runs(entered, design):
    page = entered(numeric(1), "quadratic", **design)
    counts = np.unique(page.draft.design.runs.points, return_counts=True)[1]
    assert page.draft.design.weights is None and len(counts) == 3 and np.ptp(counts) <= 1
    assert page.roster.entries[0].design.weights == pytest.approx([1 / 3] * 3, abs=1e-3)
