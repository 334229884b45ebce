"""The design families in order of merit, each with its runs, its model and the reason for its place."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from factorwise.app.language import tr, trn
from factorwise.app.theme import current_theme
from factorwise.app.titles import model_title
from factorwise.app.widgets.items import Index, bold
from factorwise.core.designs.recommend import Recommendation
from factorwise.core.study.design_settings import DesignType
from factorwise.core.study.study import Study

_MARGIN = 12
_PADDING = 6


class _Card(QStyledItemDelegate):
    def __init__(self, families: "FamilyList") -> None:
        super().__init__(families)
        self._families = families

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        room = QRect(0, 0, self._families.viewport().width() - 2 * _MARGIN, 0)
        reason = tr(self._families.entries[index.row()].reason)
        lines = option.fontMetrics.boundingRect(room, Qt.TextFlag.TextWordWrap, reason)
        return QSize(room.width(), option.fontMetrics.height() + lines.height() + 2 * _PADDING + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, entry, cell = current_theme(), self._families.entries[index.row()], option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.fillRect(cell, theme.colour("main_tint"))
            edge = cell.adjusted(0, 0, 3 - cell.width(), 0)
            painter.fillRect(edge, theme.colour("accent" if has_focus else "main"))
        elif not entry.fits:
            painter.fillRect(cell, theme.colour("window"))
        painter.fillRect(cell.adjusted(0, cell.height() - 1, 0, 0), theme.colour("grid"))
        box = cell.adjusted(_MARGIN, _PADDING, -_MARGIN, -_PADDING)
        title_font = bold(option.font) if entry.fits else option.font
        painter.setPen(theme.colour("text" if entry.fits else "muted"))
        painter.drawText(box, Qt.AlignmentFlag.AlignRight, self._families.size_text(entry))
        painter.setFont(title_font)
        painter.drawText(box, Qt.AlignmentFlag.AlignLeft, tr(entry.title))
        painter.setFont(option.font)
        if index.row() == 0 and entry.fits:
            beside = box.adjusted(QFontMetrics(title_font).horizontalAdvance(tr(entry.title)) + 10, 0, 0, 0)
            painter.setPen(theme.colour("good"))
            mark = "★ " + self._families.recommendation(entry)
            needed = option.fontMetrics.horizontalAdvance(f"{mark} {self._families.size_text(entry)}")
            painter.drawText(beside, Qt.AlignmentFlag.AlignLeft, mark if needed < beside.width() else "★")
        painter.setPen(theme.colour("muted"))
        below = box.adjusted(0, option.fontMetrics.height() + 1, 0, 0)
        painter.drawText(below, Qt.TextFlag.TextWordWrap, tr(entry.reason))
        painter.restore()


class FamilyList(QListWidget):
    """`picked` carries the Recommendation that the user moves to. An unfit one cannot be reached."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Recommendation] = ()
        self._in_force: dict[str, tuple[Study, int | None]] = {}
        self.setAccessibleName(tr("Designs"))
        self.setItemDelegate(_Card(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemSelectionChanged.connect(self._announce)

    def index_of(self, family: DesignType) -> QModelIndex:
        return self.model().index([entry.type for entry in self.entries].index(family), 0)

    def show_entries(self, entries: Sequence[Recommendation], chosen: DesignType) -> None:
        with QSignalBlocker(self):
            self.clear()
            self.entries, self._in_force = entries, {}
            for entry in entries:
                texts = tr(entry.title), self.size_text(entry), tr(entry.reason)
                item = QListWidgetItem(". ".join(filter(None, texts)))
                if not entry.fits and entry.type != chosen:
                    item.setFlags(Qt.ItemFlag.NoItemFlags)
                self.addItem(item)
            self.setCurrentIndex(self.index_of(chosen))

    def show_size(self, study: Study, runs: int | None) -> None:
        """The chosen family's row tells of the design as it is now set, not as it was proposed."""
        self._in_force = {study.design.type: (study, runs)}
        self.viewport().update()

    def size_text(self, entry: Recommendation) -> str:
        if not entry.fits:
            return ""
        study, runs = self._in_force.get(entry.type, (entry.study, entry.runs))
        counted = [] if runs is None else [trn("{count} run", "{count} runs", runs)]
        return " · ".join([model_title(study.model), *counted])

    def recommendation(self, entry: Recommendation) -> str:
        """The mark of the first row, which must not seem to praise a model that the user brought along."""
        proposed = model_title(entry.study.model)
        study, _ = self._in_force.get(entry.type, (entry.study, None))
        if model_title(study.model) == proposed:
            return tr("Recommended")
        return tr("Recommended with another model: {model}", model=proposed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def _announce(self) -> None:
        for index in self.selectedIndexes():
            self.picked.emit(self.entries[index.row()])
