"""A command's result as readable text or as JSON, and its progress."""

import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from factorwise.app.findings import Section, Table
from factorwise.core.messages import Message
from factorwise.core.progress import SILENT, Monitor, Progress

_WIDTH = 100


@dataclass(frozen=True)
class Output:
    """`record` may hold NumPy values, messages and NaN; `sections` is called only for readable output."""

    record: Mapping[str, Any]
    sections: Callable[[], Sequence[Section]]

    def with_notes(self, notes: Sequence[Message]) -> "Output":
        record = {**self.record, "notes": [*notes, *self.record["notes"]]}
        return Output(record, lambda: [Section("", notes=list(map(str, notes))), *self.sections()])


def print_output(output: Output, *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(_plain(output.record), ensure_ascii=False, allow_nan=False))
    else:
        print("\n\n".join(block for section in output.sections() for block in _blocks(section)))
    sys.stdout.flush()


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Message) else value


def _blocks(section: Section) -> Iterator[str]:
    if section.title:
        yield f"{section.title}\n{'=' * len(section.title)}"
    yield from (textwrap.fill(text, _WIDTH) for text in (section.sentence, *section.notes) if text)
    yield from map(_table_text, section.tables)


def _table_text(table: Table) -> str:
    columns = []
    for index, column in enumerate(table.columns):
        texts = [column.title, *(column.text(row[index]) for row in table.rows)]
        width = max(map(len, texts))
        align = str.rjust if table.is_numeric(index) else str.ljust
        columns.append([align(text, width) for text in (texts[0], "-" * width, *texts[1:])])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return "\n".join(filter(None, [table.title, *lines]))


class _TerminalMonitor(Monitor):
    def report(self, progress: Progress) -> None:
        # The cursor goes back to the start, so that whatever is printed next overwrites the line.
        print(f"{progress.fraction:4.0%}", end="\r", file=sys.stderr, flush=True)


def terminal_monitor() -> Monitor:
    return _TerminalMonitor() if sys.stderr is not None and sys.stderr.isatty() else SILENT
