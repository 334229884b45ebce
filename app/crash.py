"""An unexpected exception is logged and shown, and the work stays open."""

import faulthandler
import logging
import platform
import sys
import time
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

import shiboken6
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from factorwise import __version__
from factorwise.app.language import tr
from factorwise.app.preferences import data_folder
from factorwise.app.widgets.fields import button
from factorwise.app.widgets.layouts import STRETCH, column, row
from factorwise.app.widgets.text import Label

_LOG_BYTES = 1_000_000
# A fault in painting comes back as soon as the dialog closes, and must not keep the user from saving.
_QUIET_SECONDS = 3.0


def log_path() -> Path:
    return data_folder() / "factorwise.log"


class CrashDialog(QDialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Factorwise")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setPlainText(details)
        self.details.setAccessibleName(tr("Details"))
        sentence = Label(tr("Something went wrong. Your work is still open: save it now."), "finding")
        where = Label(
            tr("These details help to find the fault. They are also in {path}.", path=str(log_path())), "hint"
        )
        copy = button(tr("Copy details"), lambda: QGuiApplication.clipboard().setText(details))
        buttons = row(copy, STRETCH, button(tr("Close"), self.accept, primary=True))
        self.setLayout(column(sentence, where, (self.details, 1), buttons, margin=14))
        self.resize(680, 400)


class _Handler:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._is_showing = False
        self._last, self._quiet_until = "", 0.0

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        lines = traceback.format_exception(kind, error, trace)
        details = f"Factorwise {__version__}, Python {platform.python_version()}, {platform.platform()}\n"
        details += "".join(lines)
        is_repeat = details == self._last and (self._is_showing or time.monotonic() < self._quiet_until)
        self._last = details
        if is_repeat:
            return
        _log(details)
        if not self._is_showing and shiboken6.isValid(self._window):
            self._is_showing = True
            # Not from inside the event that failed, which may be a paint event.
            QTimer.singleShot(0, self._window, lambda: self._show(details))

    def _show(self, details: str) -> None:
        dialog = CrashDialog(QApplication.activeModalWidget() or self._window, details)
        dialog.destroyed.connect(self._rest)
        dialog.show()

    def _rest(self) -> None:
        self._is_showing, self._quiet_until = False, time.monotonic() + _QUIET_SECONDS


def _log(details: str) -> None:
    if sys.stderr is not None:
        print(details, file=sys.stderr)
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_path(), maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8", errors="replace"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()


def install_crash_handler(window: QWidget) -> None:
    """Faults below Python end the program, so all they can leave is a trace in faults.log."""
    sys.excepthook = _Handler(window)
    with suppress(OSError):
        if not faulthandler.is_enabled():
            data_folder().mkdir(parents=True, exist_ok=True)
            faulthandler.enable((data_folder() / "faults.log").open("a"))
