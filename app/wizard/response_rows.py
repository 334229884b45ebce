"""The table of responses."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject

from factorwise.app.language import tr
from factorwise.app.titles import GOALS, titled
from factorwise.app.widgets.entry.entries import ChoiceColumn, Entry, EntryColumn, NumberColumn, read_entry
from factorwise.app.widgets.entry.model import EntryModel
from factorwise.core.analysis.transforms import TRANSFORM_TITLES
from factorwise.core.messages import InputError
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study


class ResponseRows(EntryModel):
    def __init__(self, parent: QObject, responses: Sequence[Response]) -> None:
        transforms: dict[str, str] = {name: tr(title) for name, title in TRANSFORM_TITLES.items()}
        later = tr("You can choose one later, from the results.")
        columns = [
            EntryColumn("name", tr("Name"), 0),
            EntryColumn("unit", tr("Unit")),
            ChoiceColumn("goal", tr("Goal"), 120, "", "none", titled(GOALS)),
            NumberColumn("min", tr("Min"), tip=tr("The lowest value that is acceptable.")),
            NumberColumn("target", tr("Target"), tip=tr("The value that you would like best.")),
            NumberColumn("max", tr("Max"), tip=tr("The highest value that is acceptable.")),
            NumberColumn(
                "weight", tr("Weight"), 80, tr("How much this goal counts against the others."), 1.0
            ),
            ChoiceColumn("transform", tr("Transform"), 120, later, "none", transforms),
            NumberColumn("power", tr("Exponent"), tip=tr("For the power transform.")),
        ]
        super().__init__(parent, columns, tr("Type a name…"))
        self.show_entries(Entry(vars(response)) for response in responses)

    def applies(self, entry: Entry, column: EntryColumn) -> bool:
        """An exponent that a study brings along without its transform is left as it is."""
        transform = read_entry(entry, [self.column("transform")])[0]["transform"]
        is_given = "transform" not in entry.typed and entry.given.get("power") is not None
        return column.key != "power" or transform == "power" or is_given

    def written(self, entry: Entry, column: EntryColumn, text: str) -> Entry:
        if column.key == "power" and text.strip():
            entry = entry.with_text(self.column("transform"), self.column("transform").spell("power"))
        return entry.with_text(column, text)

    def read(self, entries: Sequence[Entry], study: Study) -> tuple[tuple[Response, ...], list[InputError]]:
        """The responses, with their other keys as in the study, and the cells that cannot be read."""
        known = {response.name: response for response in study.responses}
        responses, problems = [], []
        for at, entry in enumerate(entries):
            used = [each for each in self.columns if self.applies(entry, each)]
            values, unread = read_entry(entry, used, "responses", at)
            values.setdefault("power", None)
            responses.append(replace(known.get(values["name"], Response(name="")), **values))
            problems += unread
        return tuple(responses), problems
