"""The controls for how a response is fitted."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from factorwise.app.language import tr
from factorwise.app.results.view import ResponseChoice
from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, Folding, column, label_for, panel, row
from factorwise.app.widgets.text import tooltip
from factorwise.core.analysis.transforms import TRANSFORM_TITLES
from factorwise.core.project.project import Project
from factorwise.core.study.responses import Response

_FIELDS_PER_LINE = 3
_USUAL_F = 4.0


class FitSettings(QWidget):
    """It only tells what the user asked for: `analysis_edited` and `response_edited` carry changed keys."""

    analysis_edited = Signal(object)
    response_edited = Signal(object)

    def __init__(self, *extras: QWidget) -> None:
        super().__init__()
        self.response = ResponseChoice()
        self.transform = Choice((name, tr(title)) for name, title in TRANSFORM_TITLES.items())
        self.power = NumberEdit(name=tr("Exponent"))
        self.selection = Choice(
            {
                "none": tr("By hand"),
                "forward": tr("Forward"),
                "backward": tr("Backward"),
                "stepwise": tr("Stepwise"),
                "definitive-screening": tr("Definitive screening"),
            }.items()
        )
        self.criterion = Choice([("p", tr("p-value")), ("f", tr("F ratio"))], tr("Select by"))
        self.hierarchy = QCheckBox(tr("Keep lower terms (hierarchy)"))
        self.hierarchy.setToolTip(tooltip(tr("A*B is in the model only together with A and B.")))
        self.fields = _keyed_fields()
        self._labelled = {
            key: panel(row(label_for(field.accessibleName(), field), STRETCH, field))
            for key, field in {"criterion": self.criterion, **self.fields}.items()
        }
        self._arrange(extras)
        self._connect()

    def follow(self, project: Project) -> Response:
        """Show the project's settings, and return the chosen response."""
        response, settings = project.study.response(self.response.follow(project)), project.study.analysis
        self.transform.set_value(response.transform)
        self.power.set_value(response.power)
        self.power.setVisible(response.transform == "power")
        self.selection.set_value(settings.selection)
        self.hierarchy.setChecked(settings.hierarchy)
        by_f = settings.f_enter is not None or settings.f_remove is not None
        by_f = by_f and settings.selection != "definitive-screening"
        self.criterion.set_value("f" if by_f else "p")
        for key, field in self.fields.items():
            field.set_value(getattr(settings, key))
        has_blocks = project.worksheet.block is not None
        is_mixed = project.worksheet.whole_plot is not None or (has_blocks and settings.blocks == "random")
        selects = settings.selection != "none"
        applies = {
            "criterion": selects and settings.selection != "definitive-screening",
            **dict.fromkeys(("p_enter", "p_remove", "f_enter", "f_remove"), selects),
            "components": settings.method == "pls",
            "blocks": has_blocks,
            "likelihood": is_mixed and settings.variance_ratio is None,
            "variance_ratio": is_mixed,
        }
        for key, labelled in self._labelled.items():
            labelled.setEnabled(applies.get(key, True))
        for key in ("enter", "remove"):
            self._labelled[f"f_{key}"].setVisible(by_f)
            self._labelled[f"p_{key}"].setVisible(not by_f)
        return response

    def commit_pending(self) -> None:
        for field in self.findChildren(NumberEdit):
            if field.isModified():
                field.commit()

    def _arrange(self, extras: tuple[QWidget, ...]) -> None:
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        lines = (
            ("criterion", "p_enter f_enter", "p_remove f_remove"),
            ("method", "components", "alpha"),
            ("blocks", "likelihood", "variance_ratio"),
        )
        for line, places in enumerate(lines):
            for place, keys in enumerate(places):
                for key in keys.split():
                    grid.addWidget(self._labelled[key], line, place)
        grid.addWidget(self.hierarchy, 0, _FIELDS_PER_LINE)
        grid.setColumnStretch(_FIELDS_PER_LINE + 1, 1)
        folding = Folding(tr("Advanced"), grid)
        self.advanced = folding.button
        top = row(
            *(label_for(tr("Response"), self.response), self.response),
            *(label_for(tr("Transform"), self.transform), self.transform, self.power),
            *(label_for(tr("Choose terms"), self.selection), self.selection),
            self.advanced,
            STRETCH,
            *extras,
        )
        self.setLayout(column(top, folding, spacing=0))

    def _connect(self) -> None:
        self.transform.chosen.connect(
            lambda name: self.response_edited.emit(
                {"transform": name, "power": 2.0 if name == "power" else None}
            )
        )
        self.power.committed.connect(lambda power: self.response_edited.emit({"power": power}))
        self.selection.chosen.connect(partial(self._edit, "selection"))
        self.hierarchy.clicked.connect(lambda: self._edit("hierarchy", self.hierarchy.isChecked()))
        self.criterion.chosen.connect(self._choose_criterion)
        for key, field in self.fields.items():
            (field.chosen if isinstance(field, Choice) else field.committed).connect(partial(self._edit, key))

    def _edit(self, key: str, value: Any) -> None:
        self.analysis_edited.emit({key: value})

    def _choose_criterion(self, criterion: str) -> None:
        if (criterion == "f") == self._labelled["f_enter"].isHidden():
            self.analysis_edited.emit(
                dict.fromkeys(("f_enter", "f_remove"), _USUAL_F if criterion == "f" else None)
            )


def _keyed_fields() -> dict[str, Choice | NumberEdit]:
    """A control for each of these keys of the study's analysis settings."""
    return {
        "p_enter": NumberEdit(name=tr("Add if p is below"), minimum=0, maximum=1),
        "p_remove": NumberEdit(name=tr("Remove if p is above"), minimum=0, maximum=1),
        "f_enter": NumberEdit(name=tr("Add if F is above"), minimum=0, placeholder=tr("the same")),
        "f_remove": NumberEdit(name=tr("Remove if F is below"), minimum=0, placeholder=tr("the same")),
        "method": Choice([("mlr", tr("Least squares")), ("pls", "PLS")], tr("Method")),
        "components": NumberEdit(
            name=tr("PLS components"), whole=True, minimum=1, placeholder=tr("automatic")
        ),
        "alpha": NumberEdit(name=tr("Significance level"), minimum=0, maximum=1),
        "blocks": Choice([("fixed", tr("Fixed")), ("random", tr("Random"))], tr("Blocks")),
        "likelihood": Choice([("reml", "REML"), ("ml", "ML")], tr("Variances by")),
        "variance_ratio": NumberEdit(name=tr("Variance ratio"), minimum=0, placeholder=tr("estimated")),
    }
