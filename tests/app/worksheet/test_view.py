from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from driving import choose, click, show, type_into
from hypothesis import given, settings
from hypothesis import strategies as st
from projects import NAN, assert_same_sheet, cake
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from studies import project_of, qualitative, study_of
from wizard_driving import press, write

from factorwise.app.files.autosave import Autosave, recovery_folder
from factorwise.app.findings import RunKey
from factorwise.app.language import Catalogue, use_catalogue
from factorwise.app.widgets import dialogs
from factorwise.app.worksheet.marks import ACTUAL, MISSING, OUTSIDE
from factorwise.app.worksheet.response_dialog import ResponseDialog
from factorwise.app.worksheet.view import WorksheetView
from factorwise.app.workspace import Workspace
from factorwise.core.project.recovery import newest_copy, recovered

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier
RUN_ORDER, INCLUDED, FLOUR, OVEN, TASTE, NOTE = range(2, 8)


@pytest.fixture
def view(qtbot, document):
    document.load(cake())
    made = show(qtbot, WorksheetView(document), 1110, 640)
    qtbot.waitUntil(made.isActiveWindow)
    made.setFocus()
    return made


def paste(view, line, column, text):
    view.grid.go_to(line, column)
    QApplication.clipboard().setText(text)
    press(Key.Key_V, CTRL)


def sheet(view):
    return view.document.project.worksheet


def assert_taste(view, *values):
    np.testing.assert_equal(sheet(view).results["Taste"], values)


def shown(view, column):
    return [view.model.index(line, column).data() for line in range(view.model.rowCount())]


def test_typing_begins_at_the_first_gap_and_enter_moves_down(view):
    assert view.count.text() == "3 runs of 4 are still to do."
    write("0.12345678901234566\n5\n6\n7\n")
    assert_taste(view, 3.5, 0.12345678901234566, 5, 7)
    assert view.count.text() == "All 4 runs have their results."


def test_enter_returns_to_the_column_where_tabbing_began(view):
    write("4\tburnt\n5\n")
    assert_taste(view, 3.5, 4, 5, NAN)
    assert sheet(view).notes[1] == "burnt"


def test_a_bad_entry_is_explained_and_stays_to_be_corrected(view):
    write("1O\n")
    assert "'1O' is not a number" in view.notice.text() and not view.document.is_modified
    press(Key.Key_Backspace)
    write("0\n")
    assert_taste(view, 3.5, 10, NAN, NAN)
    assert not view.notice.isVisible()


def test_a_stray_space_erases_nothing(view):
    for column in (FLOUR, OVEN, TASTE):
        view.grid.go_to(0, column)
        write(" \n")
    assert not view.document.is_modified and not view.notice.isVisible()


def test_escape_drops_an_entry_and_commit_pending_stores_it(view):
    write("4")
    press(Key.Key_Escape)
    assert not view.document.is_modified
    write("5")
    view.commit_pending()
    assert_taste(view, 3.5, 5, NAN, NAN)
    assert view.document.undo_stack.count() == 1


def test_an_open_entry_never_lands_in_another_project(view):
    write("5")
    view.document.load(cake())
    QApplication.processEvents()
    assert_taste(view, 3.5, NAN, NAN, NAN)


def test_numbers_show_and_are_read_in_the_users_locale(view):
    use_catalogue(Catalogue(decimal_point=","))
    write("1,234\n")
    assert shown(view, TASTE)[:2] == ["3,5", "1,234"]
    assert_taste(view, 3.5, 1.234, NAN, NAN)


def test_levels_are_offered_and_completed_but_never_exchanged(view):
    view.document.load(project_of(study_of([qualitative("Kind", "10", "1", "electric")]), [[0], [0], [0]]))
    view.grid.go_to(0, 4)
    write("1\ne\n")
    press(Key.Key_F2)
    offered = view.grid.delegate.editor
    assert [offered.itemText(at) for at in range(offered.count())] == ["10", "1", "electric"]
    for key in (Key.Key_Down, Key.Key_Return):
        QTest.keyClick(offered.view(), key)
    assert sheet(view).settings.ravel().tolist() == [1, 2, 1]


def test_a_double_click_leaves_the_list_of_levels_open(view):
    at = view.grid.visualRect(view.model.index(2, OVEN)).center()
    QTest.mouseDClick(
        view.windowHandle(), Qt.MouseButton.LeftButton, pos=view.grid.viewport().mapTo(view, at)
    )
    offered = view.grid.delegate.editor.view()
    assert offered.isVisible() and offered.currentIndex().data() == "electric"
    QTest.keyClick(offered, Key.Key_Escape)


