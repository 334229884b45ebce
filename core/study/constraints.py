"""Constraints, checked against the factors and rewritten to apply to points."""

from factorwise.core.messages import InputError, Message, abridged, msg
from factorwise.core.study.expressions import Apply, Expression, Name, Number, Text, is_condition, names_in
from factorwise.core.study.factors import Factor
from factorwise.core.study.parser import parse_formula
from factorwise.core.study.study import Study


def parse_constraint(text: str, study: Study) -> Expression:
    """A condition in real units in which each level's name is replaced by its index, as in points."""
    condition = parse_formula(text)
    try:
        if not is_condition(condition) or not names_in(condition):
            raise InputError(msg("It must compare factors with a limit, as in A + 2*B <= 700."))
        return _resolved(condition, study)
    except InputError as error:
        message = msg(
            "The constraint '{text}' cannot be used. {cause}", text=abridged(text), cause=error.message
        )
        raise InputError(message) from None


def _resolved(node: Expression, study: Study) -> Expression:
    if isinstance(node, Text):
        raise InputError(
            msg("'{text}' is not compared with a qualitative factor. Remove its quotes.", text=node.value)
        )
    if isinstance(node, Name):
        factor = study.factors[study.factor_index(node.name)]
        if factor.labels:
            raise InputError(_compare_with_a_level(factor))
        if factor.type == "uncontrolled":
            raise InputError(
                msg("{name} is uncontrolled, so no design can keep it within limits.", name=factor.name)
            )
    if not isinstance(node, Apply):
        return node
    if node.operator in ("==", "!="):
        for subject, level in (node.operands, node.operands[::-1]):
            if isinstance(subject, Name) and subject.name in study.factor_names:
                factor = study.factors[study.factor_index(subject.name)]
                if factor.labels:
                    return Apply(node.operator, (subject, Number(_level_index(factor, level))))
    return Apply(node.operator, tuple(_resolved(operand, study) for operand in node.operands))


def _level_index(factor: Factor, level: Expression) -> float:
    if isinstance(level, Apply):
        raise InputError(_compare_with_a_level(factor))
    return factor.level_index(level.name if isinstance(level, Name) else level.value)


def _compare_with_a_level(factor: Factor) -> Message:
    return msg(
        "{name} is qualitative. Compare it with a level, as in {name} == '{level}'.",
        name=factor.name,
        level=factor.labels[0],
    )
