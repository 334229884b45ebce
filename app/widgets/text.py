"""Labels and tooltips that never take users' text for HTML."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


def set_role(widget: QWidget, role: str) -> None:
    """Give a widget one of the looks in the theme's style sheet."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def literal(text: str) -> str:
    """Plain text for a button, tab or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


class Label(QLabel):
    """Plain text. `role` is "", "title", "heading", "finding" or "hint"."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setText(text)
        if role == "finding":
            self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)


class Notice(Label):
    """A tinted message that takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__(role="info")
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hide()

    def say(self, text: str, role: str = "error") -> None:
        """`role` is "info", "good", "warning" or "error". Empty text hides the notice."""
        set_role(self, role)
        self.setText(text)
        self.setVisible(bool(text))
