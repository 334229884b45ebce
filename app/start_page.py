"""The first page: begin a design, open work, or look at an example."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from factorwise.app.examples import EXAMPLES
from factorwise.app.language import tr
from factorwise.app.places import RESOURCES
from factorwise.app.widgets.layouts import STRETCH, clear_layout, column, panel, row, scrolling
from factorwise.app.widgets.text import Label, tooltip

_COLUMNS = 3
_MOST_RECENT = 6
_WIDEST = 1020


class _Card(QPushButton):
    def __init__(
        self, title: str, description: str, action: Callable[[], object], *, wrap: bool = True
    ) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setAccessibleName(title)
        self.setAccessibleDescription(description)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        labels = Label(title, "heading", wrap=wrap), Label(description, "hint", wrap=wrap)
        for label in labels:
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setLayout(column(*labels, STRETCH, spacing=2, margin=12))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(24 + self.fontMetrics().height() * (3 if wrap else 2) + 4)
        self.clicked.connect(lambda: action())


class StartPage(QWidget):
    help_page = "tutorial"
    wants_design = Signal()
    wants_open = Signal()
    wants_analysis = Signal()
    wants_file = Signal(object)
    wants_example = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(QIcon(str(RESOURCES / "icon.svg")).pixmap(52))
        motto = Label(tr("Plan experiments, find what matters, choose the best settings."), "hint")
        beginnings = [
            _Card(
                tr("New design"), tr("Name your factors and get the runs to make."), self.wants_design.emit
            ),
            _Card(tr("Open"), tr("Go on with a saved project or a study file."), self.wants_open.emit),
            _Card(
                tr("Analyse existing data"),
                tr("Bring a table of runs and results."),
                self.wants_analysis.emit,
            ),
        ]
        beginnings[0].setProperty("leading", True)
        self.setFocusProxy(beginnings[0])
        examples = [
            _Card(tr(example.title), tr(example.description), partial(self.wants_example.emit, example))
            for example in EXAMPLES
        ]
        self._recent_heading = Label(tr("Recent projects"), "heading")
        self._recent = _grid([])
        body = panel(
            column(
                row(logo, (column(Label("Factorwise", "title"), motto, spacing=0), 1), spacing=14),
                _grid(beginnings),
                column(self._recent_heading, self._recent),
                column(Label(tr("Worked examples"), "heading"), _grid(examples)),
                spacing=20,
            )
        )
        body.setMaximumWidth(_WIDEST)
        self.setLayout(
            column(scrolling(column(STRETCH, row(STRETCH, (body, 100), STRETCH), STRETCH, margin=20)))
        )

    def show_recent(self, paths: Sequence[Path]) -> None:
        clear_layout(self._recent)
        self._recent_heading.setVisible(bool(paths))
        for index, path in enumerate(paths[:_MOST_RECENT]):
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, 290)
            card = _Card(path.stem, folder, partial(self.wants_file.emit, path), wrap=False)
            card.setToolTip(tooltip(str(path)))
            self._recent.addWidget(card, *divmod(index, _COLUMNS))


def _grid(cards: Sequence[_Card]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    for index in range(_COLUMNS):
        grid.setColumnStretch(index, 1)
    for index, card in enumerate(cards):
        grid.addWidget(card, *divmod(index, _COLUMNS))
    return grid
