"""Small dialogs that write a constraint for the user."""

from PySide6.QtWidgets import QDialog, QLayout, QWidget

from factorwise.app.language import format_exact, tr
from factorwise.app.widgets.fields import Choice, DialogButtons, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, column, form, row, scrolling
from factorwise.app.widgets.text import Label, Notice
from factorwise.core.project.text_cells import number_text
from factorwise.core.study.expressions import quoted_name, quoted_text
from factorwise.core.study.factors import Factor
from factorwise.core.study.study import Study


class ConstraintEditor(QDialog):
    """Shows the constraint as it takes shape. `constraint` is empty until it is complete."""

    def arrange(self, title: str, lead: str, fields: QLayout, *below: QLayout) -> None:
        self.setWindowTitle(title)
        self.preview = Notice()
        buttons = DialogButtons(self, tr("Add"))
        self.add_button = buttons.accept_button
        area = scrolling(column(fields, STRETCH))
        area.setMinimumHeight(min(fields.sizeHint().height() + 8, 320))
        self.setLayout(column(Label(lead), (area, 1), *below, self.preview, buttons, margin=14))
        self.setMinimumWidth(480)
        for number in self.findChildren(NumberEdit):
            number.textEdited.connect(self._follow)
        for choice in self.findChildren(Choice):
            choice.chosen.connect(self._follow)
        self._follow()

    def constraint(self) -> str:
        raise NotImplementedError

    def _follow(self) -> None:
        numbers = self.findChildren(NumberEdit)
        for number in numbers:
            if not number.problem:
                number.commit()
        problem = next((number.problem for number in numbers if number.problem), "")
        self.preview.say(problem or self.constraint(), "error" if problem else "info")
        self.add_button.setEnabled(bool(self.constraint()) and not problem)


class LinearEditor(ConstraintEditor):
    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent)
        factors = [factor for factor in study.factors if factor.is_designed and not factor.labels]
        self.weights = {factor.name: NumberEdit(placeholder="0") for factor in factors}
        self.relation = Choice(
            [("<=", tr("at most")), (">=", tr("at least")), ("==", tr("exactly"))], tr("Relation")
        )
        self.limit = NumberEdit(name=tr("Limit"), placeholder=tr("Limit"))
        self.arrange(
            tr("Limit a sum"),
            tr("Give each factor's weight: 1 adds it, -1 subtracts it. The sum is in real units."),
            form(*((factor.title, self.weights[factor.name]) for factor in factors)),
            row(Label(tr("The sum is"), wrap=False), self.relation, self.limit, STRETCH),
        )

    def constraint(self) -> str:
        parts = ""
        for name, field in self.weights.items():
            if weight := field.value():
                times = "" if abs(weight) == 1 else f"{number_text(abs(weight))}*"
                sign = (" - " if parts else "-") if weight < 0 else (" + " if parts else "")
                parts += sign + times + quoted_name(name)
        if not parts or self.limit.value() is None:
            return ""
        return f"{parts} {self.relation.value()} {number_text(self.limit.value())}"


class ExclusionEditor(ConstraintEditor):
    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent)
        factors = [factor for factor in study.factors if factor.is_designed]
        self.choices = {factor.name: Choice(_conditions(factor), factor.name) for factor in factors}
        self.limits = {
            factor.name: NumberEdit(name=tr("Limit of {name}", name=factor.name), placeholder=tr("Limit"))
            for factor in factors
            if not factor.discrete_settings
        }
        lines = []
        for factor in factors:
            limit = [self.limits[factor.name]] if factor.name in self.limits else []
            self.choices[factor.name].setMinimumWidth(150)
            for field in limit:
                # A limit without "above" or "below" would be passed over in silence.
                field.setEnabled(False)
                self.choices[factor.name].currentIndexChanged.connect(field.setEnabled)
            lines.append((factor.title, row(self.choices[factor.name], *limit, STRETCH)))
        self.arrange(
            tr("Exclude a combination"), tr("No run will have all of these settings at once."), form(*lines)
        )

    def constraint(self) -> str:
        parts = []
        for name, choice in self.choices.items():
            if condition := choice.value():
                if name in self.limits:
                    if (limit := self.limits[name].value()) is None:
                        return ""
                    condition += number_text(limit)
                parts.append(quoted_name(name) + condition)
        return f"not ({' and '.join(parts)})" if parts else ""


def _conditions(factor: Factor) -> list[tuple[str, str]]:
    """What may follow the factor's name, with its title."""
    if factor.labels:
        options = [(f" == {quoted_text(label)}", label) for label in factor.labels]
    elif settings := factor.discrete_settings:
        options = [(f" == {number_text(level)}", format_exact(level)) for level in settings]
    else:
        options = [(" > ", tr("above")), (" < ", tr("below"))]
    return [("", tr("any setting")), *options]
