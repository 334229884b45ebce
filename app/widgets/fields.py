"""Input controls. Each signals only what the user did, so code can set it without a loop."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPushButton,
    QToolTip,
)

from factorwise.app.language import format_exact, read_number, tr
from factorwise.app.widgets.text import set_role, tooltip
from factorwise.core.messages import InputError, msg


def button(text: str, action: Callable[[], object], *, primary: bool = False, tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", "primary" if primary else "")
    made.setAutoDefault(primary)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: action())
    return made


class DialogButtons(QDialogButtonBox):
    """A dialog's main button and Cancel, in the order that the system has them."""

    def __init__(self, dialog: QDialog, text: str) -> None:
        super().__init__()
        self.accept_button = button(text, dialog.accept, primary=True)
        self.addButton(self.accept_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self.addButton(button(tr("Cancel"), dialog.reject), QDialogButtonBox.ButtonRole.RejectRole)


class Choice(QComboBox):
    """A drop-down list of (value, text) pairs."""

    chosen = Signal(object)

    def __init__(self, options: Iterable[tuple[Any, str]] = (), name: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(420)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._values: list[Any] = []
        self.set_options(options)
        self.activated.connect(self._announce)

    def set_options(self, options: Iterable[tuple[Any, str]]) -> None:
        """The current value stays chosen if it is still offered."""
        current, pairs = self.value(), list(options)
        if pairs != [(value, self.itemText(index)) for index, value in enumerate(self._values)]:
            self.clear()
            self._values = [value for value, _ in pairs]
            self.addItems([text for _, text in pairs])
            self.set_value(current)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None

    def set_value(self, value: object) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a page must not change a setting that passes under the pointer."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def _announce(self) -> None:
        self.chosen.emit(self.value())


class NumberEdit(QLineEdit):
    """A number at full precision. Bad text stays, marked and explained, and `value` keeps the last good one.

    With a `placeholder`, such as "automatic", the field may be empty, which is None.
    """

    committed = Signal(object)

    def __init__(
        self,
        value: float | None = None,
        *,
        name: str = "",
        whole: bool = False,
        minimum: float | None = None,
        maximum: float | None = None,
        placeholder: str = "",
    ) -> None:
        super().__init__()
        self._whole, self._minimum, self._maximum = whole, minimum, maximum
        self.problem = ""
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.setFixedWidth(max(96, self.fontMetrics().horizontalAdvance(placeholder) + 20))
        self.set_value(value)
        self.textEdited.connect(self._judge)
        self.editingFinished.connect(self.commit)

    def value(self) -> Any:
        """An int for a whole number, else a float; None if the field is empty."""
        return self._value

    def set_value(self, value: float | None) -> None:
        self._value = value
        self.setText(str(value) if isinstance(value, int) else format_exact(value))
        self._mark("")

    def commit(self) -> None:
        try:
            value = self._read()
        except InputError as error:
            self._mark(tr(error.message))
            QToolTip.showText(self.mapToGlobal(QPoint(0, self.height() // 2)), self.toolTip(), self)
            return
        if value != self._value:
            self._value = value
            self.committed.emit(value)

    def _judge(self) -> None:
        try:
            self._read()
        except InputError as error:
            self._mark(tr(error.message))
        else:
            self._mark("")

    def _mark(self, problem: str) -> None:
        if problem or self.problem:
            self.setToolTip(tooltip(problem))
        self.problem = problem
        set_role(self, "invalid" if problem else "")

    def _read(self) -> float | None:
        text = self.text().strip()
        if not text:
            if self.placeholderText():
                return None
            raise InputError(msg("Enter a number."))
        value = read_number(text)
        if self._whole and not value.is_integer():
            raise InputError(msg("Enter a whole number."))
        if self._minimum is not None and value < self._minimum:
            raise InputError(msg("Enter {limit} or more.", limit=self._minimum))
        if self._maximum is not None and value > self._maximum:
            raise InputError(msg("Enter {limit} or less.", limit=self._maximum))
        return int(text if text.isdecimal() else value) if self._whole else value


def commit_focused_number() -> None:
    """On some systems a button takes no focus, so the field being typed in does not end its edit."""
    if isinstance(field := QApplication.focusWidget(), NumberEdit):
        field.commit()
