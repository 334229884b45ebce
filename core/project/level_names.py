"""Gives a level a new name everywhere that a study mentions it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from factorwise.core.study.design_settings import Row
from factorwise.core.study.expressions import quoted_text
from factorwise.core.study.factors import level_label
from factorwise.core.study.parser import tokens_of
from factorwise.core.study.study import Study


def renamed_levels(before: Sequence[str], after: Sequence[str]) -> dict[str, str]:
    """New names by old ones. A level that gave its place in the list to a new name has been renamed."""
    if len(before) != len(after):
        return {}
    return {
        old: new for old, new in zip(before, after, strict=True) if old not in after and new not in before
    }


def with_levels_renamed(study: Study, factor: str, levels: Mapping[str, str]) -> Study:
    """In constraints, runs and the settings for predictions. The factor itself is left as it is."""
    if not levels:
        return study

    def in_row(row: Row) -> Row:
        if factor not in row:
            return row
        cell = row[factor]
        return {**row, factor: levels.get(level_label(cell), cell)}

    design, optimization = study.design, study.optimization
    return replace(
        study,
        constraints=tuple(_in_formula(formula, study, factor, levels) for formula in study.constraints),
        design=replace(
            design,
            candidates=design.candidates and tuple(map(in_row, design.candidates)),
            inclusions=tuple(map(in_row, design.inclusions)),
        ),
        optimization=replace(
            optimization,
            locked=in_row(optimization.locked),
            held=in_row(optimization.held),
            points=tuple(map(in_row, optimization.points)),
        ),
    )


def _in_formula(formula: str, study: Study, factor: str, levels: Mapping[str, str]) -> str:
    """Only where the level is compared with this factor, as another may have a level of the same name."""
    tokens = [token for token in tokens_of(formula) if token.kind != "sign" or token.value not in "()"]
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    for left, sign, right in reversed(list(triples)):
        for name, level in ((left, right), (right, left)):
            is_compared = (
                sign.value in ("==", "!=") and name.kind in ("word", "name") and name.value == factor
            )
            is_level = level.kind in ("text", "number") or level.value not in study.factor_names
            if is_compared and is_level and level.value in levels:
                formula = formula[: level.start] + quoted_text(levels[level.value]) + formula[level.end :]
    return formula
