"""The columns that the runs cannot tell from others."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from factorwise.core.analysis.sample import listed
from factorwise.core.arrays import Floats, Ints
from factorwise.core.messages import Message, msg

_MOST_NOTES = 8


@dataclass(frozen=True)
class Alias:
    """The column `label` is a combination of the columns `others`; with none, it is zero in every run."""

    label: str
    others: tuple[str, ...]


def dependencies(x: Floats, kept: Ints, lost: Ints) -> Floats:
    """A column per lost column: its weights on the kept ones, exactly zero where they are only rounding."""
    if not len(lost) or not len(kept):
        return np.zeros((len(kept), len(lost)))
    sizes = np.abs(x[:, kept]).max(axis=0)
    weights = np.linalg.lstsq(x[:, kept] / sizes, x[:, lost], rcond=None)[0]
    matters = np.abs(weights) > 1e-8 * np.abs(x[:, lost]).max(axis=0)
    return np.asarray(weights * matters / sizes[:, None])


def find_aliases(x: Floats, labels: tuple[str, ...], kept: Ints, lost: Ints) -> tuple[Alias, ...]:
    return tuple(
        Alias(labels[column], tuple(labels[other] for other in kept[weights != 0]))
        for column, weights in zip(lost, dependencies(x, kept, lost).T, strict=True)
    )


def alias_notes(aliases: tuple[Alias, ...]) -> Iterator[Message]:
    for alias in aliases[:_MOST_NOTES]:
        if alias.others:
            yield msg(
                "{term} is left out: these runs cannot tell it from {others} (aliased).",
                term=alias.label,
                others=listed(alias.others),
            )
        else:
            yield msg("{term} is left out: it is zero in every run.", term=alias.label)
    if rest := aliases[_MOST_NOTES:]:
        yield msg("Also left out as aliased: {terms}.", terms=listed(map(_with_others, rest)))


def _with_others(alias: Alias) -> str:
    return f"{alias.label} ({', '.join(map(str, listed(alias.others)))})" if alias.others else alias.label
