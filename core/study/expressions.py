"""Formulas as trees: their nodes, their value on columns of data, and their text."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "log": np.log,
    "log10": np.log10,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
KEYWORDS = ("and", "or", "not")
IDENTIFIER = r"[^\W\d]\w*"


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Apply:
    """An operator or a function on its operands.

    "+", "*", "and" and "or" take any number of them; "neg" (minus), "inv" (one over), "not" and the
    functions take one; "^" and the comparisons take two. So A - B/C is +(A, neg(*(B, inv(C)))).
    """

    operator: str
    operands: tuple["Expression", ...]


Expression: TypeAlias = Number | Text | Name | Apply

_OPERATIONS: dict[str, Callable[..., Any]] = {
    **FUNCTIONS,
    **COMPARISONS,
    "neg": np.negative,
    "inv": lambda value: 1.0 / value,
    "not": np.logical_not,
    "^": np.power,
    "+": lambda *values: reduce(np.add, values),
    "*": lambda *values: reduce(np.multiply, values),
    "and": lambda *values: reduce(np.logical_and, values),
    "or": lambda *values: reduce(np.logical_or, values),
}


def is_condition(expression: Expression) -> bool:
    """Whether the expression is true or false, as opposed to a number or text."""
    return isinstance(expression, Apply) and expression.operator in (*COMPARISONS, *KEYWORDS)


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Apply):
        for operand in expression.operands:
            yield from walk(operand)


def names_in(expression: Expression) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node.name for node in walk(expression) if isinstance(node, Name)))


def evaluate(expression: Expression, columns: Mapping[str, NDArray[Any]]) -> NDArray[Any]:
    """The expression's value per row: NaN or infinite, with no warning, where it is undefined."""

    def value_of(node: Expression) -> Any:
        if isinstance(node, Name):
            return columns[node.name]
        if isinstance(node, Apply):
            return _OPERATIONS[node.operator](*map(value_of, node.operands))
        return np.asarray(node.value)

    with np.errstate(all="ignore"):
        return np.asarray(value_of(expression))


def quoted_name(name: str) -> str:
    """A name as a formula must spell it."""
    if re.fullmatch(IDENTIFIER, name) and name.lower() not in KEYWORDS:
        return name
    return "`" + name.replace("`", "``") + "`"


def quoted_text(text: str) -> str:
    """A level's name as a formula must spell it."""
    return "'" + text.replace("'", "''") + "'"


_BINDING = {
    "or": 1,
    "and": 2,
    "not": 3,
    **dict.fromkeys(COMPARISONS, 4),
    "+": 5,
    "neg": 6,
    "*": 7,
    "inv": 7,
    "^": 8,
}
_TIGHTEST = 9


def spelled(expression: Expression, spell_name: Callable[[str], str] = quoted_name) -> str:
    """Text for an expression; with the default `spell_name` it parses back to the same value."""

    def within(node: Expression, binding: int) -> str:
        own = _BINDING.get(node.operator, _TIGHTEST) if isinstance(node, Apply) else _TIGHTEST
        text = spelled(node, spell_name)
        return text if own > binding else f"({text})"

    def chained(operands: tuple[Expression, ...], operator: str, inverse: str, inverse_sign: str) -> str:
        binding = _BINDING[operator]
        text = within(operands[0], binding - 1)
        for node in operands[1:]:
            if isinstance(node, Apply) and node.operator == inverse:
                text += inverse_sign + within(node.operands[0], binding)
            else:
                text += operator + within(node, binding)
        return text

    if isinstance(expression, Number):
        return repr(expression.value).removesuffix(".0")
    if isinstance(expression, Text):
        return quoted_text(expression.value)
    if isinstance(expression, Name):
        return spell_name(expression.name)
    operator, operands = expression.operator, expression.operands
    if operator in FUNCTIONS:
        return f"{operator}({spelled(operands[0], spell_name)})"
    if operator == "+":
        return chained(operands, "+", "neg", "-")
    if operator == "*":
        return chained(operands, "*", "inv", "/")
    parts = [within(operand, _BINDING[operator]) for operand in operands]
    if len(parts) == 1:
        return {"neg": "-", "inv": "1/", "not": "not "}[operator] + parts[0]
    return "^".join(parts) if operator == "^" else f" {operator} ".join(parts)
