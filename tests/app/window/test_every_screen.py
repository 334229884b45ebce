"""What every page, tab and plot must do: be translated, be named, fit the screen and export.

The pseudo-locale spells each translated letter in Cyrillic and the studies are in Greek, so a Latin
word on the screen has skipped translation.
"""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QScrollArea,
    QScrollBar,
    QTabBar,
    QTableView,
    QWidget,
)
from studies import mixture, numeric, qualitative, study_of
from window_driving import each_tab, go_to_view, visible, visible_plots
from wizard_driving import go_next, wait_for

from factorwise.app.language import Catalogue, load_catalogue, use_catalogue
from factorwise.app.plots.export import PictureSize, figure_csv, figure_svg
from factorwise.app.results.next_runs.dialog import NextRunsDialog
from factorwise.app.widgets.layouts import Folding
from factorwise.app.workspace import VIEWS
from factorwise.core.designs.build import build_design
from factorwise.core.project.creation import project_from_design

GOALS = [{"name": "ψ", "goal": "maximize", "min": 5}, {"name": "ω", "goal": "minimize", "max": 15}]
STUDIES = {
    "split-plot": study_of(
        [*numeric("α", hard_to_change=True), *numeric("βγ"), qualitative("δ", "π", "ρ")],
        responses=GOALS,
        design={"type": "full-factorial"},
    ),
    "mixture": study_of(
        mixture("αβγ"), "quadratic", responses=GOALS, constraints=["α <= 0.8"], design={"runs": 12}
    ),
    "surface": study_of(
        numeric("αβγ"), "quadratic", responses=GOALS, design={"type": "box-behnken", "center_points": 3}
    ),
}
# Names that are the same in every language, and the labels that files share with the window.
UNTRANSLATED = {"Factorwise", "English", "Deutsch", "Svenska", "Ctrl", "Intercept", "PLS", "REML", "log"}
# Qt's own words, which its own catalogue translates.
UNTRANSLATED |= {"Scroll", "Left", "Right"}
LATIN_WORD = re.compile(r"[A-Za-z]{3,}")
CYRILLIC = {code: code + 0x3CF for code in range(128) if chr(code).isalpha()}


class PseudoCatalogue(Catalogue):
    def template(self, message):
        parts = re.split(r"(\{[^}]*\})", super().template(message))
        return "".join(part if part.startswith("{") else part.translate(CYRILLIC) for part in parts)


def finished_experiment(study):
    project = project_from_design(build_design(study))
    settings, noise = project.worksheet.settings, np.random.default_rng(1)
    results = {
        name: 10 + sign * 3 * settings[:, 1] + 2 * settings[:, 2] + noise.normal(0, 0.3, len(settings))
        for name, sign in (("ψ", 1), ("ω", -1))
    }
    return replace(project, worksheet=replace(project.worksheet, results=results))


def screens(qtbot, window, study):
    """Bring up every screen in turn, with everything unfolded; yield its name and its window."""

    def unfolded(name, root):
        for tab in each_tab(qtbot, root):
            for folding in visible(root, Folding):
                folding.button.setChecked(True)
            qtbot.wait(1)
            yield f"{name} {tab}", root

    yield "start", window
    window.document.load(finished_experiment(study))
    for name in VIEWS:
        go_to_view(qtbot, window, name)
        yield from unfolded(name, window)
    window.plan_next_runs()
    dialog = window.findChild(NextRunsDialog)
    qtbot.waitUntil(dialog.add_button.isEnabled, timeout=60_000)
    yield from unfolded("next runs", dialog)
    dialog.reject()
    window.files.study_opened.emit(study)
    wizard = window.wizard
    while True:
        wait_for(qtbot, wizard)
        yield from unfolded(wizard.step.name, window)
        if (step := wizard.step.name) == "summary":
            return
        assert go_next(qtbot, wizard) != step


def texts_of(root):
    for widget in visible(root, QWidget):
        yield unescape(re.sub("<[^>]*>", " ", widget.toolTip()))
        yield widget.accessibleName()
        if isinstance(widget, QLabel | QAbstractButton | QLineEdit):
            yield widget.text()
        if isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QTabBar):
            yield from map(widget.tabText, range(widget.count()))
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QAbstractItemView) and not isinstance(widget, QHeaderView):
            model = widget.model()
            for column in range(model.columnCount() if isinstance(widget, QTableView) else 1):
                yield str(model.headerData(column, Qt.Orientation.Horizontal) or "")
                yield from (str(model.index(row, column).data() or "") for row in range(model.rowCount()))
    yield from (action.text() for action in root.findChildren(QAction) if action.parent() is not None)
    for plot in visible_plots(root):
        yield from map(
            unescape, re.findall(r">([^<]*)</text>", figure_svg(plot.figure, PictureSize(300, 200)).decode())
        )
        yield figure_csv(plot.figure).decode("utf-8-sig")


def is_unnamed_control(widget):
    kinds = QLineEdit | QComboBox | QAbstractSlider | QAbstractItemView | QAbstractButton
    if not isinstance(widget, kinds) or isinstance(widget, QScrollBar | QHeaderView):
        return False
    has_text = isinstance(widget, QAbstractButton) and widget.text()
    return widget.focusPolicy() != Qt.FocusPolicy.NoFocus and not has_text and not widget.accessibleName()


@pytest.mark.parametrize("name", ["split-plot", "mixture"])
def test_every_screen_is_translated_and_its_controls_are_named(qtbot, open_window, name):
    use_catalogue(PseudoCatalogue())
    faults, plots = set(), 0
    for screen, root in screens(qtbot, open_window(), STUDIES[name]):
        faults |= {text for text in texts_of(root) if set(LATIN_WORD.findall(text)) - UNTRANSLATED}
        faults |= {
            f"{screen}: unnamed {type(each)}" for each in filter(is_unnamed_control, visible(root, QWidget))
        }
        plots += len(visible_plots(root))
    assert not faults and plots > 25


@pytest.mark.parametrize("code", ["de", "sv"])
def test_every_screen_fits_1280_by_720_and_no_stray_window_takes_the_focus(qtbot, open_window, code):
    use_catalogue(load_catalogue(code, ","))
    faults = []
    for screen, root in screens(qtbot, open_window(), STUDIES["surface"]):
        if root.width() > 1280 or root.height() > 690:
            faults.append(f"{screen}: {root.size()}")
        if screen.split()[0] in VIEWS and not root.isActiveWindow():
            faults.append(f"{screen}: lost the focus")
        faults += [
            f"{screen}: scrolls sideways"
            for area in visible(root, QScrollArea)
            if area.horizontalScrollBar().maximum()
        ]
    assert not faults
