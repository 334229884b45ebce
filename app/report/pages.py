"""A4 pages that are filled from the top. The PDF and the preview paint the same ones."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from factorwise.app.plots.lettering import plot_font
from factorwise.app.theme import LIGHT

# In layout pixels, 96 to the inch.
PAGE = QSizeF(794, 1123)
BODY = QRectF(68, 60, 658, 990)

# Paints something whose top left corner is the painter's origin.
Painting = Callable[[QPainter], None]


@dataclass(frozen=True)
class Style:
    """Its fonts need a running application, so each layout makes its own styles."""

    pixels: int
    bold: bool = False
    ink: str = "text"

    @cached_property
    def font(self) -> QFont:
        return plot_font(self.pixels, bold=self.bold)

    @cached_property
    def metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font)

    @property
    def line(self) -> float:
        return 1.35 * self.pixels

    def width(self, text: str) -> float:
        return self.metrics.horizontalAdvance(text)

    def wrap(self, text: str, width: float) -> list[str]:
        return [line for paragraph in text.splitlines() for line in self._wrap(paragraph, width)]

    def elide(self, text: str, width: float) -> str:
        return self.metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)

    def write(
        self, painter: QPainter, text: str, x: float = 0, y: float = 0, *, ends_at_x: bool = False
    ) -> None:
        """One line of plain text, with its top at `y`."""
        painter.setFont(self.font)
        painter.setPen(LIGHT.colour(self.ink))
        painter.drawText(QPointF(x - self.width(text) if ends_at_x else x, y + self.pixels), text)

    def _wrap(self, text: str, width: float) -> list[str]:
        if self.width(text) <= width:
            return [text]
        layout, option = QTextLayout(text, self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        # Qt counts in UTF-16 units.
        units, lines = text.encode("utf-16-le", "replace"), []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines


@dataclass(frozen=True)
class Block:
    """Something that is never split between pages. With `keeps_next` it is not the last on its page."""

    height: float
    paint: Painting
    space_before: float = 0.0
    keeps_next: bool = False


def text_blocks(text: str, style: Style, space_before: float, *, keeps_next: bool = False) -> list[Block]:
    """A block per line. The first line is never left alone at the foot of a page."""
    lines = style.wrap(text, BODY.width())
    return [
        Block(
            style.line,
            partial(style.write, text=line),
            0 if index else space_before,
            keeps_next or (index == 0 and len(lines) > 1),
        )
        for index, line in enumerate(lines)
    ]


class Pages:
    def __init__(self, title: str) -> None:
        self.title = title
        self._pages: list[list[tuple[float, Block]]] = [[]]
        self._filled = 0.0
        self._footer = Style(9, ink="muted")

    def __len__(self) -> int:
        return len(self._pages)

    def add(self, *blocks: Block, after_break: Block | None = None) -> None:
        """`after_break`, such as a table's header, is repeated if a block begins a new page."""
        for block in blocks:
            if self._pages[-1] and self._filled + block.space_before + block.height > BODY.height():
                self._turn(block, after_break)
            self._place(block)

    def page_of(self, block: Block) -> int:
        return next(at for at, page in enumerate(self._pages, 1) if any(each is block for _, each in page))

    def paint(self, painter: QPainter, index: int) -> None:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        for top, block in self._pages[index]:
            painter.save()
            painter.translate(BODY.left(), BODY.top() + top)
            block.paint(painter)
            painter.restore()
        footer, top = self._footer, BODY.bottom() + 22
        footer.write(painter, footer.elide(self.title, BODY.width() - 80), BODY.left(), top)
        footer.write(painter, f"{index + 1} / {len(self)}", BODY.right(), top, ends_at_x=True)

    def _turn(self, block: Block, repeated: Block | None) -> None:
        """Headings at the foot of the page move on with what they head, if they fit there together."""
        page = self._pages[-1]
        kept = len(page)
        while kept > 1 and page[kept - 1][1].keeps_next:
            if self._filled - page[kept - 1][0] + block.space_before + block.height > 0.9 * BODY.height():
                break
            kept -= 1
        moved = [each for _, each in page[kept:]]
        del page[kept:]
        self._pages.append([])
        self._filled = 0.0
        if repeated is not None and not any(each is repeated for each in moved):
            moved.insert(0, repeated)
        for each in moved:
            self._place(each)

    def _place(self, block: Block) -> None:
        top = self._filled + block.space_before if self._pages[-1] else 0.0
        self._pages[-1].append((top, block))
        self._filled = top + block.height
