"""Reads a formula into a tree. Nothing that a user writes is ever run as code."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from factorwise.core.limits import MAX_FORMULA_DEPTH
from factorwise.core.messages import InputError, Message, abridged, msg, suggestion
from factorwise.core.study.expressions import (
    COMPARISONS,
    FUNCTIONS,
    IDENTIFIER,
    KEYWORDS,
    Apply,
    Expression,
    Name,
    Number,
    Text,
    is_condition,
)

_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<word>{IDENTIFIER})
      | (?P<name>`(?:[^`]|``)+`)
      | (?P<text>'(?:[^']|'')*'|"(?:[^"]|"")*")
      | (?P<sign>\*\*|<=|>=|==|!=|<>|[-+*/^()<>=−×·≤≥≠])
      | (?P<stray>\S)""",
    re.VERBOSE,
)
_SYNONYMS = {"**": "^", "=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*"}


@dataclass(frozen=True)
class Token:
    """`kind` is number, word, name (in backticks), text, sign or stray; `start` and `end` locate it."""

    kind: str
    value: str
    start: int
    end: int


def tokens_of(formula: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(formula):
        kind, value = str(match.lastgroup), match.group()
        if kind in ("name", "text"):
            value = value[1:-1].replace(value[0] * 2, value[0])
        elif kind == "word" and value.lower() in KEYWORDS:
            kind, value = "sign", value.lower()
        elif kind == "sign":
            value = _SYNONYMS.get(value, value)
        yield Token(kind, value, *match.span())


@lru_cache(maxsize=8192)
def parse_formula(formula: str) -> Expression:
    return _Parser(formula).whole()


class _Parser:
    """Recursive descent, from the loosest operator to the tightest."""

    def __init__(self, formula: str) -> None:
        self._formula = formula
        self._tokens = tokens_of(formula)
        self._next = next(self._tokens, None)
        self._depth = 0

    def whole(self) -> Expression:
        expression = self._either()
        if self._next is not None:
            raise self._unexpected()
        return expression

    def _either(self) -> Expression:
        return self._logical("or", lambda: self._logical("and", self._negation))

    def _logical(self, operator: str, operand: Callable[[], Expression]) -> Expression:
        operands = [operand()]
        while self._take(operator):
            operands.append(operand())
        return operands[0] if len(operands) == 1 else self._apply(operator, *operands)

    def _negation(self) -> Expression:
        if self._take("not"):
            return self._apply("not", self._nested(self._negation))
        left = self._sum()
        comparisons = []
        while operator := self._take(*COMPARISONS):
            right = self._sum()
            comparisons.append(self._apply(operator, left, right))
            left = right
        if len(comparisons) > 1:
            return self._apply("and", *comparisons)
        return comparisons[0] if comparisons else left

    def _sum(self) -> Expression:
        operands = [self._signed(self._product)]
        while sign := self._take("+", "-"):
            operand = self._signed(self._product)
            operands.append(operand if sign == "+" else self._apply("neg", operand))
        return operands[0] if len(operands) == 1 else self._apply("+", *operands)

    def _signed(self, operand: Callable[[], Expression]) -> Expression:
        if sign := self._take("+", "-"):
            inner = self._nested(lambda: self._signed(operand))
            return inner if sign == "+" else self._apply("neg", inner)
        return operand()

    def _product(self) -> Expression:
        operands = [self._power()]
        while sign := self._take("*", "/"):
            operand = self._signed(self._power)
            operands.append(operand if sign == "*" else self._apply("inv", operand))
        return operands[0] if len(operands) == 1 else self._apply("*", *operands)

    def _power(self) -> Expression:
        base = self._atom()
        if self._take("^"):
            return self._apply("^", base, self._nested(lambda: self._signed(self._power)))
        return base

    def _atom(self) -> Expression:
        if self._take("("):
            return self._bracketed()
        token = self._next
        if token is None or token.kind in ("sign", "stray"):
            raise self._unexpected()
        self._next = next(self._tokens, None)
        if token.kind == "number":
            if not math.isfinite(float(token.value)):
                raise self._error(msg("The number {text} is too large.", text=abridged(token.value)))
            return Number(float(token.value))
        if token.kind == "text":
            return Text(token.value)
        if token.kind == "word" and self._take("("):
            function = "log" if token.value == "ln" else token.value
            if function not in FUNCTIONS:
                hint = suggestion(function, FUNCTIONS)
                raise self._error(
                    msg("There is no function '{name}'. {hint}", name=abridged(function), hint=hint)
                )
            return self._apply(function, self._bracketed())
        return Name(token.value)

    def _bracketed(self) -> Expression:
        inner = self._nested(self._either)
        if not self._take(")"):
            raise self._unexpected()
        return inner

    def _nested(self, parse: Callable[[], Expression]) -> Expression:
        self._depth += 1
        if self._depth > MAX_FORMULA_DEPTH:
            raise self._error(
                msg("It is nested more than {limit} deep. Simplify it.", limit=MAX_FORMULA_DEPTH)
            )
        inner = parse()
        self._depth -= 1
        return inner

    def _take(self, *signs: str) -> str | None:
        token = self._next
        if token is None or token.kind != "sign" or token.value not in signs:
            return None
        self._next = next(self._tokens, None)
        return token.value

    def _apply(self, operator: str, *operands: Expression) -> Apply:
        if operator in KEYWORDS:
            if not all(map(is_condition, operands)):
                raise self._error(msg("'{word}' needs comparisons, such as A <= 5.", word=operator))
        elif any(map(is_condition, operands)):
            raise self._error(msg("A comparison is used as a number. Join comparisons with 'and' or 'or'."))
        elif operator not in ("==", "!=") and any(isinstance(operand, Text) for operand in operands):
            raise self._error(msg("Text in quotes can only be compared with == or !=."))
        return Apply(operator, operands)

    def _unexpected(self) -> InputError:
        if self._next is None:
            return self._error(msg("It ends too early. Complete it and close every bracket."))
        return self._error(
            msg(
                "'{text}' is not expected at character {position}. Write products with *, decimals with a "
                "point, and names that hold spaces or signs in backticks, as in 2.5*`Feed rate`.",
                text=abridged(self._next.value),
                position=self._next.start + 1,
            )
        )

    def _error(self, cause: Message) -> InputError:
        return InputError(
            msg("Cannot read '{formula}'. {cause}", formula=abridged(self._formula), cause=cause)
        )
