"""Correlation maps and the alias matrix."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, Section, Table
from factorwise.app.language import format_number, tr
from factorwise.app.results.spelling import decimals
from factorwise.core.arrays import Floats
from factorwise.core.evaluation.aliases import LabelledMatrix
from factorwise.core.evaluation.assessment import MAP_SIZE, Assessment
from factorwise.core.evaluation.properties import Properties

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_NEGLIGIBLE = 1e-9
_MOST_NAMED = 8


def correlation_section(assessment: Assessment) -> Section:
    columns, estimates = assessment.correlations, assessment.estimate_correlations
    figures = []
    if columns.rows:
        caption = tr(
            "The model's terms, then other interactions. White is independent; dark off "
            "the diagonal is hard to tell apart."
        )
        figures.append(_correlation_map("correlation-map", tr("Correlation of terms"), columns, caption))
    if estimates is not None:
        title = tr("Correlation of coefficients")
        caption = tr("Dark off the diagonal: an error in one coefficient comes with an error in the other.")
        figures.append(_correlation_map("correlation-of-estimates", title, estimates, caption))
    return Section(tr("Correlations"), _correlation_sentence(columns), _cut_notes(columns), figures)


def _correlation_map(name: str, title: str, matrix: LabelledMatrix, caption: str) -> Figure:
    return Figure(
        name, title, partial(_draw, _strongest(matrix, is_symmetric=True), tr("Correlation")), caption
    )


def _correlation_sentence(matrix: LabelledMatrix) -> str:
    sizes = np.triu(_sizes(matrix), 1)
    if sizes.max(initial=0) < _NEGLIGIBLE:
        return tr("No two terms are correlated.")
    first, second = np.unravel_index(sizes.argmax(), sizes.shape)
    return tr(
        "The strongest correlation is {value}, between {first} and {second}.",
        value=format_number(matrix.values[first, second], 2),
        first=matrix.rows[first],
        second=matrix.columns[second],
    )


def alias_section(properties: Properties) -> Section:
    alias, title = properties.alias, tr("Aliases")
    if properties.is_singular:
        return Section(title, tr("These runs cannot estimate the model."))
    if alias is None:
        return Section(title, tr("The interactions outside the model are too many for an alias matrix."))
    if not alias.columns:
        return Section(title, tr("The model has every two-factor interaction, so none can distort it."))
    sizes = _sizes(alias)
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    sentence = tr(
        "At worst, {share} times the interaction {interaction} would be taken for {term}.",
        share=format_number(alias.values[row, column], 2),
        interaction=alias.columns[column],
        term=alias.rows[row],
    )
    if sizes.max() < _NEGLIGIBLE:
        sentence = tr("No two-factor interaction outside the model can distort a coefficient.")
    figure = Figure(
        "alias-matrix",
        tr("Alias matrix"),
        partial(_draw, _strongest(alias), tr("Share")),
        tr(
            "How much of each left-out interaction (across) ends up in each coefficient (down). "
            "White is none; ±1 is all."
        ),
    )
    return Section(title, sentence, _cut_notes(alias), [figure], _alias_tables(alias, sizes))


def _alias_tables(alias: LabelledMatrix, sizes: Floats) -> list[Table]:
    rows: list[list[Cell]] = []
    for row in np.flatnonzero(sizes.max(axis=1) >= _NEGLIGIBLE):
        order = np.argsort(-sizes[row], kind="stable")[: int((sizes[row] >= _NEGLIGIBLE).sum())]
        named = [
            f"{format_number(alias.values[row, at], 2)} {alias.columns[at]}" for at in order[:_MOST_NAMED]
        ]
        rows.append(
            [alias.rows[row], sizes[row].max(), "; ".join(named + ["…"] * (len(order) > _MOST_NAMED))]
        )
    columns = [Column(tr("Term")), Column(tr("Largest share"), decimals(3)), Column(tr("Aliases"))]
    return [Table("", columns, rows)] if rows else []


def _sizes(matrix: LabelledMatrix) -> Floats:
    return np.nan_to_num(np.abs(matrix.values)).round(10)


def _strongest(matrix: LabelledMatrix, *, is_symmetric: bool = False) -> LabelledMatrix:
    """As much of the matrix as a map can show."""
    sizes = _sizes(matrix) - (np.eye(len(matrix.rows)) if is_symmetric else 0)
    rows, columns = (
        sorted(np.argsort(-sizes.max(axis=axis), kind="stable")[:MAP_SIZE].tolist()) for axis in (1, 0)
    )
    return matrix.take(rows, rows if is_symmetric else columns)


def _cut_notes(matrix: LabelledMatrix) -> list[str]:
    note = tr("A map shows the {count} terms with the largest values.", count=MAP_SIZE)
    return [note] if max(matrix.values.shape) > MAP_SIZE else []


def _draw(matrix: LabelledMatrix, title: str, canvas: "Canvas") -> None:
    from factorwise.app.plots.colour_scales import ColourScale

    reach = max(1.0, float(_sizes(matrix).max()))
    canvas.cells(
        matrix.values, matrix.rows, matrix.columns, ColourScale(-reach, reach, title, is_diverging=True)
    )
