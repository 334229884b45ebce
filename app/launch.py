"""Starts the window."""

import os
import signal
import sys
from pathlib import Path

from factorwise.app.display_check import check_display


def launch(path: Path | None) -> int:
    check_display()

    from PySide6.QtCore import QTimer, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    from factorwise.app.appearance import dress
    from factorwise.app.crash import install_crash_handler
    from factorwise.app.jobs import workers
    from factorwise.app.main_window import MainWindow

    qInstallMessageHandler(_while_connecting)
    application = QApplication(["factorwise"])
    qInstallMessageHandler(None)
    # Qt's loop would swallow Ctrl+C. Unsaved work is in the recovery file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    dress(application)
    window = MainWindow()
    install_crash_handler(window)
    window.show()
    QTimer.singleShot(0, window, lambda: window.begin(path))
    status = application.exec()
    workers().shut_down()
    return status


def _while_connecting(kind: object, _context: object, text: str) -> None:
    """Qt aborts if the display does not answer; leave in an orderly way instead."""
    from PySide6.QtCore import QtMsgType

    if kind == QtMsgType.QtFatalMsg:
        print("factorwise: The display does not answer. Start the window from a desktop.", file=sys.stderr)
        os._exit(2)
    print(text, file=sys.stderr)
