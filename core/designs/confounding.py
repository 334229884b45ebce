"""Regular designs in blocks or whole plots, with the least harmful confounding."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import xor

import numpy as np

from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.contrasts import span_of, walsh_columns
from factorwise.core.designs.fractions import Fraction
from factorwise.core.designs.layout import designed_factors
from factorwise.core.region.grids import crossed_indices
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms

# The harm of confounding an effect. Each weight outweighs any number of the next, for all practical sizes.
_MAIN_EFFECT = 1e13
_MODEL_TERM = 1e8
_INTERACTIONS = (1e4, 1e1, 1e-2, 1e-4, 1e-6)
_BEAM = 40
_MOST_CHOICES = 64
_SUM_ENTRIES = 1_000_000


def _harms(fraction: Fraction, study: Study) -> Floats:
    everything = np.arange(fraction.runs)
    counts = np.zeros((len(_INTERACTIONS) + 2, fraction.runs))
    counts[0, 0] = 1
    for contrast in fraction.contrasts:
        counts[1:] += counts[:-1, everything ^ contrast]
    harms = np.array([0, _MAIN_EFFECT, *_INTERACTIONS]) @ counts
    np.add.at(harms, _term_contrasts(fraction, study), _MODEL_TERM)
    return np.asarray(harms)


def _term_contrasts(fraction: Fraction, study: Study) -> list[int]:
    names = [factor.name for factor in designed_factors(study)]
    contrasts = dict(zip(names, fraction.contrasts, strict=True))
    return [
        reduce(xor, (contrasts[name] for name, power in term.powers if power % 2), 0)
        for term in study_terms(study).terms
    ]


def loses_a_term(fraction: Fraction, study: Study, grouping: Sequence[int]) -> bool:
    """Whether the groups that these contrasts make are confounded with a term of the model."""
    return not set(span_of(grouping)[1:]).isdisjoint(_term_contrasts(fraction, study))


def grouping_contrasts(
    fraction: Fraction, study: Study, groups: int, given: Sequence[int] = ()
) -> list[int] | None:
    """Independent contrasts, spanning those `given`, whose signs make `groups` equal groups.

    They confound no further main effect (None if that cannot be done), then the fewest terms of the
    model, then the fewest interactions of two factors, of three, and so on (Sun, Wu and Chen 1997).
    """
    everything = np.arange(fraction.runs)
    products = span_of(given)
    if groups & (groups - 1) or not len(products) <= groups <= fraction.runs:
        return None
    harms = _harms(fraction, study)
    chosen = [products[1 << bit] for bit in range(len(products).bit_length() - 1)]
    if sum(contrast in products for contrast in fraction.contrasts) > len(given):
        return None
    harms[0] = np.inf
    for contrast in chosen:
        harms = harms + harms[everything ^ contrast]
    # A state holds the harm so far, the contrasts, and the harm that adding each other contrast would do.
    beam = [(0.0, chosen, harms)]
    for _ in range(groups.bit_length() - 1 - len(chosen)):
        states: dict[object, tuple[float, list[int], Floats]] = {}
        for total, contrasts, harms in beam:
            for contrast in _choices(harms).tolist():
                after = harms + harms[everything ^ contrast]
                likeness = np.sort(after).astype(np.float32).tobytes(), np.float32(total + harms[contrast])
                states.setdefault(likeness, (total + harms[contrast], [*contrasts, contrast], after))
        beam = sorted(states.values(), key=lambda state: state[0])[:_BEAM]
    return beam[0][1] if beam else None


def _choices(harms: Floats) -> Ints:
    """The harmless contrasts or, of very many, one for each degree of harm and a spread of the rest."""
    allowed = np.flatnonzero(harms < _MAIN_EFFECT)
    if len(allowed) <= _MOST_CHOICES:
        return allowed
    kinds = allowed[np.unique(harms[allowed], return_index=True)[1]]
    return np.append(kinds[: _MOST_CHOICES // 2], allowed[:: len(allowed) // 16])


def group_numbers(runs: int, contrasts: Sequence[int]) -> Ints:
    return np.asarray((walsh_columns(runs, contrasts) < 0) @ (1 << np.arange(len(contrasts))), np.intp)


def prime_level_blocks(levels: int, factors: int, blocks: int) -> Ints | None:
    """Blocks of a full factorial whose factors all have 3, 5 or 7 levels, by sums modulo that number.

    Of many random sets of sums, the one whose confounded components involve the most factors wins.
    None unless `blocks` is a power of `levels`.
    """
    size = round(math.log(blocks, levels))
    if levels not in (3, 5, 7) or levels**size != blocks or not 0 < size < factors:
        return None
    sums = np.random.default_rng(0).integers(levels, size=(_SUM_ENTRIES // (blocks * factors), size, factors))
    lengths = np.count_nonzero(crossed_indices([levels] * size)[1:] @ sums % levels, axis=2)
    best = sums[np.lexsort([(lengths == length).sum(axis=1) for length in range(factors, -1, -1)])[0]]
    return np.asarray(crossed_indices([levels] * factors) @ best.T % levels @ levels ** np.arange(size))
