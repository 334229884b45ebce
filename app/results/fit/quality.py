"""The fit's quality at a glance, beside what it was before the last change."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout

from factorwise.app.language import tr
from factorwise.app.results.spelling import decimals
from factorwise.app.widgets.text import Label
from factorwise.core.analysis.analysis import Analysis


class QualityPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._shown: tuple[str, list[str]] = "", []
        titles = ("R²", tr("Adjusted R²"), "Q²", tr("Model validity"))
        self.now = [Label(role="heading", wrap=False) for _ in titles]
        self.before = [Label(role="hint", wrap=False) for _ in titles]
        grid = QGridLayout(self)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        for line, title in enumerate(titles):
            grid.addWidget(Label(title, wrap=False), line, 0)
            grid.addWidget(self.now[line], line, 1, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(self.before[line], line, 2)

    def forget(self) -> None:
        self._shown = "", []

    def show_analysis(self, analysis: Analysis) -> None:
        summary, name = analysis.summary, analysis.fit.response.name
        figures = (summary.r2, summary.r2_adjusted, summary.q2, summary.model_validity)
        texts = list(map(decimals(3), figures))
        (last_name, last), self._shown = self._shown, (name, texts)
        for line, text in enumerate(texts):
            self.now[line].setText(text)
            has_changed = last_name == name and last[line] != text
            self.before[line].setText(tr("was {value}", value=last[line]) if has_changed else "")
