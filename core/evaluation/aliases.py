"""What the two-factor interactions that a model leaves out would do to its coefficients."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.evaluation.information import Information
from factorwise.core.evaluation.parameters import column_labels, response_values
from factorwise.core.model.observations import RunModel
from factorwise.core.study.terms import monomial

MOST_LEFT_OUT = 5_000


@dataclass(frozen=True, eq=False)
class LabelledMatrix:
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: Floats

    def take(self, rows: list[int], columns: list[int]) -> "LabelledMatrix":
        return LabelledMatrix(
            tuple(self.rows[at] for at in rows),
            tuple(self.columns[at] for at in columns),
            self.values[np.ix_(np.array(rows, np.intp), np.array(columns, np.intp))],
        )


def left_out_model(model: RunModel) -> RunModel:
    """The same observations, with the two-factor interactions that each response's model lacks."""
    names = [factor.name for factor in model.model.factors if factor.is_designed]
    interactions = list(map(monomial, combinations(names, 2)))
    lacking, first_column = {}, 0
    for value in response_values(model):
        terms = value.model.with_terms(term for term in interactions if term not in value.model.term_columns)
        lacking[value.response] = terms, first_column
        first_column += terms.parameters
    return RunModel(
        tuple(
            replace(entry, model=lacking[entry.response][0], first_column=lacking[entry.response][1])
            for entry in model.observations
        )
    )


def left_out_columns(information: Information, left_out: RunModel) -> Floats:
    """X₂, with the rows of X. An interaction of a factor with unknown settings is NaN."""
    return left_out.rows(information.runs.points).reshape(len(information.matrix), left_out.parameters)


def alias_matrix(information: Information, left_out: RunModel) -> LabelledMatrix:
    """(X'V⁻¹X)⁻¹X'V⁻¹X₂ (Juslin 2022, 2.2.4): the share of each interaction in each coefficient."""
    estimator = information.estimator[: information.model.parameters]
    values = estimator @ left_out_columns(information, left_out)
    values[np.abs(values) < 1e-12] = 0.0
    return LabelledMatrix(column_labels(information.model), column_labels(left_out), values)
