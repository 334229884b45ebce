from dataclasses import replace

import numpy as np
import pytest
from driving import click, type_into
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
)
from studies import grid, mixture, numeric, project_of, qualitative, study_of
from wizard_driving import (
    click_cell,
    click_item,
    click_term,
    field,
    fill_factors,
    fill_responses,
    finish,
    go_to,
    open_wizard,
    paste_at,
    press,
    type_cell,
    wait_for,
    write,
)

from factorwise.app.widgets import dialogs
from factorwise.app.wizard.compare_page import ComparePage
from factorwise.app.wizard.page import Page
from factorwise.core.model.model import design_model


@pytest.fixture
def questions(monkeypatch):
    """The questions that were asked. The answer is the first on offer, until `decline` is called."""

    class Questions(list):
        agrees = True

        def ask(self, parent, question, answers):
            self.append(question)
            return next(iter(answers)) if self.agrees else None

        def decline(self):
            self.agrees = False

    asked = Questions()
    monkeypatch.setattr(dialogs, "ask", asked.ask)
    return asked


@pytest.mark.parametrize(
    "factors",
    [numeric(1), numeric(4), [*numeric(2), qualitative("Q", "a", "b", "c")], mixture("ABC", low=0.1)],
)
def test_next_on_every_page_gives_a_design_that_can_be_tested(qtbot, factors):
    wizard = open_wizard(qtbot)
    fill_factors(wizard, factors)
    project = finish(qtbot, wizard)
    matrix = design_model(project.study).matrix(project.worksheet.settings)
    assert np.linalg.matrix_rank(matrix) == matrix.shape[1] <= len(matrix) - 4
    assert list(project.worksheet.results) == ["Result"]


@pytest.mark.parametrize(
    "study",
    [
        study_of(
            [
                {"name": "Flour (g)", "low": 0.1 + 0.2, "high": 400, "unit": "g", "tolerance": 2},
                qualitative("Oven", 1, "gas, old"),
                {"name": "Eggs", "type": "multilevel", "levels": [3, 1, 2]},
                {"name": "Damp", "type": "uncontrolled"},
                {"name": "Tin", "type": "constant", "value": "7"},
            ],
            {"terms": ["Eggs", "Oven", "log(`Flour (g)`)", "Damp"], "potential": ["Eggs^2"], "tau": 2},
            title=" Cake ",
            objective="robustness",
            constraints=["`Flour (g)` + 50*Eggs <= 500"],
            responses=[{"name": "y", "goal": "maximize", "power": 2, "sigma": 3, "fit_terms": ["Eggs"]}],
            design={"runs": 8, "criterion": "A", "effort": 0.1, "seed": 5, "balance": "Oven"},
            analysis={"selection": "forward", "protected": ["Eggs"]},
        ),
        study_of(
            numeric(3), "quadratic", design={"type": "central-composite", "alpha": 1.3, "center_points": 1}
        ),
        study_of(numeric(5), design={"type": "fractional-factorial", "runs": 8}, responses=[]),
    ],
)
def test_a_study_comes_through_unchanged(qtbot, study):
    assert finish(qtbot, open_wizard(qtbot, study)).study == study


def test_back_loses_nothing_and_a_new_goal_keeps_the_design(qtbot):
    wizard = open_wizard(qtbot)
    fill_factors(wizard, [*numeric(2), {"name": "C", "low": 0, "high": 1, "hard_to_change": True}])
    go_to(qtbot, wizard, "model")
    click_term(wizard, "A^2")
    go_to(qtbot, wizard, "algorithm")
    type_into(field(wizard, "runs"), "15")
    go_to(qtbot, wizard, "summary")
    study, points = wizard.draft.design.study, wizard.draft.design.runs.points
    go_to(qtbot, wizard, "factors")
    go_to(qtbot, wizard, "responses")
    fill_responses(wizard, [{"goal": "maximize"}])
    assert wizard.draft.design.runs.points is points
    project = finish(qtbot, wizard)
    assert project.study == replace(study, responses=(replace(study.responses[0], goal="maximize"),))


def test_the_rail_leads_forward_only_as_far_as_the_entries_allow(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(2), design={"runs": 2}))
    assert len(wizard.findChildren(Page)) == 1
    click_item(wizard.rail, wizard.rail.model().index(6, 0))
    wait_for(qtbot, wizard)
    assert (wizard.step.name, wizard.rail.currentRow()) == ("algorithm", 4)
    click_item(wizard.rail, wizard.rail.model().index(0, 0))
    wait_for(qtbot, wizard)
    assert wizard.step.name == "factors"


def test_cancel_asks_only_if_something_was_entered(qtbot, questions):
    wizard = open_wizard(qtbot)
    with qtbot.waitSignal(wizard.rejected):
        click(wizard.cancel_button)
    assert not questions
    wizard.setFocus()
    write("A")
    questions.decline()
    with qtbot.assertNotEmitted(wizard.rejected):
        click(wizard.cancel_button)
    assert len(questions) == 1


def test_every_control_has_a_name_and_the_pages_fit_a_small_window(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(12), design={"effort": 0.05}))
    go_to(qtbot, wizard, "summary")
    for kind in (QAbstractButton, QLineEdit, QComboBox, QAbstractItemView):
        for control in wizard.findChildren(kind):
            is_part = isinstance(control, QHeaderView) or control.window() is not wizard
            is_ours = not wizard.findChild(ComparePage).isAncestorOf(control)
            if control.focusPolicy() & Qt.FocusPolicy.TabFocus and is_ours and not is_part:
                assert control.accessibleName() or (kind is QAbstractButton and control.text()), control
    assert wizard.minimumSizeHint().width() < 1150
    assert wizard.minimumSizeHint().height() < 660


