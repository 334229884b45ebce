"""Gives a factor or response a new name everywhere that a study mentions it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from factorwise.core.study.expressions import quoted_name
from factorwise.core.study.parser import tokens_of
from factorwise.core.study.study import Study

_Value = TypeVar("_Value")


def renamed(study: Study, names: Mapping[str, str]) -> Study:
    """`names` maps old names to new ones, all at once, so that two can be swapped."""
    columns = renamed_columns(study, names)

    def in_all(formulas: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(renamed_formula(formula, columns) for formula in formulas)

    def in_keys(table: Mapping[str, _Value]) -> dict[str, _Value]:
        return {columns.get(key, key): value for key, value in table.items()}

    model, design, optimization = study.model, study.design, study.optimization
    return replace(
        study,
        constraints=in_all(study.constraints),
        factors=tuple(replace(factor, name=names.get(factor.name, factor.name)) for factor in study.factors),
        responses=tuple(
            replace(
                response,
                name=names.get(response.name, response.name),
                derivatives=in_keys(response.derivatives),
                terms=response.terms and in_all(response.terms),
                fit_terms=response.fit_terms and in_all(response.fit_terms),
                formula=response.formula and renamed_formula(response.formula, columns),
            )
            for response in study.responses
        ),
        model=replace(
            model,
            terms=model.terms and in_all(model.terms),
            potential="auto" if model.potential == "auto" else in_all(model.potential),
        ),
        design=replace(
            design,
            balance=design.balance and names.get(design.balance, design.balance),
            generators=in_all(design.generators),
            candidates=design.candidates and tuple(map(in_keys, design.candidates)),
            inclusions=tuple(map(in_keys, design.inclusions)),
        ),
        analysis=replace(study.analysis, protected=in_all(study.analysis.protected)),
        optimization=replace(
            optimization,
            locked=in_keys(optimization.locked),
            held=in_keys(optimization.held),
            points=tuple(map(in_keys, optimization.points)),
            axes=tuple(names.get(name, name) for name in optimization.axes),
            panels=tuple(names.get(name, name) for name in optimization.panels),
        ),
    )


def renamed_columns(study: Study, names: Mapping[str, str]) -> dict[str, str]:
    """`names`, and the new names of the slope columns that follow from them."""
    columns = dict(names)
    for response in study.responses:
        new = replace(response, name=names.get(response.name, response.name))
        for factor in response.derivatives:
            columns[response.slope_column(factor)] = new.slope_column(names.get(factor, factor))
    return columns


def renamed_formula(formula: str, names: Mapping[str, str]) -> str:
    if formula in names:
        return quoted_name(names[formula])
    for token in reversed(list(tokens_of(formula))):
        is_function = formula[token.end :].lstrip().startswith("(")
        if token.kind in ("word", "name") and token.value in names and not is_function:
            formula = formula[: token.start] + quoted_name(names[token.value]) + formula[token.end :]
    return formula
