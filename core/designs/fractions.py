"""Regular two-level fractions: the catalogue, the user's generators and the fold-over."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.designs.contrasts import moments_after, span_of, walsh_columns, word_counts
from factorwise.core.designs.fraction_table import ADDED_CONTRASTS
from factorwise.core.limits import MAX_DESIGNED_RUNS
from factorwise.core.messages import InputError, abridged, msg, suggestion
from factorwise.core.study.expressions import Apply, Expression, Name
from factorwise.core.study.parser import parse_formula

_RESTARTS = 30


@dataclass(frozen=True)
class Fraction:
    """Each factor is its sign times the product of the base factors that its contrast marks."""

    runs: int
    contrasts: tuple[int, ...]
    signs: tuple[int, ...]

    def matrix(self) -> Floats:
        """Runs × factors, of -1 and 1, in standard order."""
        parities = [
            sign * (-1) ** each.bit_count() for each, sign in zip(self.contrasts, self.signs, strict=True)
        ]
        return walsh_columns(self.runs, self.contrasts) * np.array(parities, np.float64)

    @cached_property
    def resolution(self) -> int | None:
        """The length of the shortest defining word; None for a full factorial."""
        counts = word_counts(self.runs, self.contrasts, self.runs.bit_length())
        return next((length for length, count in enumerate(counts, 1) if count), None)

    def folded(self) -> "Fraction":
        """These runs and then their mirror images. The half becomes one more base factor."""
        contrasts = tuple(contrast | self.runs for contrast in self.contrasts)
        return Fraction(2 * self.runs, contrasts, tuple(-sign for sign in self.signs))

    def generators(self, names: Sequence[str]) -> tuple[str, ...]:
        """Each factor that earlier ones fix, as in "D = A*B". Names stand as in term labels."""
        base: list[int] = []
        texts = []
        for index, contrast in enumerate(self.contrasts):
            products = span_of([self.contrasts[at] for at in base])
            if contrast not in products:
                base.append(index)
                continue
            used = [at for bit, at in enumerate(base) if products.index(contrast) >> bit & 1]
            sign = "-" if np.prod([self.signs[at] for at in [index, *used]]) < 0 else ""
            texts.append(f"{names[index]} = {sign}" + "*".join(names[at] for at in used))
        return tuple(texts)


def _unsigned(runs: int, contrasts: Sequence[int]) -> Fraction:
    return Fraction(runs, tuple(contrasts), (1,) * len(contrasts))


def best_fraction(factors: int, runs: int) -> Fraction | None:
    """The design of least aberration, if the catalogue has one. Full and half factorials have any size."""
    base = [1 << bit for bit in range(runs.bit_length() - 1)]
    if runs != 1 << len(base):
        return None
    if factors == len(base):
        return _unsigned(runs, base)
    if factors == len(base) + 1 > 2:
        return _unsigned(runs, [*base, runs - 1])
    added = ADDED_CONTRASTS.get((runs, factors))
    return None if added is None else _unsigned(runs, [*base, *bytes.fromhex(added)])


def smallest_fraction(factors: int, resolution: int) -> Fraction | None:
    """The first design to reach the resolution; None if the catalogue ends before that is known."""
    for base in range(factors.bit_length(), MAX_DESIGNED_RUNS.bit_length()):
        fraction = best_fraction(factors, 1 << base)
        if fraction is None or (fraction.resolution or resolution) >= resolution:
            return fraction
    return None


def split_fraction(runs: int, groups: int, is_between: Sequence[bool]) -> Fraction:
    """A fraction in which the marked factors, and no others, are contrasts below `groups`.

    Those factors are constant within each of `groups` equal groups of runs. The aberration is the
    least that exchanging columns finds (Bingham and Sitter 1999).
    """
    signs = walsh_columns(runs, range(runs))
    pools = [np.arange(1, groups) if between else np.arange(groups, runs) for between in is_between]
    rng = np.random.default_rng(0)
    found = []
    for _ in range(max(_RESTARTS * 16 // max(len(pools), 16), 1)):
        chosen: list[int] = []
        for pool in pools:
            chosen.append(int(rng.choice(np.setdiff1d(pool, chosen))))
        before = None
        while before != chosen:
            before = list(chosen)
            for index, pool in enumerate(pools):
                others = chosen[:index] + chosen[index + 1 :]
                options = np.append(chosen[index], np.setdiff1d(pool, chosen))
                moments = moments_after(signs[:, others].sum(axis=1), signs[:, options])
                chosen[index] = int(options[np.lexsort(moments[::-1])[0]])
        within = np.array([each for each in chosen if each >= groups], int)
        lost_pairs = int(((within[:, None] ^ within) < groups).sum())
        found.append((-len(span_of(chosen)), word_counts(runs, chosen, 6), lost_pairs, chosen))
    return _unsigned(runs, min(found)[-1])


def parse_generators(texts: Sequence[str], names: Sequence[str]) -> Fraction:
    """The fraction of generators such as `D = A*B` and `E = -A*C`. The other factors are its base."""
    rules: dict[str, tuple[int, list[str]]] = {}
    for index, text in enumerate(texts):
        try:
            name, sign, used = _parsed(text, names)
            if name in rules or name in used or any(name in earlier for _, earlier in rules.values()):
                raise InputError(
                    msg("{name} is already in use. Define each factor once, before it is used.", name=name)
                )
        except InputError as error:
            message = msg(
                "The generator '{text}' cannot be used. {cause}", text=abridged(text), cause=error.message
            )
            raise InputError(message, ("design", "generators", index)) from None
        rules[name] = sign, used
    base = [name for name in names if name not in rules]
    contrasts, signs = {name: 1 << bit for bit, name in enumerate(base)}, dict.fromkeys(base, 1)
    for name, (sign, used) in rules.items():
        contrast = reduce(xor, (contrasts[each] for each in used))
        if not contrast or contrast in contrasts.values():
            message = msg(
                "The generators leave {name} constant or equal to another factor. "
                "Give it a product of its own.",
                name=name,
            )
            raise InputError(message, ("design", "generators"))
        contrasts[name], signs[name] = contrast, sign * int(np.prod([signs[each] for each in used]))
    return Fraction(
        1 << len(base), tuple(map(contrasts.__getitem__, names)), tuple(map(signs.__getitem__, names))
    )


def _parsed(text: str, names: Sequence[str]) -> tuple[str, int, list[str]]:
    used: list[str] = []
    wanted = msg("Write a factor, an equals sign and a product of other factors, as in D = A*B or E = -A*C.")

    def sign_of(node: Expression) -> int:
        match node:
            case Name(name) if name in names:
                used.append(name)
                return 1
            case Name(name):
                raise InputError(
                    msg("There is no factor '{name}'. {hint}", name=name, hint=suggestion(name, names))
                )
            case Apply("neg", (operand,)):
                return -sign_of(operand)
            case Apply("*", operands):
                return int(np.prod([sign_of(operand) for operand in operands]))
        raise InputError(wanted)

    match parse_formula(text):
        case Apply("==", (Name() as defined, product)):
            sign = sign_of(defined) * sign_of(product)
            return used[0], sign, used[1:]
    raise InputError(wanted)
