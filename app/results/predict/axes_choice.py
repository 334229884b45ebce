"""The lists in which the factors of a map are chosen."""

from functools import partial

from PySide6.QtWidgets import QWidget

from factorwise.app.document import Document
from factorwise.app.language import tr
from factorwise.app.results.editing import edit_keys
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.layouts import label_for, row
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import numeric_factors, panel_choices, panel_factors, plane_axes


class _FactorLists(QWidget):
    """A title and some lists that together edit one of the study's tuples of factor names."""

    def __init__(self, document: Document, key: str, title: str, names: list[str]) -> None:
        super().__init__()
        self._document, self._key = document, key
        self._chosen: list[str] = []
        self.choices = [Choice(name=name) for name in names]
        for at, choice in enumerate(self.choices):
            choice.setMaximumWidth(150)
            choice.setToolTip(choice.accessibleName())
            choice.chosen.connect(partial(self._choose, at))
        self.setLayout(row(label_for(title, self), *self.choices))

    def _show(self, offered: list[list[tuple[str, str]]], chosen: list[str]) -> None:
        self._chosen = chosen
        for at, choice in enumerate(self.choices):
            choice.setVisible(at < len(chosen))
            if at < len(chosen):
                choice.set_options(offered[at])
                choice.set_value(chosen[at])

    def _choose(self, at: int, name: str) -> None:
        """A factor that is in another list already changes places with this one's."""
        names = [self._chosen[at] if name and each == name else each for each in self._chosen]
        names[at] = name
        edit_keys(
            self._document,
            tr("Choose the plot's factors"),
            "optimization",
            **{self._key: tuple(filter(None, names))},
        )


class AxesChoice(_FactorLists):
    def __init__(self, document: Document) -> None:
        super().__init__(
            document, "axes", tr("Axes"), [tr("First axis"), tr("Second axis"), tr("Third component")]
        )

    def follow(self, experiment: Experiment) -> tuple[int, ...]:
        """Show the axes that the study's choice comes to, and return them."""
        study = experiment.study
        axes, names = plane_axes(experiment, study.optimization.axes), study.factor_names
        numeric = sorted(numeric_factors(experiment))
        parts = [at for at in numeric if at in study.mixture_indices]
        offered = [[(names[at], names[at]) for at in each] for each in (numeric, numeric, parts)]
        self._show(offered, [names[at] for at in axes])
        return axes


class PanelsChoice(_FactorLists):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "panels", tr("Grid"), [tr("Columns of the grid"), tr("Rows of the grid")])

    def follow(self, experiment: Experiment, axes: tuple[int, ...]) -> tuple[int, ...]:
        study, possible = experiment.study, panel_choices(experiment, axes)
        panels, names = panel_factors(experiment, axes, study.optimization.panels), study.factor_names
        offered = [("", tr("None")), *((names[at], names[at]) for at in possible)]
        self._show([offered] * 2, [*(names[at] for at in panels), ""][: min(len(possible), 2)])
        return panels
