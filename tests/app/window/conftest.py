import pytest
from driving import show

from factorwise.app.main_window import MainWindow
from factorwise.app.widgets import dialogs


@pytest.fixture
def answers(monkeypatch, tmp_path):
    """What the user would say to questions and file dialogs; a test changes the entries it cares about."""
    given = {"question": "discard", "file": None, "asked": []}

    def ask(_parent, question, _answers):
        given["asked"].append(question)
        return given["question"]

    monkeypatch.setattr(dialogs, "ask", ask)
    monkeypatch.setattr(dialogs, "inform", lambda _parent, text, *_: given["asked"].append(text))
    for chooser in ("choose_file_to_open", "choose_file_to_save", "choose_folder"):
        monkeypatch.setattr(dialogs, chooser, lambda *_: given["file"] and tmp_path / given["file"])
    return given


@pytest.fixture
def open_window(qtbot, answers):
    def opened():
        window = show(qtbot, MainWindow(), 1280, 690)
        qtbot.waitUntil(window.isActiveWindow)
        return window

    return opened


@pytest.fixture
def window(open_window):
    return open_window()
