from functools import partial

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from factorwise.app.document import Document
from factorwise.app.language import Catalogue, use_catalogue
from factorwise.app.theme import apply_theme


@pytest.fixture(scope="session", autouse=True)
def _themed(qapp):
    apply_theme(qapp, "light")


@pytest.fixture(autouse=True)
def _clean_slate(qapp):
    yield
    use_catalogue(Catalogue())
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def qtbot(qtbot):
    """Waits long enough for a busy machine: no test is about time."""
    qtbot.waitUntil = partial(qtbot.waitUntil, timeout=60_000)
    qtbot.waitSignal = partial(qtbot.waitSignal, timeout=60_000)
    return qtbot


@pytest.fixture
def document(qapp):
    return Document()
