"""Work that the user must wait for, done in a worker if it is large, so that the window stays alive."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from factorwise.app.jobs import Job
from factorwise.app.widgets.layouts import column
from factorwise.app.widgets.text import Label
from factorwise.core.messages import InputError
from factorwise.core.project.recovery import stamp_of
from factorwise.core.worksheet.worksheet import Worksheet

_Result = TypeVar("_Result")
# Up to these sizes, reading or writing takes some tens of milliseconds.
MANY_CELLS = 20_000
MANY_BYTES = 50_000


def is_large_sheet(worksheet: Worksheet, many: int = MANY_CELLS) -> bool:
    columns = 5 + worksheet.settings.shape[1] + len(worksheet.results) + len(worksheet.extras)
    return len(worksheet) * int(columns) > many


def is_large_file(path: Path) -> bool:
    stamp = stamp_of(path)
    return stamp is not None and stamp[0] > MANY_BYTES


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Factorwise")
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setAccessibleName(text)
        self.setLayout(column(Label(text), bar, margin=20))
        self.setMinimumWidth(340)

    def reject(self) -> None:
        """The caller needs the outcome: a save that was walked away from may or may not have happened."""


def waited_for(parent: QWidget, text: str, call: Callable[[], _Result], *, is_large: bool) -> _Result:
    """The call's result, or its InputError. A large call must be fit for a `Job`."""
    if not is_large:
        return call()
    dialog = _Waiting(parent, text)
    job = Job(dialog)
    results: list[_Result] = []
    errors: list[InputError] = []
    for signal, outcomes in ((job.finished, results), (job.refused, errors)):
        signal.connect(outcomes.append)
        signal.connect(dialog.accept)
    job.start(call)
    dialog.exec()
    dialog.deleteLater()
    if errors:
        raise errors[0]
    # The system can end the dialog's loop, as when the user logs out.
    return results[0] if results else call()
