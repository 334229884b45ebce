"""Names of effects and coefficients that fit under a bar."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from factorwise.core.analysis.coefficients import Coefficient
from factorwise.core.analysis.effects.contrasts import Effect

_LETTERS = 11


def bar_labels(effects: Sequence[Effect | Coefficient]) -> list[str]:
    """A long product keeps the start of each name, as in Temp*Time."""
    names = {name for effect in effects if effect.term for name in effect.term.factors}
    columns = Counter(effect.term for effect in effects)
    start = cache(lambda name, length: _start(name, length, names - {name}))

    def label(effect: Effect | Coefficient) -> str:
        term = effect.term
        if term is None or columns[term] > 1 or len(effect.label) <= _LETTERS:
            return effect.label
        if term.degree == 1:
            return term.label
        return term.spell(lambda name: start(name, max(_LETTERS // term.degree - 1, 2)))

    return list(map(label, effects))


def _start(name: str, length: int, others: Collection[str]) -> str:
    """If another name starts alike, the letters that tell them apart follow."""
    ends = range(length, len(name) + 1)
    end = next((end for end in ends if not any(other.startswith(name[:end]) for other in others)), len(name))
    if end <= length + 2:
        return name[:end].rstrip()
    return f"{name[: length - 1]}.{name[end - 1 : end + 1]}"
