"""What the wizard asks of each of its pages."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from factorwise.app.wizard.draft import Draft


class Page(QWidget):
    """One step. It is built as `SomePage(draft)` when first shown, and keeps what matters in the draft.

    The wizard draws the step's title and lead sentence, the margins and the buttons; a page sets its own
    layout on about 1060×560. The wizard calls `enter` each time the page comes up, with a study that the
    earlier pages found sound, and `leave` when it goes, also on Cancel.

    Next goes on once `is_busy` is false and `obstacle` is empty. Pressed while the page is busy, it
    waits. Emit `state_changed` whenever either may have changed.

    Emit `refused` with an InputError that this page cannot mend, such as too few runs: the wizard shows
    it above the buttons, with a button that leads to the page of its `place`.
    """

    state_changed = Signal()
    refused = Signal(object)

    help_page = "wizard"

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self.first_control: QWidget | None = None

    def enter(self) -> None:
        """Show the draft as it is now, and start any work."""

    def leave(self) -> None:
        """Cancel any work."""

    def finish(self) -> None:
        """Complete the draft, as the user goes on to the next page."""

    def point_at_obstacle(self) -> None:
        """Put the cursor where the obstacle can be mended."""

    @property
    def is_busy(self) -> bool:
        """Whether a job must end before `obstacle` is known."""
        return False

    def obstacle(self) -> str:
        """Why the user cannot go on, and the way out, translated. Empty if nothing is in the way."""
        return ""
