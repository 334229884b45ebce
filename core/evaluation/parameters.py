"""Which columns of the model matrix belong to which term and response."""

from dataclasses import dataclass

from factorwise.core.model.observations import Observation, RunModel
from factorwise.core.study.terms import INTERCEPT, Term


@dataclass(frozen=True)
class PlacedTerm:
    """`levels` has the level count of each qualitative factor; `owner` is the response's value."""

    term: Term
    label: str
    columns: slice
    column_labels: tuple[str, ...]
    levels: tuple[int, ...]
    owner: Observation
    intercept_column: int | None


def response_values(model: RunModel) -> list[Observation]:
    """The observations that are not slopes: one for each response."""
    return [entry for entry in model.observations if entry.along is None]


def placed_terms(model: RunModel) -> tuple[PlacedTerm, ...]:
    """In column order. With several responses a label starts with the response's name.

    A parameter that responses share goes by its name in the first of them.
    """
    values = response_values(model)
    placed: list[PlacedTerm] = []
    for owner in values:
        prefix = f"{owner.response}: " if len(values) > 1 else ""
        level_counts = {factor.name: len(factor.labels) for factor in owner.model.factors}
        intercept = owner.first_column if INTERCEPT in owner.model.term_columns else None
        for term, span in owner.model.term_columns.items():
            taken = placed[-1].columns.stop if placed else 0
            start, stop = max(owner.first_column + span.start, taken), owner.first_column + span.stop
            if start < stop:
                own = owner.model.labels[start - owner.first_column : span.stop]
                is_whole = stop - start == span.stop - span.start
                levels = tuple(filter(None, (level_counts[name] for name, _ in term.powers)))
                placed.append(
                    PlacedTerm(
                        term=term,
                        label=prefix + term.label,
                        columns=slice(start, stop),
                        column_labels=tuple(prefix + label for label in own),
                        levels=levels if is_whole else (stop - start + 1,),
                        owner=owner,
                        intercept_column=intercept,
                    )
                )
    return tuple(placed)


def column_labels(model: RunModel) -> tuple[str, ...]:
    return tuple(label for placed in placed_terms(model) for label in placed.column_labels)
