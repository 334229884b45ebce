"""A user who clicks and types at random. pytest-qt fails the test on any unhandled exception."""

import os
import random

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QMenu,
    QTabBar,
    QWidget,
)

from factorwise.app.examples import EXAMPLES
from factorwise.app.jobs import workers
from factorwise.app.plots.view import PlotView
from factorwise.app.widgets import dialogs
from factorwise.app.workspace import VIEWS
from factorwise.core.project.loading import open_project
from factorwise.core.project.saving import save_as

# For a longer hunt: RANDOM_SEEDS=40 RANDOM_STEPS=1000 pytest tests/app/window/test_random_use.py
SEEDS = range(int(os.environ.get("RANDOM_SEEDS", len(EXAMPLES))))
STEPS = int(os.environ.get("RANDOM_STEPS", 150))
TEXTS = [
    *("0", "1", "2", "3", "7", "12", "-1", "0.5", "2,5", "1e9", "1e-12", "1,234", "nan", " "),
    *("A", "B", "x1", "y", "A*B", "A^2", "log(A)", "A + B <= 1", "a, b, c", "<b>", "=1+1", "{x}", "`", "&"),
]
_K = Qt.Key
KEYS = [
    _K.Key_Tab,
    _K.Key_Return,
    _K.Key_Space,
    _K.Key_Delete,
    _K.Key_Down,
    _K.Key_Up,
    _K.Key_Right,
    _K.Key_Escape,
]
CONTROL_KEYS = [_K.Key_Z, _K.Key_Y, _K.Key_C, _K.Key_V, _K.Key_X, _K.Key_D, _K.Key_A]
CONTROLS = QAbstractButton | QAbstractItemView | QAbstractSlider | QComboBox | QLineEdit | QTabBar | PlotView
LEAVING = {"&Quit", "&Close project"}
LONGEST_WAIT = 100


class RandomUser:
    """Acts from a timer that is set before each act, so it carries on inside modal dialogs."""

    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)
        self.steps = self.waited = 0
        self.is_done = False
        self.touched = set()
        self.tick()

    def tick(self):
        root = QApplication.activePopupWidget() or QApplication.activeModalWidget() or self.window
        if self.steps >= STEPS and root is self.window:
            self.is_done = True
            return
        QTimer.singleShot(5, self.tick)
        self.waited = 0 if workers().is_idle or self.waited > LONGEST_WAIT else self.waited + 1
        if self.waited:
            return
        self.steps += 1
        if root is not self.window and (self.steps > STEPS or self.random.random() < 0.1):
            root.reject() if isinstance(root, QDialog) else root.close()
        elif root is self.window and self.random.random() < 0.16:
            self.move_on()
        else:
            self.use(root)

    def move_on(self):
        window, chance = self.window, self.random.random()
        if window.wizard is not None and chance < 0.9:
            window.wizard.next_button.click()
        elif chance < 0.65 and window.document.is_open:
            window.workspace.show_view(self.random.choice(list(VIEWS)))
        else:
            actions = [action for menu in window.menuBar().findChildren(QMenu) for action in menu.actions()]
            usable = [each for each in actions if each.isEnabled() and each.text() not in LEAVING]
            self.random.choice(usable).trigger()
            if window.manual is not None:
                window.manual.close()

    def use(self, root):
        controls = [
            each
            for each in root.findChildren(QWidget)
            if isinstance(each, CONTROLS) and each.isVisible() and each.isEnabled() and each.window() is root
        ]
        target = self.random.choice(controls) if controls else root
        self.touched.add(type(target))
        if isinstance(target, QAbstractItemView | PlotView):
            target = target.viewport() if isinstance(target, QAbstractItemView) else target.surface
        at = QPoint(*(int(self.random.random() ** 1.5 * size) for size in (target.width(), target.height())))
        chance, text = self.random.random(), self.random.choice(TEXTS)
        key, control_key = self.random.choice(KEYS), self.random.choice(CONTROL_KEYS)
        root.activateWindow()
        QTest.mouseClick(target, Qt.MouseButton.LeftButton, pos=at)
        if chance < 0.35:
            self.press([_K.Key_A], Qt.KeyboardModifier.ControlModifier, only=QLineEdit)
            self.press([*text, _K.Key_Return])
        elif chance < 0.55:
            self.press([key])
        elif chance < 0.65:
            self.press([control_key], Qt.KeyboardModifier.ControlModifier)

    def press(self, keys, modifier=Qt.KeyboardModifier.NoModifier, only=QWidget):
        for key in keys:
            if isinstance(focus := QApplication.focusWidget(), only):
                QTest.keyClick(focus, key, modifier)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_use_raises_nothing_and_leaves_a_project_that_reopens(
    qtbot, window, monkeypatch, tmp_path, seed
):
    choices = random.Random(seed)
    example = EXAMPLES[seed % len(EXAMPLES)]
    save_as(example.load(), tmp_path / "table.csv")

    def file_to_save(_parent, _title, kinds, _name):
        return tmp_path / f"saved.{choices.choice(list(kinds.values())).split()[0]}"

    monkeypatch.setattr(dialogs, "choose_file_to_save", file_to_save)
    monkeypatch.setattr(
        dialogs, "choose_file_to_open", lambda *_: choices.choice(sorted(tmp_path.glob("*.*")))
    )
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: None)
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: 0)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
    window.open_example(example)
    if seed % 3 == 2:
        window.files.study_opened.emit(window.document.project.study)

    with monkeypatch.context() as patch:
        patch.setattr(dialogs, "ask", lambda _parent, _text, answers: choices.choice([None, *answers]))
        user = RandomUser(window, seed)
        qtbot.waitUntil(lambda: user.is_done, timeout=STEPS * 2000)

    assert len(user.touched) > 4
    save_as(window.document.project, tmp_path / "end.factorwise")
    assert open_project(tmp_path / "end.factorwise").study == window.document.project.study
