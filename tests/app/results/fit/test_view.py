from dataclasses import fields

import numpy as np
import pytest
from driving import choose, click, click_in_plot, settle, show, type_into
from fitting import hald
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from studies import grid, numeric, project_of, study_of

from factorwise.app.findings import RunKey, TermKey
from factorwise.app.results.fit.path import PATH
from factorwise.app.results.fit.view import FitView
from factorwise.core.study.analysis_settings import AnalysisSettings

POINTS = np.tile(grid(2, (-1, 0, 1)), (2, 1))
NOISE = np.random.default_rng(1).normal(0, 0.1, 18)
RESULTS = 5 + 2 * POINTS[:, 0] + POINTS[:, 1] + NOISE


@pytest.fixture
def opened(qtbot, document):
    def view_of(project, step="terms"):
        document.load(project)
        view = show(qtbot, FitView(document), 1110, 640)
        view.steps.go_to(step)
        settle(qtbot, view)
        return view

    return view_of


def factorial(y=RESULTS, **groups):
    return project_of(study_of(numeric(2), "interaction"), POINTS, y=y, **groups)


def labels(qtbot, view):
    settle(qtbot, view)
    return view.result.analysis.fit.model.labels[1:]


def tick(view, label, column=0):
    table = view.terms.table
    table.setCurrentCell([term.label for term in view.terms.terms].index(label), column)
    QTest.keyClick(table, Qt.Key.Key_Space)


