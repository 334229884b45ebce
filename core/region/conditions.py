"""Constraints as comparisons joined by `and` and `or`, each with a measure of how far it is broken."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.study.expressions import Apply, Expression, Name, evaluate, names_in
from factorwise.core.study.study import Study

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "and": "or", "or": "and"}
_TOLERANCE = 1e-10
_ROUNDING = 1e-13
# A strict limit has no last point, so designs keep this share of the range away from it.
_MARGIN = 1e-3
_UNDEFINED = 1e6


@dataclass(frozen=True, eq=False)
class Comparison:
    """`gap` compared with zero by <=, <, == or !=. A linear gap is `slopes` · x + `offset`."""

    left: Expression
    right: Expression
    operator: str
    names: tuple[str, ...]
    slopes: Floats | None
    offset: float
    scale: float
    tolerance: float
    margin: float

    def gap(self, points: Points) -> Floats:
        if self.slopes is not None:
            return points @ self.slopes + self.offset
        return _difference(self.left, self.right, self.names, points)

    def violation(self, points: Points) -> Floats:
        """Zero where the comparison holds; elsewhere the shortfall, as a share of the gap's range."""
        gap = self.gap(points)
        size = np.abs(gap) if self.operator in ("==", "!=") else gap
        if self.operator == "!=":
            shortfall = np.where(size > self.tolerance, 0.0, _MARGIN * self.scale)
        elif self.operator == "<":
            shortfall = np.where(size < -self.tolerance, 0.0, size + 2 * self.tolerance)
        else:
            shortfall = np.where(size <= self.tolerance, 0.0, size)
        return np.where(
            np.isnan(gap), _UNDEFINED, np.minimum(shortfall, _UNDEFINED * self.scale) / self.scale
        )


@dataclass(frozen=True, eq=False)
class Junction:
    operator: str
    operands: tuple["Condition", ...]

    def violation(self, points: Points) -> Floats:
        each = np.array([operand.violation(points) for operand in self.operands])
        return np.asarray(each.sum(axis=0) if self.operator == "and" else each.min(axis=0))


Condition: TypeAlias = Comparison | Junction


def conjuncts(expression: Expression) -> Iterator[Apply]:
    """The conditions that must all hold, with every `not` moved into the comparisons."""
    positive = _without_not(expression, False)
    if positive.operator == "and":
        for operand in positive.operands:
            yield from conjuncts(operand)
    else:
        yield positive


def _without_not(node: Expression, negated: bool) -> Apply:
    assert isinstance(node, Apply)
    if node.operator == "not":
        return _without_not(node.operands[0], not negated)
    operator = _OPPOSITE[node.operator] if negated else node.operator
    if operator in ("and", "or"):
        return Apply(operator, tuple(_without_not(operand, negated) for operand in node.operands))
    return Apply(operator, node.operands)


def comparisons_in(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for operand in condition.operands:
            yield from comparisons_in(operand)


def compile_condition(node: Expression, study: Study) -> Condition:
    """A conjunct, ready for points that have a column for each factor of `study`."""
    assert isinstance(node, Apply)
    if node.operator in ("and", "or"):
        return Junction(node.operator, tuple(compile_condition(each, study) for each in node.operands))
    left, right = node.operands[:: -1 if ">" in node.operator else 1]
    operator = node.operator.replace(">", "<")
    low, high = study.bounds
    form = _linear_form(Apply("+", (left, Apply("neg", (right,)))), study)
    if form is None or not np.isfinite(form).all():
        probes = low + (high - low) * np.random.default_rng(0).random((256, len(low)))
        gaps = _difference(left, right, study.factor_names, probes)
        gaps = gaps[np.isfinite(gaps)]
        scale = float(np.ptp(np.percentile(gaps, [10, 60]))) if len(gaps) else 0.0
        scale = scale or 1.0
        return Comparison(
            left, right, operator, study.factor_names, None, 0.0, scale, _TOLERANCE * scale, _MARGIN * scale
        )
    slopes, offset = form[:-1], float(form[-1])
    is_continuous = np.array([not factor.discrete_settings for factor in study.factors])
    finest = [min(np.diff(factor.discrete_settings), default=np.inf) for factor in study.factors]
    sizes = np.abs(slopes)
    tolerance = _TOLERANCE * sizes @ np.minimum(high - low, finest)
    tolerance += _ROUNDING * (sizes @ np.maximum(np.abs(low), np.abs(high)) + abs(offset))
    margin = _MARGIN * sizes @ ((high - low) * is_continuous) + 2 * tolerance
    scale = float(sizes @ (high - low)) or 1.0
    return Comparison(
        left,
        right,
        operator,
        study.factor_names,
        slopes,
        offset,
        scale,
        float(tolerance) or 1e-300,
        float(margin),
    )


def _difference(left: Expression, right: Expression, names: tuple[str, ...], points: Points) -> Floats:
    columns = dict(zip(names, points.T, strict=True))
    gap = evaluate(Apply("+", (left, Apply("neg", (right,)))), columns)
    return np.broadcast_to(gap, len(points))


def _linear_form(node: Expression, study: Study) -> Floats | None:
    """The slope per factor and then the offset, or None if the expression is curved."""
    form = np.zeros(len(study.factors) + 1)
    constants = {f.name: np.array(f.discrete_settings[0]) for f in study.factors if f.type == "constant"}
    if set(names_in(node)) <= set(constants):
        form[-1] = evaluate(node, constants)
        return form
    if isinstance(node, Name):
        form[study.factor_index(node.name)] = 1.0
        return form
    assert isinstance(node, Apply)
    parts = [part for operand in node.operands if (part := _linear_form(operand, study)) is not None]
    if len(parts) < len(node.operands):
        return None
    if node.operator in ("+", "neg"):
        return np.asarray(np.sum(parts, axis=0) * (-1 if node.operator == "neg" else 1))
    varying = [part for part in parts if part[:-1].any()]
    if node.operator == "*" and len(varying) == 1:
        with np.errstate(all="ignore"):
            return np.asarray(varying[0] * np.prod([part[-1] for part in parts if not part[:-1].any()]))
    return None
