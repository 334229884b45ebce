"""The designs being compared, which of them is chosen, and the queue of those still to build."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from factorwise.app.jobs import Job
from factorwise.app.results.design.entries import Entry, built_entry
from factorwise.core.evaluation.suggestion import suggested_design
from factorwise.core.messages import InputError
from factorwise.core.progress import Progress
from factorwise.core.project.revision import design_question
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Order:
    """A call that takes a `monitor` and returns an Entry.

    An `is_extra` design was not asked for by name: it is not chosen, and is dropped if it cannot be built.
    One that `improves` an entry takes its place, unless it is worse.
    """

    call: Callable[..., Entry]
    is_extra: bool = False
    improves: Entry | None = None


class Roster(QObject):
    """`study` is what all entries are judged by. `history` has (seconds, quality) of the latest search.

    `received` carries each entry that was asked for by name.
    """

    changed = Signal()
    searched = Signal()
    received = Signal(object)
    refused = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study = Study()
        self.entries: list[Entry] = []
        self.history: list[tuple[float, float]] = []
        self.chosen_index = 0
        self._orders: list[Order] = []
        self.job = Job(self)
        self.job.finished.connect(self._receive)
        self.job.refused.connect(self._give_up)
        self.job.progressed.connect(self._record)

    @property
    def chosen(self) -> Entry | None:
        return self.entries[self.chosen_index] if self.entries else None

    @property
    def suggested_index(self) -> int | None:
        return suggested_design([entry.properties for entry in self.entries])

    @property
    def is_awaited(self) -> bool:
        """Whether a design is on its way that will become the chosen one."""
        return any(not order.is_extra for order in self._orders)

    def suits(self, study: Study) -> bool:
        """Whether this study would judge the entries as they have been judged."""
        return (
            design_question(study) == design_question(self.study)
            and study.analysis.blocks == self.study.analysis.blocks
        )

    def reset(self, study: Study) -> None:
        self.study, self.entries, self.history, self.chosen_index = study, [], [], 0
        self.cancel()

    def restake(self, study: Study) -> None:
        """Follow a study that asks for the same designs, but may have other costs or another effect size."""
        self.study = study
        self.entries = [entry.at_stakes(study.design) for entry in self.entries]
        self.changed.emit()

    def choose(self, index: int) -> None:
        if index != self.chosen_index:
            self.chosen_index = index
            self.changed.emit()

    def put(self, entry: Entry, index: int) -> None:
        """In place of the entry at `index`, or at the end."""
        self.entries[index : index + 1] = [entry.at_stakes(self.study.design)]
        self.changed.emit()

    def remove_chosen(self) -> None:
        del self.entries[self.chosen_index]
        self.chosen_index = max(self.chosen_index - 1, 0)
        self.changed.emit()

    def build(self, wanted: Study, *, is_extra: bool = False, improves: Entry | None = None) -> None:
        self.order(Order(partial(built_entry, self.study, wanted), is_extra, improves))

    def order(self, order: Order) -> None:
        """What the user asks for goes before the extras, and interrupts one that is being built."""
        place = len(self._orders) if order.is_extra else sum(not each.is_extra for each in self._orders)
        self._orders.insert(place, order)
        if place == 0:
            self._start()
        self.changed.emit()

    def finish_early(self) -> None:
        """Keep the best of the search that is running, and start no other."""
        del self._orders[1:]
        self.job.stop()

    def cancel(self) -> None:
        self._orders.clear()
        self.job.cancel()
        self.changed.emit()

    def _start(self) -> None:
        if self._orders:
            if not self._orders[0].is_extra:
                self.history = []
            self.job.start(self._orders[0].call, monitored=True)

    def _record(self, progress: Progress) -> None:
        if progress.best is not None and not self._orders[0].is_extra:
            # A flat stretch needs only its ends, however long the search runs.
            if [quality for _, quality in self.history[-2:]] == [progress.best] * 2:
                self.history.pop()
            self.history.append((time.monotonic(), progress.best))
            self.searched.emit()

    def _receive(self, entry: Entry) -> None:
        order = self._orders.pop(0)
        designs = [each.design for each in self.entries]
        index = len(designs)
        if order.improves is not None and order.improves.design in designs:
            index = designs.index(order.improves.design)
            entry = order.improves if entry.quality < order.improves.quality else entry
        if not order.is_extra:
            self.chosen_index = index
            if self.history:
                self.history.append((time.monotonic(), max(self.history[-1][1], entry.quality)))
        self._start()
        self.put(entry, index)
        if not order.is_extra:
            self.received.emit(entry)

    def _give_up(self, error: InputError) -> None:
        is_extra = self._orders.pop(0).is_extra
        if not self.entries:
            self._orders.clear()
        self._start()
        self.changed.emit()
        if not is_extra:
            self.refused.emit(error)
