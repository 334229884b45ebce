"""Changing the study of a project that may already hold results."""

from dataclasses import replace

from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study


def design_question(study: Study) -> Study:
    """The study without its remarks. Two studies with the same question get the same design."""
    return with_remarks_of(Study(), study)


def with_remarks_of(source: Study, study: Study) -> Study:
    """`study` with what no design depends on taken from `source`: title, units, goals, costs and so on."""
    factors = {factor.name: factor for factor in source.factors}
    responses = {response.name: response for response in source.responses}
    return replace(
        study,
        title=source.title,
        factors=tuple(
            replace(factor, unit=other.unit, tolerance=other.tolerance)
            if (other := factors.get(factor.name))
            else replace(factor, unit="", tolerance=None)
            for factor in study.factors
        ),
        responses=tuple(
            replace(
                responses.get(response.name, Response(name=response.name)),
                sigma=response.sigma,
                derivatives=response.derivatives,
                terms=response.terms,
                intercept=response.intercept,
                formula=response.formula,
            )
            for response in study.responses
        ),
        design=replace(
            study.design,
            effect_size=source.design.effect_size,
            run_cost=source.design.run_cost,
            change_cost=source.design.change_cost,
        ),
        optimization=source.optimization,
    )
