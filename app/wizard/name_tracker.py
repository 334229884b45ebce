"""Carries the names in a table of factors or responses through everything that mentions them."""

from collections.abc import Callable, Collection, Sequence

from factorwise.app.widgets.entry.entries import Entry
from factorwise.app.wizard.draft import Draft
from factorwise.app.wizard.pruning import without_mentions
from factorwise.core.study.renaming import renamed
from factorwise.core.study.study import Study


class NameTracker:
    """Each edit starts from the study as others last left it, so undoing a removal brings its terms back."""

    def __init__(self, draft: Draft, entries: Sequence[Entry]) -> None:
        self._draft = draft
        self._first = {entry.identity: str(entry.given["name"]) for entry in entries}
        self._at_base = self._now = self._first
        self._base = self._written = draft.study

    def store(
        self,
        entries: Sequence[Entry],
        names: Sequence[str],
        taken: Collection[str],
        fill: Callable[[Study], Study],
    ) -> None:
        """Rename and remove in the draft, then let `fill` put the table in.

        While a name is missing, repeated or `taken`, mentions would be confused, so the draft waits.
        """
        if not all(names) or len({*names, *taken}) < len(names) + len(set(taken)):
            return
        if self._draft.study != self._written:
            self._base, self._at_base = self._draft.study, self._now
        self._now = dict(zip((entry.identity for entry in entries), names, strict=True))
        for row, first in self._first.items():
            self._draft.new_names.pop(first, None)
            if row in self._now:
                self._draft.new_names[first] = self._now[row]
        gone = [name for row, name in self._at_base.items() if row not in self._now]
        changed = {
            name: self._now[row] for row, name in self._at_base.items() if self._now.get(row, name) != name
        }
        study = without_mentions(self._base, gone)
        self._written = fill(renamed(study, changed) if changed else study)
        self._draft.edit(self._written)
