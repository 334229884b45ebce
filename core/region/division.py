"""Dividing a study's factors into the parts that its constraints tie together."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from factorwise.core.messages import InputError
from factorwise.core.region.conditions import compile_condition, conjuncts
from factorwise.core.region.part import Part
from factorwise.core.study.constraints import parse_constraint
from factorwise.core.study.expressions import Apply, Name, Number, names_in
from factorwise.core.study.study import Study


def divide(study: Study, constraints: Iterable[int]) -> tuple[Part, ...]:
    """The parts under the constraints with these indices. Uncontrolled factors are in none."""
    conditions = []
    if study.mixture_indices:
        components = tuple(Name(study.factors[index].name) for index in study.mixture_indices)
        conditions.append(Apply("==", (Apply("+", components), Number(study.mixture_total))))
    for index in constraints:
        try:
            conditions += conjuncts(parse_constraint(study.constraints[index], study))
        except InputError as error:
            raise error.at("constraints", index) from None
    group = np.arange(len(study.factors))
    touched = [
        [study.factor_index(name) for name in names_in(each)] or [_first_set(study)] for each in conditions
    ]
    for columns in touched:
        group[np.isin(group, group[columns])] = group[columns].min()
    parts = []
    for first in np.unique(group):
        if study.factors[first].type != "uncontrolled":
            members = np.flatnonzero(group == first)
            own = replace(study, factors=tuple(study.factors[at] for at in members))
            mine = (each for each, used in zip(conditions, touched, strict=True) if group[used[0]] == first)
            parts.append(Part(own, members, tuple(compile_condition(each, own) for each in mine)))
    return tuple(parts)


def _first_set(study: Study) -> int:
    """A home for a comparison of bare numbers."""
    return next(index for index, factor in enumerate(study.factors) if factor.type != "uncontrolled")