def test_a_block_is_cut_pasted_and_undone(view):
    paste(view, 1, TASTE, "4,5\t=hot\r\nNA\t\r\n6\tok\r\n")
    assert_taste(view, 3.5, 4.5, NAN, 6)
    press(Key.Key_X, CTRL)
    assert QApplication.clipboard().text() == "4.5\t'=hot\r\n\t\r\n6\tok\r\n"
    assert_taste(view, 3.5, NAN, NAN, NAN)
    view.document.undo_stack.undo()
    assert sheet(view).notes == ("", "=hot", "", "ok")


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        (TASTE, "1\nx\n", "Exp No 3, Taste"),
        (TASTE, "1\n2\n3\n4\n", "room for 3"),
        (NOTE, "a\tb", "room for 1"),
        (0, "3\tN3", "other runs"),
    ],
)
def test_a_paste_that_does_not_fit_changes_nothing(view, column, text, message):
    paste(view, 1, column, text)
    assert message in view.notice.text() and not view.document.is_modified


def test_pasted_settings_add_runs_and_an_ambiguous_number_is_asked_about(view, monkeypatch):
    asked = []
    monkeypatch.setattr(dialogs, "ask", lambda _, question, answers: asked.append(answers) or ".")
    paste(view, 3, FLOUR, "400\telectric\t1,234\n300\tGas\t2\n")
    assert asked == [{".": "1234", ",": "1.234"}]
    assert_taste(view, 3.5, NAN, NAN, 1234, 2)
    assert sheet(view).settings[4].tolist() == [300, 0]


def test_fill_down_and_delete_work_on_the_selection(view):
    view.grid.go_to(0, TASTE)
    press(Key.Key_Down, CTRL | Qt.KeyboardModifier.ShiftModifier)
    press(Key.Key_D, CTRL)
    assert_taste(view, 3.5, 3.5, 3.5, 3.5)
    view.grid.select_blocks([(range(2, 4), range(TASTE, NOTE))])
    press(Key.Key_Delete)
    assert_taste(view, 3.5, 3.5, NAN, NAN)


def test_entries_follow_the_run_in_any_order_and_units(view):
    view.document.load(replace(cake(), worksheet=replace(cake().worksheet, run_order=np.array([3, 4, 2, 1]))))
    choose(view.order, "Run Order")
    choose(view.units, True)
    assert (shown(view, 0), shown(view, FLOUR)) == (["4", "3", "1", "2"], ["1", "-1", "-1", "1"])
    view.setFocus()
    view.grid.go_to(0, FLOUR)
    write("0.9\t\t8\n")
    assert (sheet(view).settings[3, 0], sheet(view).results["Taste"][3]) == (390, 8)
    view.sort("Taste", descending=True)
    assert shown(view, TASTE) == ["8", "3.5", "", ""]


def test_cells_are_marked_and_planned_settings_come_back(view):
    paste(view, 0, FLOUR, "205\n450\n")
    marks = [
        view.model.look(view.model.index(*cell))[3]
        for cell in [(0, FLOUR), (1, FLOUR), (2, FLOUR), (1, TASTE)]
    ]
    assert marks == [ACTUAL, OUTSIDE, None, MISSING]
    assert "Planned: 400" in view.model.index(1, FLOUR).data(Qt.ItemDataRole.ToolTipRole)
    view.runs.restore_planned()
    assert shown(view, FLOUR)[:2] == ["200", "400"]


def test_runs_are_excluded_added_and_deleted(view, monkeypatch):
    view.grid.go_to(1, INCLUDED)
    press(Key.Key_Space)
    assert view.count.text() == "2 runs of 3 are still to do. 1 more is excluded."
    press(Key.Key_Insert)
    write("300\n")
    view.grid.go_to(0, 0)
    for answer, numbers in ((None, [1, 2, 3, 4, 5]), ("delete", [2, 3, 4, 5])):
        monkeypatch.setattr(dialogs, "ask", lambda *_, answer=answer: answer)
        press(Key.Key_Minus, CTRL)
        assert sheet(view).exp_no.tolist() == numbers
    assert sheet(view).settings[-1, 0] == 300