def test_a_table_that_has_not_reached_the_draft_counts_as_entered(qtbot):
    wizard = open_wizard(qtbot)
    paste_at(wizard.page.factors, 0, "name", "A\t0\t1\nA\t2\t3\n")
    assert wizard.has_entries and not wizard.draft.study.factors


def test_tab_leads_from_the_page_to_next(qtbot):
    wizard = open_wizard(qtbot, study_of(numeric(2)))
    go_to(qtbot, wizard, "responses").advanced.button.setFocus()
    for control in (wizard.next_button, wizard.back_button, wizard.cancel_button, wizard.rail):
        press(Qt.Key.Key_Tab)
        assert QApplication.focusWidget() is control


class TestRevising:
    @pytest.fixture
    def project(self):
        study = study_of(
            numeric(2), responses=[{"name": "y"}, {"name": "z"}], design={"type": "full-factorial"}
        )
        project = project_of(study, grid(2), y=[1, 2, 3, np.nan], z=[5, np.nan, np.nan, np.nan])
        return replace(project, worksheet=replace(project.worksheet, notes=("", "spilt", "", "")))

    def test_names_goals_and_model_change_while_the_results_stay(self, qtbot, project, questions):
        wizard = open_wizard(qtbot, project=project)
        type_cell(wizard.page.factors, 0, "name", "Heat")
        go_to(qtbot, wizard, "responses")
        fill_responses(wizard, [{"name": "z", "goal": "minimize"}, {"name": "y"}, {"name": "new"}])
        click(go_to(qtbot, wizard, "model").types["interaction"])
        revised = finish(qtbot, wizard)
        assert "compare" not in [step.name for step in wizard.steps]
        assert (revised.study.factor_names, revised.study.model.type) == (("Heat", "B"), "interaction")
        np.testing.assert_array_equal(revised.worksheet.results["z"], project.worksheet.results["y"])
        np.testing.assert_array_equal(revised.worksheet.results["y"], project.worksheet.results["z"])
        assert not questions

    def test_the_runs_made_become_inclusions(self, qtbot, project, questions):
        wizard = open_wizard(qtbot, project=project)
        click(go_to(qtbot, wizard, "present_runs").options["include"])
        click(go_to(qtbot, wizard, "model").types["quadratic"])
        sheet = finish(qtbot, wizard).worksheet
        assert len(sheet) >= 6
        np.testing.assert_array_equal(sheet.settings[:3], grid(2)[:3])
        np.testing.assert_array_equal(sheet.results["y"][:4], [1, 2, 3, np.nan])
        assert sheet.notes[1] == "spilt"
        assert not questions
        click(go_to(qtbot, wizard, "present_runs").options["keep"])
        assert finish(qtbot, wizard).study.design == project.study.design

    def test_replacing_asks_before_results_are_dropped(self, qtbot, project, questions):
        wizard = open_wizard(qtbot, project=project)
        click(go_to(qtbot, wizard, "present_runs").options["replace"])
        go_to(qtbot, wizard, "summary")
        questions.decline()
        with qtbot.assertNotEmitted(wizard.accepted):
            click(wizard.next_button)
        assert "4 results, 1 note" in questions[0]

    def test_removing_a_response_asks_too(self, qtbot, project, questions):
        wizard = open_wizard(qtbot, project=project)
        page = go_to(qtbot, wizard, "responses")
        click_cell(page.responses, 1, "name")
        click(page, "Remove")
        assert list(finish(qtbot, wizard).worksheet.results) == ["y"]
        assert "1 result." in questions[0]

    def test_a_new_factor_asks_for_its_settings_in_the_runs_made(self, qtbot, project):
        wizard = open_wizard(qtbot, project=project)
        fill_factors(wizard, numeric("C"))
        page = go_to(qtbot, wizard, "present_runs")
        assert not page.options["keep"].isEnabled()
        assert page.options["include"].isChecked()
        assert "no setting of C" in go_to(qtbot, wizard, "algorithm").obstacle()
        click(wizard.page.inclusions_button)
        dialog = QApplication.activeModalWidget()
        type_cell(dialog.panel, 0, "C", "0.5")
        dialog.panel.table.selectColumn(2)
        press(Qt.Key.Key_D, Qt.KeyboardModifier.ControlModifier)
        click(dialog, "OK")
        assert finish(qtbot, wizard).worksheet.settings[:3, 2].tolist() == [0.5] * 3

    def test_a_renamed_level_is_pointed_out_and_keeps_its_runs(self, qtbot, questions):
        study = study_of([qualitative("Q", "a", "b")], design={"inclusions": [{"Q": "b"}]})
        wizard = open_wizard(qtbot, project=project_of(study, [[0], [1], [1]], y=[1, 2, 3]))
        type_cell(wizard.page.factors, 0, "levels", "a, c")
        assert "b → c" in go_to(qtbot, wizard, "present_runs").renamings.text()
        revised = finish(qtbot, wizard)
        assert revised.worksheet.settings.ravel().tolist() == [0, 1, 1]
        assert revised.study.design.inclusions == ({"Q": "c"},) and not questions

    def test_the_runs_made_keep_their_blocks_and_new_ones_get_another(self, qtbot, project, questions):
        project = replace(project, worksheet=replace(project.worksheet, block=("1", "1", "2", "2")))
        wizard = open_wizard(qtbot, project=project)
        click(go_to(qtbot, wizard, "present_runs").options["include"])
        blocks = finish(qtbot, wizard).worksheet.block
        assert blocks[:3] == ("1", "1", "2") and set(blocks[3:]) == {"3"} and not questions
