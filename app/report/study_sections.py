"""What was asked: the factors, responses, constraints and model."""

from collections.abc import Sequence

from factorwise.app.findings import Cell, Column, Section, Table
from factorwise.app.language import UNDEFINED, format_exact, tr
from factorwise.app.results.spelling import readable_formula
from factorwise.app.titles import FACTOR_TYPES, GOALS, OBJECTIVES, model_title
from factorwise.core.analysis.sample import listed
from factorwise.core.analysis.transforms import transform_of
from factorwise.core.project.project import Project
from factorwise.core.study.factors import Factor
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study


def study_sections(project: Project) -> list[Section]:
    study = project.study
    sentence = tr(
        "Objective: {objective}. Factors: {factors}. Responses: {responses}.",
        objective=OBJECTIVES[study.objective][0],
        factors=listed(study.factor_names),
        responses=listed(response.name for response in study.responses) or UNDEFINED,
    )
    terms = tuple(map(readable_formula, study.model.terms or ()))
    notes = [tr("Planned model: {model}.", model=terms or model_title(study.model))]
    if study.mixture_indices:
        notes.append(tr("The mixture adds up to {total}.", total=study.mixture_total))
    constraints = Table(
        tr("Constraints"),
        [Column(tr("Every run keeps"))],
        [[readable_formula(each)] for each in study.constraints],
    )
    return [Section("", sentence, notes, tables=[_factors(study), constraints, _responses(study)])]


def _factors(study: Study) -> Table:
    factors = study.factors
    return _table(
        tr("Factors"),
        {
            tr("Name"): [each.name for each in factors],
            tr("Unit"): [each.unit for each in factors],
            tr("Type"): [tr(FACTOR_TYPES[each.type]) for each in factors],
            tr("Low"): [each.low for each in factors],
            tr("High"): [each.high for each in factors],
            tr("Levels"): list(map(_levels, factors)),
            tr("Precision"): [each.precision for each in factors],
            tr("Hard to change"): [tr("Yes") if each.hard_to_change else "" for each in factors],
        },
    )


def _levels(factor: Factor) -> str:
    return "; ".join(factor.labels or map(format_exact, factor.discrete_settings))


def _responses(study: Study) -> Table:
    responses, weights = study.responses, [each.weight for each in study.responses]
    return _table(
        tr("Responses"),
        {
            tr("Name"): [each.name for each in responses],
            tr("Unit"): [each.unit for each in responses],
            tr("Goal"): ["" if each.goal == "none" else tr(GOALS[each.goal]) for each in responses],
            tr("Min"): [each.min for each in responses],
            tr("Target"): [each.target for each in responses],
            tr("Max"): [each.max for each in responses],
            tr("Weight"): weights if set(weights) != {1} else [],
            tr("Transform"): list(map(_transform, responses)),
            tr("Formula"): [readable_formula(each.formula or "") for each in responses],
        },
    )


def _transform(response: Response) -> str:
    return "" if response.transform == "none" else transform_of(response).spell(response.name)


def _table(title: str, columns: dict[str, Sequence[Cell]]) -> Table:
    """Without the columns that are empty."""
    filled = {name: cells for name, cells in columns.items() if any(cell not in (None, "") for cell in cells)}
    return Table(
        title, [Column(name, format_exact) for name in filled], list(zip(*filled.values(), strict=True))
    )
