import numpy as np
import pytest
from driving import choose, click, show, type_into
from PySide6.QtTest import QTest
from studies import grid, numeric, project_of, study_of

from factorwise.app.results.next_runs.dialog import NextRunsDialog
from factorwise.core.designs.augment import confirmation_rows

HALF = grid(3)[grid(3).prod(axis=1) > 0]


@pytest.fixture
def dialog(qtbot, document):
    document.load(project_of(study_of(numeric(3)), HALF, y=[1, 2, 3, 4]))
    return show(qtbot, NextRunsDialog(None, document))


def previewed(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.sentence.text() != "Calculating…", timeout=60_000)
    return dialog.sentence.text()


def test_optimal_runs_for_a_larger_model_are_one_undoable_step(qtbot, document, dialog):
    before = document.project
    choose(dialog.form.model, "interaction")
    type_into(dialog.form.count, "2")
    previewed(qtbot, dialog)
    assert "at least 3 more runs" in dialog.notice.text() and not dialog.add_button.isEnabled()
    type_into(dialog.form.count, "4")
    assert (
        "every term of the model can be estimated" in previewed(qtbot, dialog) and document.project is before
    )
    click(dialog, "Add 4 runs")
    sheet = document.project.worksheet
    assert len(np.unique(sheet.settings, axis=0)) == 8 and sheet.results["y"][:4].tolist() == [1, 2, 3, 4]
    assert document.project.study.model.type == "interaction"
    document.undo_stack.undo()
    assert document.project is before


def test_a_fold_over_halves_the_variance_and_clears_the_aliases(qtbot, document, dialog):
    choose(dialog.form.kind, "fold-over")
    assert "falls by 50%" in previewed(qtbot, dialog) and not dialog.form.count.isVisible()
    assert ["Largest alias", "1", "0"] in dialog.gains.table.rows
    click(dialog, "Cancel")
    assert len(document.project.worksheet) == 4


def test_a_stale_or_mistyped_request_cannot_be_added(qtbot, document, dialog):
    choose(dialog.form.kind, "confirmation")
    previewed(qtbot, dialog)
    QTest.keyClicks(dialog.form.settings["A"], "x")
    assert not dialog.add_button.isEnabled()
    assert "cannot be added" in previewed(qtbot, dialog) and dialog.notice.text().startswith("A: ")
    type_into(dialog.form.settings["A"], "0.5")
    previewed(qtbot, dialog)
    click(dialog, "Add 3 runs")
    sheet = document.project.worksheet
    assert sheet.settings[confirmation_rows(sheet)].tolist() == [[0.5, 0, 0]] * 3
