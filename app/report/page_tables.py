"""Tables on pages: a long one repeats its header, and a wide one goes on below with its first column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from factorwise.app.findings import Table
from factorwise.app.report.contents import Steps, table_texts
from factorwise.app.report.pages import BODY, Block, Pages, Style
from factorwise.app.theme import LIGHT

_PADDING = 5.0
# Longer text wraps: at the first width if the table then fits the page, else at the next.
_WRAP_WIDTHS = (BODY.width() - 160, 320.0, 220.0, 150.0, 100.0)
_MOST_LINES = 24
# So many rows at either end of a table stay on one page.
_ROWS_TOGETHER = 5
_ROWS_PER_STEP = 100


@dataclass(frozen=True)
class _Slot:
    column: int
    width: float
    is_numeric: bool


class TableSetter:
    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._plain, self._bold = Style(10), Style(10, bold=True)

    def add(self, table: Table) -> Steps[None]:
        texts = yield from table_texts(table)
        for slots in _bands(self._slots(table, texts)):
            titles = [column.title for column in table.columns]
            header = replace(self._row(titles, slots, self._bold, "grid"), space_before=6, keeps_next=True)
            self._pages.add(header)
            for index, cells in enumerate(texts):
                style = self._bold if index in table.marked else self._plain
                row = self._row(cells, slots, style, "window" if index % 2 else None)
                is_near_an_end = index < _ROWS_TOGETHER - 1 or index - len(texts) >= -_ROWS_TOGETHER
                keeps_next = is_near_an_end and index < len(texts) - 1
                self._pages.add(replace(row, keeps_next=keeps_next), after_break=header)
                if index % _ROWS_PER_STEP == _ROWS_PER_STEP - 1:
                    yield index / len(texts)

    def _slots(self, table: Table, texts: Sequence[Sequence[str]]) -> list[_Slot]:
        width_of, kinds = self._bold.width, [table.is_numeric(at) for at in range(len(table.columns))]
        cells = [max(map(width_of, nlargest(20, set(column), len))) for column in zip(*texts, strict=True)]
        titles = [width_of(column.title) for column in table.columns]
        words = [max(map(width_of, column.title.split()), default=0) for column in table.columns]
        for heads, most in ((titles, _WRAP_WIDTHS[0]), *((words, width) for width in _WRAP_WIDTHS)):
            widths = [min(max(pair), most) + 2 * _PADDING + 1 for pair in zip(cells, heads, strict=True)]
            if sum(widths) <= BODY.width():
                break
        return [_Slot(at, width, kinds[at]) for at, width in enumerate(widths)]

    def _row(self, cells: Sequence[str], slots: Sequence[_Slot], style: Style, fill: str | None) -> Block:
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
