"""The live picture of the region, and what the engine has to say about it."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QAbstractButton, QFrame, QWidget

from factorwise.app.jobs import Job
from factorwise.app.language import tr
from factorwise.app.results.region_plot import RegionPicture, axis_names, region_figure, region_picture
from factorwise.app.widgets.fields import Choice
from factorwise.app.widgets.layouts import STRETCH, chain_focus, column, form, panel, scrolling
from factorwise.app.widgets.text import Label, Notice
from factorwise.core.messages import InputError
from factorwise.core.study.study import Study

if TYPE_CHECKING:
    from factorwise.app.plots.view import PlotView

_PLOT_HEIGHT = 360
_PAUSE_MILLISECONDS = 100


class RegionPreview(QWidget):
    """`refusal` says why the region cannot be used, once the job has ended. `judged` follows each change."""

    judged = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.refusal: InputError | None = None
        self._study: Study | None = None
        self._axes: tuple[str, ...] | None = None
        self.job = Job(self)
        self.axes = (Choice(), Choice())
        self._axis_form = panel(form((tr("First factor"), self.axes[0]), (tr("Second factor"), self.axes[1])))
        self.placeholder = _placeholder()
        self.notes = Notice()
        self._layout = column(self._axis_form, self.placeholder, self.notes, STRETCH)
        self.setLayout(column(scrolling(self._layout)))
        self.job.finished.connect(self._present)
        self.job.refused.connect(self._refuse)
        for at, choice in enumerate(self.axes):
            choice.chosen.connect(partial(self._turn, at))
        self._shown: tuple[str, ...] = ()
        self._axis_form.hide()
        QTimer.singleShot(_PAUSE_MILLISECONDS, self, lambda: self.plot)

    @cached_property
    def plot(self) -> "PlotView":
        """Made once the page is on the screen, as the plotting library is slow to import."""
        from factorwise.app.plots.view import PlotView

        plot = PlotView()
        plot.setFixedHeight(_PLOT_HEIGHT)
        plot.hide()
        self._layout.insertWidget(0, plot)
        chain_focus([self.axes[1], *plot.findChildren(QAbstractButton)])
        return plot

    def follow(self, study: Study | None) -> None:
        """With None, while the entries are unsound, the last picture stays."""
        if study == self._study:
            return
        self._study, self.refusal = study, None
        self.setEnabled(study is not None)
        if study is None:
            self.job.cancel()
            self.notes.say("")
        else:
            self.job.start(partial(region_picture, study, self._axes))

    def _turn(self, at: int, name: str) -> None:
        """Choosing the other axis's factor swaps the two."""
        if self._study is not None:
            axes = list(self._shown)
            axes[1 - at] = axes[at] if axes[1 - at] == name else axes[1 - at]
            axes[at] = name
            self._axes = tuple(axes)
            self.job.start(partial(region_picture, self._study, self._axes))

    def _present(self, picture: RegionPicture) -> None:
        self._show(picture)
        self.judged.emit()

    def _refuse(self, error: InputError) -> None:
        self.refusal = error
        self._show(None)
        self.judged.emit()

    def _show(self, picture: RegionPicture | None) -> None:
        self._shown = picture.names if picture else ()
        names = axis_names(picture.study) if picture else ()
        is_drawn = len(self._shown) == 2
        self.plot.show_figure(region_figure(picture) if picture and is_drawn else None)
        self.plot.setVisible(is_drawn)
        self.placeholder.setVisible(not is_drawn)
        self._axis_form.setVisible(len(names) > 2)
        for choice, name in zip(self.axes, self._shown, strict=False):
            choice.set_options((each, each) for each in names)
            choice.set_value(name)
        self.notes.say("\n".join(map(tr, picture.notes)) if picture else "", "warning")


def _placeholder() -> QFrame:
    text = Label(tr("With two factors or more, the region that the runs may lie in is drawn here."), "hint")
    text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    card = QFrame()
    card.setProperty("role", "card")
    card.setLayout(column(text, margin=30))
    card.setFixedHeight(_PLOT_HEIGHT)
    return card