def enter(field, text):
    assert field.isVisible() and field.isEnabled()
    type_into(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_next_walks_through_every_step(opened):
    view = opened(factorial(), "replicates")
    for key in PATH:
        page = view.steps.pages[key]
        assert page.isVisible() and page.sentence.text() and page.plots[0].figure.title
        if key != "factors":
            click(view, "Next step")
    assert not view.steps.next.isEnabled()


def test_a_click_on_a_bar_removes_its_term_and_undo_restores_it(qtbot, opened, document):
    view = opened(factorial(RESULTS + POINTS.prod(axis=1)))
    r2 = view.quality.now[0].text()
    click_in_plot(view.steps.pages["terms"].plots[0], TermKey("A*B"))
    assert labels(qtbot, view) == ("A", "B") and document.project.study.responses[0].fit_terms == ("A", "B")
    assert view.quality.before[0].text() == f"was {r2}" != f"was {view.quality.now[0].text()}"
    document.undo_stack.undo()
    assert labels(qtbot, view) == ("A", "B", "A*B")


def test_a_double_click_removes_one_term(qtbot, opened):
    view = opened(factorial())
    surface = view.steps.pages["terms"].plots[0].surface
    click_in_plot(view.steps.pages["terms"].plots[0], TermKey("A*B"))
    settle(qtbot, view)
    on_a_bar = surface.scene.area.topLeft() + surface.scene.project.point(1, 0.5)
    assert surface.under(on_a_bar)[1] == TermKey("B")
    left = Qt.MouseButton.LeftButton
    press = QMouseEvent(
        QEvent.Type.MouseButtonDblClick, on_a_bar, on_a_bar, left, left, Qt.KeyboardModifier.NoModifier
    )
    QApplication.sendEvent(surface, press)
    assert labels(qtbot, view) == ("A", "B")


def test_a_click_on_a_residual_excludes_its_run_and_the_menu_brings_it_back(qtbot, opened, document):
    view = opened(factorial(RESULTS + 3 * (np.arange(18) == 4)), "residuals")
    assert view.steps.remedy.text() == "Exclude run 5"
    click_in_plot(view.steps.pages["residuals"].plots[2], RunKey(5))
    settle(qtbot, view)
    assert np.flatnonzero(~document.project.worksheet.included).tolist() == [4]
    assert len(view.result.analysis.fit.rows) == 17
    view.excluded.menu().actions()[0].trigger()
    assert document.project.worksheet.included.all() and not view.excluded.isVisible()


def test_one_click_takes_the_advised_transform(qtbot, opened):
    view = opened(factorial(np.exp(RESULTS)), "transform")
    click(view, "Fit log10(y)")
    settle(qtbot, view)
    assert view.settings.transform.value() == "log" and not view.steps.remedy.isVisible()


def test_a_refused_transform_names_the_run_and_can_be_taken_back(qtbot, opened):
    view = opened(factorial(RESULTS - 3))
    choose(view.settings.transform, "log")
    settle(qtbot, view)
    assert view.placeholder.isVisible() and "run 1" in view.placeholder.text()
    choose(view.settings.transform, "none")
    settle(qtbot, view)
    assert view.steps.isVisible()


def test_terms_are_ticked_and_typed(qtbot, opened):
    view = opened(factorial())
    tick(view, "A^2")
    assert labels(qtbot, view) == ("A", "B", "A*B", "A^2")
    for text, problem in {"log(A)": "no value", "C": "no factor", "A*B": "already", "exp(B)": ""}.items():
        type_into(view.terms.entry, text)
        click(view, "Add")
        assert problem in view.terms.problem.text() and view.terms.problem.isVisible() == bool(problem)
    assert "exp(B)" in labels(qtbot, view)
    view.start_menu.actions()[0].trigger()
    assert labels(qtbot, view) == ("A", "B", "A*B")


def test_selection_with_a_protected_term_and_then_by_hand(qtbot, opened):
    view = opened(hald())
    choose(view.settings.selection, "backward")
    assert labels(qtbot, view) == ("x1", "x2")
    assert [row[1] for row in view.steps.pages["terms"].tables[0].table.rows] == ["x3", "x4"]
    tick(view, "x3", column=2)
    assert labels(qtbot, view) == ("x1", "x2", "x3")
    tick(view, "x1")
    assert labels(qtbot, view) == ("x2", "x3") and view.settings.selection.value() == "none"


def test_every_setting_of_the_fit_reaches_the_study(qtbot, opened, document):
    view = opened(factorial(block=np.arange(18) // 6), "summary")
    settings = view.settings
    click(view, "Advanced")
    choose(settings.selection, "stepwise")
    choose(settings.fields["blocks"], "random")
    choose(settings.fields["likelihood"], "ml")
    settle(qtbot, view)
    assert view.steps.pages["summary"].tables[0].table.title == "Variance components"
    choose(settings.fields["method"], "pls")
    click(settings.hierarchy)
    typed = {"p_enter": 0.01, "p_remove": 0.2, "alpha": 0.1, "components": 2, "variance_ratio": 1.5}
    for key, value in typed.items():
        enter(settings.fields[key], str(value))
    choose(settings.criterion, "f")
    enter(settings.fields["f_enter"], "5")
    settle(qtbot, view)
    chosen = {
        "selection": "stepwise",
        "blocks": "random",
        "likelihood": "ml",
        "method": "pls",
        "hierarchy": False,
    }
    expected = typed | chosen | {"f_enter": 5, "f_remove": 4}
    assert document.project.study.analysis == AnalysisSettings(**expected)
    assert {each.name for each in fields(AnalysisSettings)} - set(expected) == {
        "protected",
        "error_rate",
        "seed",
    }


def test_a_setting_out_of_range_is_explained_and_not_kept(opened, document):
    view = opened(factorial())
    click(view, "Advanced")
    type_into(view.settings.fields["alpha"], "0")
    assert "between 0 and 1" in view.problem.text() and view.settings.fields["alpha"].value() == 0.05
    assert not document.is_modified


def test_an_empty_worksheet_says_what_to_do(opened):
    assert "Enter more in the worksheet" in opened(factorial(np.full(18, np.nan))).placeholder.text()


def test_without_a_response_there_is_nothing_to_set(qtbot, document):
    document.load(project_of(study_of(numeric(2), responses=[]), grid(2)))
    view = show(qtbot, FitView(document))
    assert "no response" in view.placeholder.text() and not view.settings.transform.isEnabled()
