"""The program is killed, with no chance to tidy up, and the next start recovers what was entered."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from driving import show
from projects import NAN, assert_same_sheet, cake
from PySide6.QtWidgets import QWidget

from factorwise.app.document import Document
from factorwise.app.files.autosave import recovery_folder
from factorwise.app.files.controller import Files
from factorwise.app.widgets import dialogs
from factorwise.core.project.journal import journal_entry, replayed
from factorwise.core.project.loading import open_project
from factorwise.core.project.saving import save_as
from factorwise.core.worksheet.edits import set_cells

VICTIM = """
import os, sys
from pathlib import Path
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from factorwise.app.main_window import MainWindow

def stand_still(*_):
    print("ready", flush=True)
    sys.stdin.read()
    os._exit(1)

application = QApplication([])
window = MainWindow()
window.show()
window.open_path(Path(sys.argv[1]))
QTest.qWaitForWindowActive(window)
for key in ["4", Qt.Key.Key_Return, "5", ".", "5", Qt.Key.Key_Return, "6"]:
    QTest.keyClick(application.focusWidget(), key)
if sys.argv[2] == "saving":
    window.files.about_to_save.connect(lambda: setattr(os, "fsync", stand_still))
    window.files.save()
stand_still()
"""


@pytest.fixture
def start(qtbot, monkeypatch):
    """Starts the program again and answers its offer; gives its document and the questions asked."""
    windows = []

    def starting(answer):
        asked, document = [], Document()
        monkeypatch.setattr(dialogs, "ask", lambda _, text, answers: asked.append(text) or answer)
        windows.append(show(qtbot, QWidget()))
        files = Files(document, windows[-1])
        files.offer_recovery()
        return files, document, asked

    return starting


@pytest.mark.parametrize(("moment", "last"), [("editing", NAN), ("saving", 6)])
def test_every_committed_cell_survives_a_kill(tmp_path, start, moment, last):
    path = tmp_path / "cake.factorwise"
    save_as(cake(), path)
    command = [sys.executable, "-c", VICTIM, str(path), moment]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as victim:
        assert victim.stdout.readline() == "ready\n"
        assert start("recover")[2] == [], "the work of a running program must be left alone"
        victim.kill()
    assert_same_sheet(open_project(path).worksheet, cake().worksheet)
    assert not start(None)[1].is_open
    files, document, asked = start("recover")
    np.testing.assert_equal(document.project.worksheet.results["Taste"], [3.5, 4, 5.5, last])
    assert document.is_modified and document.path == path and "cake.factorwise" in asked[0]
    assert files.save() and len(asked) == 1 and not list(recovery_folder().iterdir())


def test_a_half_written_last_edit_does_not_spoil_the_earlier_ones():
    steps = [cake()]
    for column, value in (("Flour", 205.0), ("Taste", NAN), ("Note", "a\nb"), ("Taste", 1.0)):
        last = steps[-1]
        steps.append(replace(last, worksheet=set_cells(last.study, last.worksheet, column, [0], [value])))
    journal = b"".join(map(journal_entry, steps, steps[1:]))
    assert_same_sheet(replayed(steps[0], journal[:-5]).worksheet, steps[-2].worksheet)
