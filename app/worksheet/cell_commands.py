"""Typing, the clipboard, clearing and filling. A command that cannot be done raises InputError."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtGui import QGuiApplication

from factorwise.app.document import Document
from factorwise.app.files.import_dialog import import_results
from factorwise.app.files.waiting import MANY_CELLS, waited_for
from factorwise.app.language import current_catalogue, format_exact, tr
from factorwise.app.widgets import dialogs
from factorwise.app.worksheet.columns import SheetColumn, copied_text
from factorwise.app.worksheet.grid import SheetGrid
from factorwise.app.worksheet.model import SheetModel
from factorwise.core.arrays import Ints
from factorwise.core.messages import InputError, msg
from factorwise.core.project.entering import Spelling, entered, pasted_decimal
from factorwise.core.project.names import name_counter
from factorwise.core.project.numbers import readings
from factorwise.core.project.sources import Pasted
from factorwise.core.project.text_cells import pasted_cells
from factorwise.core.worksheet.edits import column_values, set_cells
from factorwise.core.worksheet.worksheet import Worksheet


@dataclass(frozen=True)
class CellCommands:
    document: Document
    model: SheetModel
    grid: SheetGrid

    def enter(self, line: int, column: int, text: str) -> None:
        project, name = self.document.project, self.model.columns[column].name
        spelling = Spelling(current_catalogue().decimal_point, scales=self.model.scales)
        rows = self.model.order[[line]]
        sheet = entered(project.study, project.worksheet, rows, [name], [[text]], spelling)
        self._edit(tr("Edit cell"), sheet)

    def copy(self, *, with_header: bool = False) -> None:
        """Separate rectangles are copied as the lines and columns that they touch."""
        places = sorted({at for _, columns in self.grid.selected_blocks() for at in columns})
        rows = self.model.order[self.grid.selected_lines()]
        if places:
            columns = [self.model.columns[at] for at in places]
            point = current_catalogue().decimal_point
            spell = partial(copied_text, columns, rows, point, with_header=with_header)
            text = waited_for(self.grid, tr("Copying…"), spell, is_large=len(rows) * len(places) > MANY_CELLS)
            QGuiApplication.clipboard().setText(text)

    def cut(self) -> None:
        self.copy()
        self.clear()

    def clear(self) -> None:
        study, sheet = self.document.project.study, self.document.project.worksheet
        for column, rows in self._selected():
            if column.empty is not None:
                sheet = set_cells(study, sheet, column.name, rows, [column.empty] * len(rows))
        self._edit(tr("Clear cells"), sheet)

    def fill_down(self) -> None:
        """The first selected line fills those below it; a single line is filled from the one above."""
        study, sheet = self.document.project.study, self.document.project.worksheet
        for column, rows in self._selected(reach_up=True):
            if column.is_editable and column.kind != "order" and len(rows) > 1:
                value = column_values(study, sheet, column.name)[rows[0]]
                sheet = set_cells(study, sheet, column.name, rows, [value] * len(rows))
        self._edit(tr("Fill down"), sheet)

    def paste(self) -> None:
        """A table with its header goes through the import, where runs are matched by Exp No."""
        text = QGuiApplication.clipboard().text()
        block = pasted_cells(text)
        lines, places = (self.grid.selected_blocks() or [(range(1), range(1))])[0]
        names = [column.name for column in self.model.columns]
        levels = {level for column in self.model.columns for level in column.levels}
        if len(block) > 1 and name_counter(names)([cell for cell in block[0] if cell not in levels]) > 1:
            import_results(self.grid, self.document, Pasted(tr("Pasted table"), text))
            return
        target = self.model.columns[places[0]]
        if len(block) > 1 and not target.levels and block[0] in ([target.name], [target.title]):
            block = block[1:]
        if block:
            self._paste_block(_tiled(block, len(lines), len(places)), lines[0], places[0])

    def _paste_block(self, block: list[list[str]], line: int, place: int) -> None:
        columns = self.model.columns[place : place + len(block[0])]
        if len(columns) < len(block[0]):
            raise InputError(
                msg(
                    "There are {count} columns to paste, but room for {room}. Start further left.",
                    count=len(block[0]),
                    room=len(columns),
                )
            )
        is_large = len(block) * len(columns) > MANY_CELLS
        numbers = [row[at] for at, column in enumerate(columns) if column.is_numeric for row in block]
        decimal = self._decimal_of(numbers, is_large)
        if decimal is None:
            return
        project, rows = self.document.project, self.model.order[line : line + len(block)]
        spelling = Spelling(decimal, is_certain=True, scales=self.model.scales)
        names = [each.name for each in columns]
        store = partial(entered, project.study, project.worksheet, rows, names, block, spelling)
        self._edit(tr("Paste"), waited_for(self.grid, tr("Pasting…"), store, is_large=is_large))
        self.grid.select_blocks([(range(line, line + len(block)), range(place, place + len(columns)))])

    def _decimal_of(self, numbers: Sequence[str], is_large: bool) -> str | None:
        survey = partial(pasted_decimal, numbers, current_catalogue().decimal_point)
        decimal, doubtful = waited_for(self.grid, tr("Pasting…"), survey, is_large=is_large)
        if decimal is not None:
            return decimal
        answers = {mark: format_exact(value) for mark, value in zip(".,", readings(doubtful), strict=True)}
        return dialogs.ask(self.grid, tr("Which number is '{text}'?", text=doubtful), answers)

    def _selected(self, *, reach_up: bool = False) -> Iterator[tuple[SheetColumn, Ints]]:
        for lines, places in self.grid.selected_blocks():
            first = max(0, lines.start - (reach_up and len(lines) == 1))
            for at in places:
                yield self.model.columns[at], self.model.order[first : lines.stop]

    def _edit(self, description: str, sheet: Worksheet) -> None:
        """A command that changes nothing leaves no step to undo."""
        study, old = self.document.project.study, self.document.project.worksheet

        def is_same(name: str) -> bool:
            was, now = column_values(study, old, name), column_values(study, sheet, name)
            return was == now if isinstance(was, tuple) else np.array_equal(was, now, equal_nan=True)

        if not all(is_same(column.name) for column in self.model.columns):
            self.document.edit_worksheet(description, sheet)


def _tiled(block: list[list[str]], lines: int, columns: int) -> list[list[str]]:
    """A block is repeated over a selection that holds it a whole number of times."""
    if lines % len(block) or columns % len(block[0]):
        return block
    return [row * (columns // len(row)) for row in block] * (lines // len(block))
