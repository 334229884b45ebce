"""A slider or a list for each factor: the settings at which the plots are drawn."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from factorwise.app.widgets.fields import Choice, NumberEdit
from factorwise.app.widgets.layouts import STRETCH, clear_layout, column, row
from factorwise.app.widgets.text import Label
from factorwise.core.arrays import Floats
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.planes import slider_settings


class Sliders(QWidget):
    """`moved` carries a factor's index and its new setting."""

    moved = Signal(int, float)

    def __init__(self) -> None:
        super().__init__()
        self.sliders: dict[int, QSlider] = {}
        self.fields: dict[int, NumberEdit | Choice] = {}
        self.stops: dict[int, Floats] = {}
        self._built_for: object = None
        self._column = column(spacing=4)
        self.setLayout(column(self._column, STRETCH))

    @property
    def controls(self) -> list[QWidget]:
        pairs = ((field, self.sliders.get(index)) for index, field in self.fields.items())
        return [control for pair in pairs for control in pair if control is not None]

    def offer(self, experiment: Experiment) -> None:
        factors, varied = experiment.study.factors, experiment.varied_factors
        stops = {index: slider_settings(experiment, index) for index in varied}
        wanted = [(at, factors[at].title, factors[at].labels, stops[at].tolist()) for at in varied]
        if wanted == self._built_for:
            return
        self._built_for, self.stops, self.sliders, self.fields = wanted, stops, {}, {}
        clear_layout(self._column)
        for index in varied:
            self._add(experiment, index)

    def show_point(self, point: Floats) -> None:
        for index, field in self.fields.items():
            stops = self.stops[index]
            decimals = 4 - math.floor(math.log10(np.ptp(stops) or 1))
            field.set_value(float(np.clip(round(point[index], decimals), stops[0], stops[-1])))
            if (slider := self.sliders.get(index)) is not None:
                with QSignalBlocker(slider):
                    slider.setValue(int(abs(stops - point[index]).argmin()))

    def commit(self) -> None:
        for field in self.fields.values():
            if isinstance(field, NumberEdit):
                field.commit()

    def _add(self, experiment: Experiment, index: int) -> None:
        factor, stops = experiment.study.factors[index], self.stops[index]
        field: NumberEdit | Choice
        if factor.labels:
            field = Choice(zip(stops.tolist(), factor.labels, strict=True), factor.title)
            field.setMaximumWidth(130)
            field.chosen.connect(partial(self.moved.emit, index))
        else:
            low, high = float(experiment.low[index]), float(experiment.high[index])
            field = NumberEdit(name=factor.title, minimum=low, maximum=high)
            field.setFixedWidth(76)
            field.committed.connect(partial(self.moved.emit, index))
        self.fields[index] = field
        label = Label(factor.title)
        label.setMinimumWidth(40)
        self._column.addLayout(row((label, 1), field))
        if not factor.labels:
            slider = self.sliders[index] = QSlider(Qt.Orientation.Horizontal)
            slider.setAccessibleName(factor.title)
            slider.setRange(0, len(stops) - 1)
            slider.setPageStep(max(len(stops) // 10, 1))
            slider.valueChanged.connect(lambda stop: self.moved.emit(index, stops[stop]))
            self._column.addWidget(slider)
        self._column.addSpacing(6)
