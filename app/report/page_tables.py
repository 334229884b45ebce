"""Tables on pages: a long one repeats its header, and a wide one goes on below with its first column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from factorwise.app.findings import Table
from factorwise.app.report.contents import table_texts
from factorwise.app.report.pages import BODY, Block, Pages, Style
from factorwise.app.report.steps import Steps, as_share
from factorwise.app.theme import LIGHT

_PADDING = 5.0
# Font sizes, and widths at which text wraps. The first that fits the page is taken, or else the last.
_SETTINGS = ((10, 480), (10, 320), (10, 220), (9, 220), (8, 220), (9, 150), (8, 150), (8, 110), (9, 220))
_MOST_LINES = 24
# So many rows at either end of a table stay on one page.
_ROWS_TOGETHER = 8


@dataclass(frozen=True)
class _Slot:
    column: int
    width: float
    is_numeric: bool


def add_table(pages: Pages, table: Table) -> Steps[None]:
    texts = yield from as_share(table_texts(table), 0, 2)
    pixels, all_slots = _fitted(table, texts)
    plain, bold = Style(pixels), Style(pixels, bold=True)
    titles, bands = [column.title for column in table.columns], list(_bands(all_slots))
    for done, slots in enumerate(bands):
        header = replace(_row(titles, slots, bold, "grid"), space_before=6, keeps_next=True)
        pages.add(header)
        for index, cells in enumerate(texts):
            row = _row(
                cells, slots, bold if index in table.marked else plain, "window" if index % 2 else None
            )
            is_near_an_end = index < _ROWS_TOGETHER - 1 or index >= len(texts) - _ROWS_TOGETHER
            pages.add(replace(row, keeps_next=is_near_an_end and index < len(texts) - 1), after_break=header)
            yield (1 + (done + index / len(texts)) / len(bands)) / 2


def _fitted(table: Table, texts: Sequence[Sequence[str]]) -> tuple[int, list[_Slot]]:
    """The font size and the columns. Titles wrap between their words before anything shrinks."""
    style = Style(10, bold=True)
    cells = np.array(
        [max(map(style.width, nlargest(20, set(each), len))) for each in zip(*texts, strict=True)]
    )
    titles = [style.width(column.title) for column in table.columns]
    words = [max(map(style.width, column.title.split()), default=0) for column in table.columns]
    for heads, (pixels, most) in ((titles, _SETTINGS[0]), *((words, each) for each in _SETTINGS)):
        widths = np.minimum(np.maximum(cells, heads) * pixels / style.pixels, most) + 2 * _PADDING + 1
        if widths.sum() <= BODY.width():
            break
    return pixels, [_Slot(at, width, table.is_numeric(at)) for at, width in enumerate(widths.tolist())]


def _row(cells: Sequence[str], slots: Sequence[_Slot], style: Style, fill: str | None) -> Block:
    wrapped = [style.wrap(cells[slot.column], slot.width - 2 * _PADDING) for slot in slots]
    wrapped = [each if len(each) <= _MOST_LINES else [*each[: _MOST_LINES - 1], "…"] for each in wrapped]
    height = max(1, *map(len, wrapped)) * style.line + 3

    def paint(painter: QPainter) -> None:
        if fill is not None:
            painter.fillRect(QRectF(0, 0, sum(slot.width for slot in slots), height), LIGHT.colour(fill))
        left = 0.0
        for slot, lines in zip(slots, wrapped, strict=True):
            x = left + (slot.width - _PADDING if slot.is_numeric else _PADDING)
            for number, line in enumerate(lines):
                style.write(painter, line, x, 2 + number * style.line, ends_at_x=slot.is_numeric)
            left += slot.width

    return Block(height, paint)


def _bands(slots: list[_Slot]) -> Iterator[list[_Slot]]:
    band = slots[:1]
    for slot in slots[1:]:
        if len(band) > 1 and sum(each.width for each in band) + slot.width > BODY.width():
            yield band
            band = slots[:1]
        band.append(slot)
    yield band