def test_a_computed_response_follows_its_sources(view):
    click(view, "Add response…")
    dialog = view.findChild(ResponseDialog)
    dialog.name.setText("Ratio")
    dialog.formula.setText("Tast/Flour")
    click(dialog, "OK")
    assert "Did you mean 'Taste'" in dialog.problem.text()
    dialog.formula.setText("=Taste/Flour")
    click(dialog, "OK")
    view.cells.enter(1, TASTE, "8")
    assert shown(view, TASTE + 1) == ["0.0175", "0.02", "", ""]


def test_find_goes_round_the_sheet(view):
    type_into(view.finder, "ELEC")
    lines = []
    for _ in range(3):
        QTest.keyClick(view.finder, Key.Key_Return)
        lines.append(view.grid.currentIndex().row())
    assert (lines, view.grid.currentIndex().column()) == ([2, 3, 2], OVEN)


def test_the_selected_run_is_shared(view):
    view.grid.go_to(2, FLOUR)
    assert view.document.selection == {RunKey(3)}
    view.document.select(RunKey(1))
    assert view.grid.selected_lines().tolist() == [0]


def test_identifying_columns_stay_in_view_and_hide_no_current_cell(view):
    grid = view.grid
    for column in (FLOUR, OVEN, TASTE):
        grid.setColumnWidth(column, 400)
    QApplication.processEvents()
    grid.go_to(0, NOTE)
    assert grid.frozen.isVisible() and grid.frozen.columnAt(1) == 0
    grid.go_to(0, OVEN)
    assert grid.columnViewportPosition(OVEN) >= grid.frozen.width() - 1


_STEPS = st.tuples(
    st.sampled_from(
        ["type", "type", "paste", "undo", "undo", "redo", "clear", "fill", "add", "delete", "sort", "draw"]
    ),
    st.integers(0, 5),
    st.integers(0, NOTE),
    st.sampled_from(["1", "2.5", "gas", "x", "-", "Excl"]),
)


@settings(max_examples=20)
@given(steps=st.lists(_STEPS, min_size=4, max_size=14))
def test_any_edits_can_be_undone_redone_and_recovered(view, monkeypatch, steps):
    monkeypatch.setattr(dialogs, "ask", lambda *_: "delete")
    document, stack, actions = (
        view.document,
        view.document.undo_stack,
        {each.text(): each for each in view.menus.runs.actions()},
    )
    if not document.findChild(Autosave):
        Autosave(document, document)
    document.load(cake())
    history = [cake().worksheet]
    for step, line, column, text in steps:
        view.grid.go_to(line, column)
        {
            "type": lambda text=text: (write(text + "\n"), view.commit_pending()),
            "paste": lambda at=(line, column), text=text: paste(view, *at, f"{text}\n{text}\n"),
            "undo": stack.undo,
            "redo": stack.redo,
            "clear": lambda: press(Key.Key_Delete),
            "fill": lambda: press(Key.Key_D, CTRL),
            "add": actions["Add run"].trigger,
            "delete": actions["Delete runs"].trigger,
            "sort": lambda column=column: view.sort(view.model.columns[column].name, True),
            "draw": actions["Draw a new run order"].trigger,
        }[step]()
        if step not in ("undo", "redo") and stack.index() == stack.count():
            history[stack.index() :] = [deepcopy(sheet(view))]
        assert_same_sheet(sheet(view), history[stack.index()])
        assert sorted(map(int, shown(view, 0))) == sheet(view).exp_no.tolist()
        copies = [newest_copy(folder) for folder in recovery_folder().glob("*") if folder.is_dir()]
        assert len(copies) == document.is_modified
        for copy in copies:
            assert_same_sheet(recovered(copy).worksheet, sheet(view))
    stack.setIndex(0)
    assert_same_sheet(sheet(view), cake().worksheet)


def test_the_keyboard_comes_round_from_the_sheet_through_its_tools_to_the_other_views(qtbot, document):
    document.load(cake())
    workspace = show(qtbot, Workspace(document))
    qtbot.waitUntil(workspace.isActiveWindow)
    workspace.enter_view("worksheet")
    view, visited = workspace.view("worksheet"), []
    for key in (Key.Key_Escape, *[Key.Key_Tab] * 8):
        press(key)
        visited.append(QApplication.focusWidget())
    assert (visited[0], visited[4], *visited[-2:]) == (view.order, view.finder, workspace.rail, view.grid)
