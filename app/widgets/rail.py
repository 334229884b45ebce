"""The list down the side of the window that names its views or steps."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget


class Rail(QListWidget):
    def __init__(self, name: str, titles: Iterable[str] = ()) -> None:
        super().__init__()
        self.setProperty("role", "rail")
        # Rows that are measured before the style sheet applies keep too small a height.
        self.ensurePolished()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems(list(titles))
        self.setFixedWidth(max(140, self.sizeHintForColumn(0) + 16))
