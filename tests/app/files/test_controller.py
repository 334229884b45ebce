import os

import numpy as np
import pandas as pd
import pytest
from driving import choose, click, settle, show
from projects import NAN, assert_same_sheet, cake
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QWidget

from factorwise.app.files.autosave import recovery_folder
from factorwise.app.files.conflicts_dialog import ConflictsDialog
from factorwise.app.files.controller import Files
from factorwise.app.files.import_dialog import import_worksheet
from factorwise.app.files.preview_dialog import PreviewDialog
from factorwise.app.widgets import dialogs
from factorwise.core.project.loading import open_project
from factorwise.core.project.recovery import newest_copy, recovered
from factorwise.core.project.saving import save_as
from factorwise.core.worksheet.edits import set_cells


class User:
    """Answers the dialogs, and keeps what they said."""

    def __init__(self, qtbot, monkeypatch, path):
        self.path, self.answer, self.heard = path, None, []
        self._qtbot, self._monkeypatch = qtbot, monkeypatch
        monkeypatch.setattr(dialogs, "ask", lambda _, text, answers: self.heard.append(text) or self.answer)
        monkeypatch.setattr(dialogs, "inform", lambda _, text, *icon: self.heard.append(text))
        for name in ("choose_file_to_open", "choose_file_to_save"):
            monkeypatch.setattr(dialogs, name, lambda *_: self.path)

    def imports(self, kind, act=lambda dialog: None):
        def work(dialog):
            dialog.show()
            settle(self._qtbot, dialog)
            act(dialog)
            click(dialog, "Import")
            return dialog.result() == QDialog.DialogCode.Accepted

        self._monkeypatch.setattr(kind, "exec", work)


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    return User(qtbot, monkeypatch, tmp_path / "cake.factorwise")


@pytest.fixture
def files(qtbot, document):
    window = show(qtbot, QWidget())
    made = Files(document, window)
    document.load(cake(), modified=True)
    yield made
    made.shut_down()


def enter(document, row, taste):
    project = document.project
    document.edit_worksheet("", set_cells(project.study, project.worksheet, "Taste", [row], [taste]))


def test_a_saved_project_opens_again_and_is_remembered(files, document, user):
    enter(document, 1, 4.25)
    assert files.save() and not document.is_modified and not list(recovery_folder().iterdir())
    document.load(None)
    files.open_dialog()
    assert (document.project.worksheet.results["Taste"][1], files.recent()) == (4.25, [user.path])
    assert files.save() and not user.heard


def test_unsaved_work_goes_only_if_saved_or_discarded(files, document, user, tmp_path):
    assert not files.may_discard()
    user.answer, user.path = "save", tmp_path / "nowhere" / "a.factorwise"
    assert not files.may_discard() and document.is_modified and "Choose another place" in user.heard[-1]
    user.answer = "discard"
    assert files.may_discard()


def test_a_damaged_file_leaves_the_open_project(files, document, user):
    user.path.write_text("{")
    user.answer, project = "discard", document.project
    files.open_path(user.path)
    assert "damaged" in user.heard[-1] and document.project is project


def test_a_file_changed_on_disk_is_not_replaced_unasked(files, document, user):
    files.save()
    save_as(cake(2), user.path)
    files.warn_if_changed()
    files.warn_if_changed()
    assert not files.save() and len(open_project(user.path).worksheet) == 8
    assert ["changed on disk" in text for text in user.heard] == [True, True]
    user.answer = "replace"
    assert files.save() and len(open_project(user.path).worksheet) == 4


def test_a_large_project_is_copied_saved_and_opened_by_a_worker(qtbot, files, document, user, monkeypatch):
    monkeypatch.setattr("factorwise.app.files.autosave._CELLS_AT_ONCE", 0)
    document.load(cake(1000), modified=True)
    enter(document, 3999, 9.0)
    settle(qtbot, files)
    (session,) = (path for path in recovery_folder().iterdir() if path.is_dir())
    expected = document.project.worksheet
    assert_same_sheet(recovered(newest_copy(session)).worksheet, expected)
    assert files.save()
    files.open_path(user.path)
    assert document.project.worksheet is not expected
    assert_same_sheet(document.project.worksheet, expected)


def test_a_failing_recovery_copy_is_reported_once_and_editing_goes_on(
    qtbot, files, document, user, monkeypatch
):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    for row in (1, 2, 3):
        enter(document, row, 1.0)
    qtbot.wait(10)
    assert len(user.heard) == 1 and "No recovery copy" in user.heard[0]
    assert document.project.worksheet.results["Taste"].tolist() == [3.5, 1, 1, 1]


def test_a_study_file_goes_to_the_wizard(qtbot, files, user, tmp_path):
    user.path = tmp_path / "cake.toml"
    files.export_study()
    with qtbot.waitSignal(files.study_opened) as opened:
        files.open_path(user.path)
    assert opened.args == [cake().study]


def test_round_trip_through_a_sorted_workbook_with_a_conflict(files, document, user, tmp_path):
    user.path = tmp_path / "sheet.xlsx"
    files.export_worksheet()
    pd.read_excel(user.path, engine="openpyxl").assign(Taste=[9, 2, 4, None]).sort_values("Taste").to_excel(
        user.path, index=False
    )

    def tick(dialog):
        assert [dialog.conflicts.index(0, at).data() for at in range(4)] == ["1", "Taste", "3.5", "9"]
        dialog.table.setCurrentIndex(dialog.conflicts.index(0, 3))
        QTest.keyClick(dialog.table, Qt.Key.Key_Space)

    user.imports(PreviewDialog)
    for act, first in ((lambda dialog: None, 3.5), (tick, 9)):
        user.imports(ConflictsDialog, act)
        files.import_results()
        np.testing.assert_equal(document.project.worksheet.results["Taste"], [first, 2, 4, NAN])


def test_the_preview_asks_about_a_doubtful_number_and_a_missing_column(files, user, tmp_path):
    user.path = tmp_path / "t.csv"
    user.path.write_text("Mehl;Oven;Taste\n200;gas;1,234\n")

    def correct(dialog):
        assert "could mean" in dialog.problem.text() and not dialog.import_button.isEnabled()
        choose(dialog.decimal, ",")
        assert "no column 'Flour'" in dialog.problem.text()
        choose(dialog.table.choices["Mehl"], "Flour")

    user.imports(PreviewDialog, correct)
    sheet = import_worksheet(files.parent(), cake().study)
    assert (sheet.settings.tolist(), sheet.results["Taste"].tolist()) == ([[200, 0]], [1.234])


@pytest.mark.parametrize("as_file", [True, False])
def test_a_dropped_table_becomes_a_project_with_whole_plots(qtbot, files, document, user, tmp_path, as_file):
    text = "Heat\tSalt\ty\n1\t5\t2.5\n1\t6\t3.5\n2\t5\t4.5\n2\t6\t1.5\n"
    (tmp_path / "t.txt").write_text(text)
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(tmp_path / "t.txt")]) if as_file else dropped.setText(text)
    document.load(None)
    user.imports(PreviewDialog, lambda dialog: click(dialog, "Heat is hard to change"))
    files.drop(dropped)
    qtbot.waitUntil(lambda: document.is_open)
    assert document.project.study.factor_names == ("Heat", "Salt")
    assert document.project.worksheet.whole_plot == tuple("1122") and document.is_modified
