"""The terms of a model, and how they are written."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from factorwise.core.limits import MAX_POWER
from factorwise.core.messages import InputError, abridged, msg
from factorwise.core.study.expressions import (
    FUNCTIONS,
    Apply,
    Expression,
    Name,
    Number,
    names_in,
    quoted_name,
    spelled,
)
from factorwise.core.study.parser import parse_formula
from factorwise.core.study.study import Study


@dataclass(frozen=True)
class Term:
    """A product of parts. The term with no parts is the intercept.

    `powers` are of scaled factors, in the study's order. `functions` are powers of functions and of
    reciprocals, in real units. `difference` is the (A-B) of a full cubic mixture term.
    """

    powers: tuple[tuple[str, int], ...] = ()
    functions: tuple[tuple[Apply, int], ...] = ()
    difference: tuple[str, str] | None = None

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the factors that the term depends on."""
        inside = [name for function, _ in self.functions for name in names_in(function)]
        return tuple(dict.fromkeys([*dict(self.powers), *inside, *(self.difference or ())]))

    @property
    def degree(self) -> int:
        return sum(power for _, power in (*self.powers, *self.functions)) + (self.difference is not None)

    @property
    def is_monomial(self) -> bool:
        return not self.functions and self.difference is None

    @property
    def label(self) -> str:
        """The name of the term in results."""
        return self.spell(str) or "Intercept"

    @property
    def text(self) -> str:
        """The term as a study states it; `parse_term` reads it back."""
        return self.spell(quoted_name)

    def spell(self, spell_name: Callable[[str], str]) -> str:
        def raised(base: str, power: int) -> str:
            return base if power == 1 else f"{base}^{power}"

        above = [raised(spell_name(name), power) for name, power in self.powers]
        below = []
        for function, power in self.functions:
            text = spelled(function, spell_name)
            if function.operator == "inv":
                below.append(raised(text.removeprefix("1/"), power))
            else:
                above.append(raised(text, power))
        if self.difference:
            above.append("({}-{})".format(*map(spell_name, self.difference)))
        return "/".join(["*".join(above) or "1", *below]) if below else "*".join(above)

    def contains(self, other: "Term") -> bool:
        """Whether `other` is a lower term that a hierarchical model with this term must also have."""
        own: dict[object, int] = dict([*self.powers, *self.functions])
        return (
            other != self
            and other.difference in (None, self.difference)
            and all(power <= own.get(base, 0) for base, power in (*other.powers, *other.functions))
        )


INTERCEPT = Term()


def monomial(names: Iterable[str]) -> Term:
    """The product of factors, given in the study's order and repeated for a power."""
    return Term(tuple(Counter(names).items()))


def parse_term(text: str, study: Study) -> Term:
    """Read a term, and refuse one that the study's factors cannot support."""
    expression = Name(text) if text in study.factor_names else parse_formula(text)
    try:
        term = _collected(expression, study)
        _check_support(term, study)
    except InputError as error:
        message = msg("The term '{text}' cannot be used. {cause}", text=abridged(text), cause=error.message)
        raise InputError(message) from None
    return term


def parse_terms(texts: Iterable[str], study: Study) -> tuple[Term, ...]:
    """Read a list of terms, keeping each once."""
    return tuple(dict.fromkeys(parse_term(text, study) for text in texts))


def _collected(expression: Expression, study: Study) -> Term:
    powers: Counter[str] = Counter()
    functions: Counter[Apply] = Counter()
    differences: list[tuple[str, str]] = []

    def collect(node: Expression, power: int) -> None:
        match node:
            case Number(1):
                pass
            case Name(name) if power > 0:
                powers[name] += power
            case Apply("*", operands):
                for operand in operands:
                    collect(operand, power)
            case Apply("inv", (operand,)):
                collect(operand, -power)
            case Apply("^", (base, Number(exponent))) if exponent.is_integer() and exponent > 0:
                collect(base, power * int(min(exponent, MAX_POWER + 1)))
            case Apply("^", _):
                raise InputError(
                    msg("A power must be a whole number above zero. Write sqrt(A) or 1/A for others.")
                )
            case Name() | Apply() if power < 0 and names_in(node):
                functions[Apply("inv", (node,))] -= power
            case Apply(operator, _) if operator in FUNCTIONS and names_in(node):
                functions[node] += power
            case Apply("+", (Name(first), Apply("neg", (Name(second),)))) if power == 1 and not differences:
                differences.append((first, second))
            case _:
                raise InputError(
                    msg("A term is a product of factors and functions, such as A*B, A^2 or log(A)*B.")
                )

    collect(expression, 1)

    def function_order(entry: tuple[Apply, int]) -> tuple[int, str]:
        return min(map(study.factor_index, names_in(entry[0]))), spelled(entry[0])

    return Term(
        tuple(sorted(powers.items(), key=lambda entry: study.factor_index(entry[0]))),
        tuple(sorted(functions.items(), key=function_order)),
        differences[0] if differences else None,
    )


def _check_support(term: Term, study: Study) -> None:
    factors = {name: study.factors[study.factor_index(name)] for name in term.factors}
    if not factors:
        raise InputError(msg("It names no factor. The intercept is set with its own key."))
    if any(power > MAX_POWER for _, power in (*term.powers, *term.functions)):
        raise InputError(msg("The highest power allowed is {limit}.", limit=MAX_POWER))
    if term.difference and any(factors[name].type != "mixture" for name in term.difference):
        raise InputError(msg("Only mixture factors form a difference, as in A*B*(A-B)."))
    for name, factor in factors.items():
        if factor.type == "constant":
            raise InputError(msg("{name} is constant and can have no effect. Remove the term.", name=name))
        in_function = any(name in names_in(function) for function, _ in term.functions)
        power = dict(term.powers).get(name, 0)
        if factor.type == "qualitative" and (in_function or power > 1):
            raise InputError(
                msg("{name} is qualitative, so it has no powers or functions. Remove the term.", name=name)
            )
        if power > factor.highest_power:
            raise InputError(
                msg(
                    "This power of {name} needs at least {needed} levels. Add levels or remove the term.",
                    name=name,
                    needed=power + 1,
                )
            )
