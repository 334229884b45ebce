"""The engine. The names in `__all__` are its public surface; the modules under it may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from factorwise.core.messages import InputError

if TYPE_CHECKING:
    from factorwise.core.api import FittedModel, analyze, design, effects, evaluate, optimize

__all__ = ["FittedModel", "InputError", "analyze", "design", "effects", "evaluate", "optimize"]


def __getattr__(name: str) -> Any:
    """The functions need pandas and the whole engine, so they are imported only when they are asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("factorwise.core.api"), name)


def __dir__() -> list[str]:
    return __all__
