"""Imports the rest of the window while the user reads the start page, so that no later click waits for it."""

import gc
from collections.abc import Iterator
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from factorwise.app.workspace import VIEWS

_PAUSE_MILLISECONDS = 40
# The heavy libraries come first and alone, which keeps each pause short.
_MODULES = (
    "factorwise.app.plots.view",
    "scipy.special",
    "factorwise.app.wizard.wizard",
    *(entry.module for entry in VIEWS.values()),
)


def preload(owner: QObject) -> None:
    def load_next(modules: Iterator[str]) -> None:
        if module := next(modules, None):
            import_module(module)
            QTimer.singleShot(_PAUSE_MILLISECONDS, owner, lambda: load_next(modules))
        else:
            # Otherwise every full collection walks all these modules, which takes about 85 ms.
            gc.freeze()

    QTimer.singleShot(_PAUSE_MILLISECONDS, owner, lambda: load_next(iter(_MODULES)))
