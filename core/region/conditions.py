"""Constraints as comparisons joined by `and` and `or`, each with a measure of how far it is broken."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.study.expressions import Apply, Expression, Name, evaluate, names_in
from factorwise.core.study.study import Study

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "and": "or", "or": "and"}
_TOLERANCE = 1e-10
_ROUNDING = 1e-14
# A strict limit has no last point, so designs keep this share of the range away from it.
MARGIN = 1e-3
_UNDEFINED = 1e6
_LARGEST_SCALE = 1e100


@dataclass(frozen=True, eq=False)
class Comparison:
    """`gap` compared with zero by <=, <, == or !=. A linear gap is `slopes` · x + `offset`.

    Settings that differ by less than `slack` count as equal. `scale` is the gap's typical size, and
    `margin` how far designs stay from a strict linear limit.
    """

    difference: Expression
    operator: str
    names: tuple[str, ...]
    slack: Floats
    scale: float
    slopes: Floats | None = None
    offset: float = 0.0
    margin: float = 0.0

    def gap(self, points: Points) -> Floats:
        if self.slopes is not None:
            return points @ self.slopes + self.offset
        return np.broadcast_to(
            evaluate(self.difference, dict(zip(self.names, points.T, strict=True))), len(points)
        )

    def violation(self, points: Points) -> Floats:
        """Zero where the comparison holds; elsewhere the shortfall, in units of `scale`."""
        gap = self.gap(points)
        tolerance = self._tolerance(points, gap)
        size = np.abs(gap) if self.operator in ("==", "!=") else gap
        if self.operator == "!=":
            shortfall = np.where(size > tolerance, 0.0, MARGIN * self.scale)
        elif self.operator == "<":
            shortfall = np.where(size < -tolerance, 0.0, size.clip(min=0) + _TOLERANCE * self.scale)
        else:
            shortfall = np.where(size <= tolerance, 0.0, size)
        worst = _UNDEFINED * self.scale
        return np.where(np.isnan(gap), worst, np.minimum(shortfall, worst)) / self.scale

    def _tolerance(self, points: Points, gap: Floats) -> Floats:
        """What the slack does to the gap. For a curve that is judged on the spot, as it may be steep."""
        if self.slopes is not None:
            return np.asarray(np.abs(self.slopes) @ self.slack)
        # Uneven steps do not cancel each other. A hundredth of a long step lets no pole excuse a point.
        step = 100 * self.slack * np.sqrt(np.arange(2, len(self.slack) + 2))
        with np.errstate(all="ignore"):
            change = np.abs(self.gap(points + step) - gap) / 100
        return np.where(np.isfinite(change), change, 0.0)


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
    left, right = reversed(node.operands) if ">" in node.operator else node.operands
    operator = node.operator.replace(">", "<")
    difference = Apply("+", (left, Apply("neg", (right,))))
    low, high = study.bounds
    finest = [min(np.diff(factor.discrete_settings), default=np.inf) for factor in study.factors]
    slack = _TOLERANCE * np.minimum(high - low, finest) + _ROUNDING * np.maximum(np.abs(low), np.abs(high))
    comparison = Comparison(difference, operator, study.factor_names, slack, 1.0)
    form = _linear_form(difference, study)
    if form is None or not np.isfinite(form).all():
        gaps = np.abs(comparison.gap(low + (high - low) * np.random.default_rng(0).random((256, len(low)))))
        gaps = gaps[(gaps > 0) & (gaps < _LARGEST_SCALE)]
        return replace(comparison, scale=float(np.median(gaps))) if len(gaps) else comparison
    sizes = np.abs(form[:-1])
    is_continuous = np.array([not factor.discrete_settings for factor in study.factors])
    margin = 0.0
    if operator == "<":
        margin = float(max(MARGIN * sizes @ ((high - low) * is_continuous), 2 * sizes @ slack))
    scale = float(sizes @ (high - low)) or 1.0
    return replace(comparison, scale=scale, slopes=form[:-1], offset=float(form[-1]), margin=margin)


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
