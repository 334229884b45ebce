"""How long work tells its caller where it stands, and learns that it should stop."""

from dataclasses import dataclass

from factorwise.core.messages import Message


@dataclass(frozen=True)
class Progress:
    """`fraction` runs from 0 to 1; `best` is the quality of the best result so far, if there is one."""

    fraction: float
    message: Message | None = None
    best: float | None = None


class Monitor:
    """Listens to long work. This one hears nothing and never interrupts."""

    def report(self, progress: Progress) -> None:
        pass

    def should_stop(self) -> bool:
        """True asks the work to return the best result it has as soon as it can."""
        return False


SILENT = Monitor()


@dataclass(frozen=True)
class Stage(Monitor):
    """The part of a monitor's range, from `start` to `end`, that one step of the work fills."""

    whole: Monitor
    start: float
    end: float
    message: Message | None = None

    def report(self, progress: Progress) -> None:
        fraction = self.start + (self.end - self.start) * progress.fraction
        self.whole.report(Progress(fraction, progress.message or self.message, progress.best))

    def should_stop(self) -> bool:
        return self.whole.should_stop()
