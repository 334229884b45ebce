"""A form of study keys, each with a line beside it that gives advice or, in its place, a problem."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from factorwise.app.language import tr
from factorwise.app.widgets.layouts import Folding
from factorwise.app.widgets.text import Label, set_role
from factorwise.app.wizard.controls import Control
from factorwise.app.wizard.draft import Draft
from factorwise.core.messages import InputError
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Setting:
    """The key `key` of the study's table `table`. It is shown while it `applies`."""

    key: str
    label: str
    control: Control
    advice: str | Callable[[Study], str] = ""
    applies: Callable[[Study], bool] = lambda study: True
    table: str = "design"

    @property
    def name(self) -> str:
        """The key, with its table unless that is [design]."""
        return self.key if self.table == "design" else f"{self.table}.{self.key}"


class SettingsForm(QWidget):
    """In a `narrow` form the line stands under its control. `typed` follows each key."""

    typed = Signal()

    def __init__(self, draft: Draft, settings: Iterable[Setting], *, narrow: bool = False) -> None:
        super().__init__()
        self._draft = draft
        self.settings = {setting.name: setting for setting in settings}
        self.lines = {key: Label(role="hint") for key in self.settings}
        self._labels = {key: Label(each.label, wrap=False) for key, each in self.settings.items()}
        self._problems: dict[str, str] = {}
        self._advice: Mapping[str, str] = {}
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4 if narrow else 8)
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(1 if narrow else 2, 1)
        for at, (key, setting) in enumerate(self.settings.items()):
            grid.addWidget(self._labels[key], 2 * at, 0)
            grid.addWidget(setting.control, 2 * at, 1, Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(self.lines[key], *((2 * at + 1, 0, 1, 2) if narrow else (2 * at, 2, 1, 1)))
            self.lines[key].setContentsMargins(0, 0, 0, 6 * narrow)
            setting.control.field.setAccessibleName(setting.label)
            setting.control.edited.connect(partial(self._store, setting))
            setting.control.typed.connect(self._show_lines)
            setting.control.typed.connect(self.typed)

    def align_with(self, other: "SettingsForm") -> None:
        """Give the labels and the controls of both forms the same widths."""
        labels: list[QWidget] = [label for form in (self, other) for label in form._labels.values()]
        controls = [each.control.field for form in (self, other) for each in form.settings.values()]
        for at, widgets in enumerate((labels, controls)):
            for form in (self, other):
                form._grid.setColumnMinimumWidth(at, max(widget.sizeHint().width() for widget in widgets))

    def follow(self) -> None:
        """Show the draft's values, and only the settings that apply."""
        study = self._draft.study
        for setting in self.settings.values():
            setting.control.show_value(getattr(getattr(study, setting.table), setting.key), study)
            setting.control.setVisible(setting.applies(study))
            self._labels[setting.name].setVisible(setting.applies(study))
        self._show_lines()

    def show_problems(
        self, problems: Sequence[InputError], advice: Mapping[str, str] | None = None
    ) -> list[InputError]:
        """Returns the problems that belong to no setting shown here. `advice` replaces the settings' own."""
        study = self._draft.study
        own = {(each.table, each.key): key for key, each in self.settings.items() if each.applies(study)}
        self._problems = {
            key: tr(each.message)
            for each in reversed(problems)
            for place, key in own.items()
            if each.place[:2] == place
        }
        self._advice = advice or {}
        if self._problems:
            self._unfold()
        self._show_lines()
        return [each for each in problems if each.place[:2] not in own]

    def obstacle(self) -> str:
        return next(filter(None, map(self._problem, self.settings)), "")

    def point_at_problem(self) -> None:
        if key := next(filter(self._problem, self.settings), None):
            self._unfold()
            self.settings[key].control.setFocus()

    def _unfold(self) -> None:
        above = self.parentWidget()
        while above is not None:
            if isinstance(above, Folding):
                above.button.setChecked(True)
            above = above.parentWidget()

    def _problem(self, key: str) -> str:
        setting = self.settings[key]
        if not setting.applies(self._draft.study):
            return ""
        return setting.control.problem or self._problems.get(key, "")

    def _show_lines(self) -> None:
        study = self._draft.study
        for key, setting in self.settings.items():
            own = setting.advice(study) if callable(setting.advice) else setting.advice
            advice = self._advice.get(key) or own
            line, problem = self.lines[key], self._problem(key)
            line.setText(problem or advice)
            set_role(line, "error" if problem else "hint")
            line.setVisible(setting.applies(study) and bool(line.text()))

    def _store(self, setting: Setting, value: object) -> None:
        """An empty field hands its key back to the wizard's proposals."""
        draft, study = self._draft, self._draft.study
        (draft.decided.discard if value is None else draft.decided.add)(setting.name)
        table = replace(getattr(study, setting.table), **{setting.key: value})
        draft.edit(replace(study, **{setting.table: table}))
