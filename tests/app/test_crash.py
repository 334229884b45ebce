import os
import sys
from functools import partial

import pytest
from driving import click, show
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from factorwise.app.crash import CrashDialog, install_crash_handler, log_path
from factorwise.app.jobs import Job

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture
def window(qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    made = show(qtbot, QWidget())
    install_crash_handler(made)
    return made


def test_an_exception_gives_one_dialog_with_details_to_copy_and_a_log_entry(qtbot, window):
    for _ in range(3):
        QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: window.findChild(CrashDialog) is not None)
    (dialog,) = window.findChildren(CrashDialog)
    click(dialog, "Copy details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert log_path().read_text("utf-8").count("ZeroDivisionError") == 1
    click(dialog, "Close")
    assert window.isVisible()


def test_a_dead_worker_is_reported(qtbot, window):
    Job(window).start(partial(os._exit, 3))
    qtbot.waitUntil(lambda: window.findChild(CrashDialog) is not None, timeout=60_000)
    assert "ended with code" in log_path().read_text("utf-8")
