"""Work in short steps, so that the window can answer between them."""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

_Made = TypeVar("_Made")
# Each step yields the share that is done.
Steps: TypeAlias = Generator[float, None, _Made]


def finish(steps: Steps[_Made]) -> _Made:
    """Take all steps at once."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            made: _Made = end.value
            return made


def as_share(steps: Steps[_Made], done: int, count: int) -> Steps[_Made]:
    """These steps as one of so many equal stages."""
    while True:
        try:
            yield (done + next(steps)) / count
        except StopIteration as end:
            made: _Made = end.value
            return made
