"""The manual, read from the Markdown pages that come with the program."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from factorwise.app.language import tr
from factorwise.app.places import MANUAL
from factorwise.app.theme import current_theme
from factorwise.app.widgets.layouts import row

_IMAGE_WIDTH = 720


def manual_contents() -> dict[str, str]:
    """The title of each page that the index lists, by the page's name."""
    links = re.findall(r"\[([^]]+)\]\(([\w-]+)\.md\)", (MANUAL / "index.md").read_text("utf-8"))
    return {name: title for title, name in links}


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image, ratio = QImage(str(MANUAL / "images" / QUrl(name).fileName())), self.devicePixelRatio()
        width = min(image.width(), _IMAGE_WIDTH) * ratio
        image = image.scaledToWidth(round(width), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Manual"))
        contents = manual_contents()
        self._names = list(contents)
        self._contents = QListWidget()
        self._contents.setAccessibleName(tr("Contents"))
        self._contents.addItems(list(contents.values()))
        self._contents.setFixedWidth(self._contents.sizeHintForColumn(0) + 30)
        self._contents.currentRowChanged.connect(self._show_row)
        self.browser = _Browser()
        self.browser.setAccessibleName(tr("Manual"))
        self.browser.setOpenLinks(False)
        self.browser.document().setDocumentMargin(20)
        self.browser.anchorClicked.connect(self._follow)
        self.page = ""
        self.setLayout(row(self._contents, (self.browser, 1), spacing=0))
        self.resize(1040, 660)

    def show_page(self, name: str) -> None:
        if name != self.page:
            self.page = name
            self.browser.setMarkdown((MANUAL / f"{name}.md").read_text("utf-8"))
            self._add_room()
            self._contents.setCurrentRow(self._names.index(name) if name in self._names else -1)

    def _show_row(self, index: int) -> None:
        if index >= 0:
            self.show_page(self._names[index])

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
        elif (MANUAL / link.fileName()).is_file() and link.fileName().endswith(".md"):
            self.show_page(link.fileName().removesuffix(".md"))

    def _add_room(self) -> None:
        """Qt sets Markdown tightly, and style sheets do not reach it."""
        document = self.browser.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(5)
                look.setBorder(0)
                look.setBackground(current_theme().colour("window"))
                frame.setFormat(look)
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                spacing = block.blockFormat()
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()
