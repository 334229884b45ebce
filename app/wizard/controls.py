"""The controls of a settings form. Each shows a value, signals the user's edits and may have a problem."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from factorwise.app.language import tr
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, row
from factorwise.app.widgets.spelling import read_formulas
from factorwise.app.widgets.text import set_role
from factorwise.core.messages import InputError, msg
from factorwise.core.study.study import Study

Options = Callable[[Study], Iterable[tuple[Any, str]]]


class Control(QWidget):
    """`field` takes the focus. `typed` follows each key, whether or not it gave a value."""

    edited = Signal(object)
    typed = Signal()

    def arrange(self, field: QWidget, *others: QWidget | None) -> None:
        self.field = field
        self.setFocusProxy(field)
        self.setLayout(row(field, *others))

    def show_value(self, value: Any, study: Study) -> None:
        raise NotImplementedError

    @property
    def problem(self) -> str:
        return ""


class NumberControl(Control):
    """Takes NumberEdit's options. A good number counts as it is typed, so that its effect shows at once."""

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.number = NumberEdit(**options)
        self.arrange(self.number, STRETCH)
        self.number.committed.connect(self.edited)
        self.number.textEdited.connect(self._follow_typing)
        self.number.editingFinished.connect(self.typed)

    def show_value(self, value: Any, study: Study) -> None:
        if value != self.number.value() and not self.number.problem:
            self.number.set_value(value)

    @property
    def problem(self) -> str:
        return self.number.problem

    def _follow_typing(self, text: str) -> None:
        if text.strip() and not self.number.problem:
            self.number.commit()
        self.typed.emit()


class ChoiceControl(Control):
    def __init__(self, options: Options) -> None:
        super().__init__()
        self._options = options
        self.choice = Choice()
        self.arrange(self.choice, STRETCH)
        self.choice.chosen.connect(self.edited)

    def show_value(self, value: Any, study: Study) -> None:
        self.choice.set_options(self._options(study))
        self.choice.set_value(value)


class NamedNumberControl(Control):
    """A choice among named values, or `other`, which lets a number be typed and begins at `first`."""

    def __init__(self, named: Iterable[tuple[Any, str]], other: str, first: float) -> None:
        super().__init__()
        self.choice = Choice([*named, (float, other)])
        self.amount = NumberControl(value=first, name=other, minimum=0)
        self.arrange(self.choice, self.amount, STRETCH)
        self.choice.chosen.connect(self._choose)
        self.amount.edited.connect(self.edited)
        self.amount.typed.connect(self.typed)

    def show_value(self, value: Any, study: Study) -> None:
        is_number = isinstance(value, int | float)
        self.choice.set_value(float if is_number else value)
        self.amount.setVisible(is_number)
        if is_number:
            self.amount.show_value(value, study)

    @property
    def problem(self) -> str:
        return self.amount.problem if self.choice.value() is float else ""

    def _choose(self, value: object) -> None:
        self.edited.emit(self.amount.number.value() if value is float else value)


class ButtonsControl(Control):
    """For a value that is edited in a dialog."""

    def __init__(self, first: QWidget, *others: QWidget) -> None:
        super().__init__()
        self.arrange(first, *others, STRETCH)

    def show_value(self, value: Any, study: Study) -> None:
        """The setting's advice tells of the value."""


class TickControl(Control):
    def __init__(self) -> None:
        super().__init__()
        self.box = QCheckBox()
        self.arrange(self.box, STRETCH)
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))

    def show_value(self, value: Any, study: Study) -> None:
        self.box.setChecked(value)


class TextControl(Control):
    """Text that `read` turns into a value or refuses. Bad text stays."""

    def __init__(self, read: Callable[[str], object], placeholder: str, width: int = 96) -> None:
        super().__init__()
        self._read = read
        self._value: object = read("")
        self._problem = ""
        self.line = QLineEdit(placeholderText=placeholder)
        self.line.setFixedWidth(width)
        self.arrange(self.line, STRETCH)
        self.line.textEdited.connect(lambda text: self._take() if text.strip() else None)
        self.line.editingFinished.connect(self._take)

    def show_value(self, value: Any, study: Study) -> None:
        if value != self._value and not self._problem:
            self._value = value
            items = value if isinstance(value, tuple) else () if value is None else (value,)
            self.line.setText(", ".join(map(str, items)))

    @property
    def problem(self) -> str:
        return self._problem

    def _take(self) -> None:
        before, self._problem = self._value, ""
        try:
            self._value = self._read(self.line.text())
        except InputError as error:
            self._problem = tr(error.message)
        set_role(self.line, "invalid" if self._problem else "")
        if self._value != before:
            self.edited.emit(self._value)
        self.typed.emit()


def read_groups(text: str) -> int | tuple[int, ...] | None:
    """A number of groups, or their sizes."""
    pieces = read_formulas(text.replace(" ", ","))
    if not all(piece.isdecimal() and len(piece) < 10 and int(piece) for piece in pieces):
        raise InputError(msg("Enter how many, such as 3, or their sizes, such as 4, 4, 6."))
    return tuple(map(int, pieces)) if len(pieces) > 1 else int(pieces[0]) if pieces else None
