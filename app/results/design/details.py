"""How a design was made, and what its family has to tell."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from factorwise.app.findings import Cell, Column, Figure, Section, Table
from factorwise.app.language import format_number, tr
from factorwise.app.results.design.entries import Entry
from factorwise.app.results.design.points import points_table
from factorwise.app.results.design.summary import proof_sentence
from factorwise.app.results.spelling import decimals, readable_formula
from factorwise.core.arrays import Floats, Ints
from factorwise.core.designs.details import FractionDetails, ProductDetails
from factorwise.core.designs.families import FAMILIES
from factorwise.core.designs.optimal_details import Proof, SearchDetails, VarianceFunction
from factorwise.core.project.project import Origin
from factorwise.core.search.algorithms import ALGORITHMS
from factorwise.core.search.criteria import CRITERIA
from factorwise.core.study.study import Study

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_DRAWN = 3_000
_MOST_LABELLED = 16
_NUMERALS = {3: "III", 4: "IV", 5: "V", 6: "VI", 7: "VII", 8: "VIII"}


def details_section(entry: Entry) -> Section:
    origin, title = entry.origin, tr("How the design was made")
    if origin is None:
        return Section(title, tr("These runs were not designed in Factorwise."))
    family = FAMILIES[origin.study.design.type]
    own = Section("")
    if entry.details is not None:
        own = _FAMILY_SECTIONS[type(entry.details)](origin.study, entry.details)
    design_notes = entry.design.notes if entry.design else ()
    notes = [tr(note) for note in design_notes if note not in entry.properties.notes]
    if not origin.repeatable:
        notes.append(tr("The clock or the user decided on this design, so the same seed may give another."))
    sentence = " ".join(filter(None, [own.sentence or tr(family.summary), proof_sentence(origin)]))
    return Section(title, sentence, [*own.notes, *notes], own.figures, [*own.tables, _recipe(origin)])


def _recipe(origin: Origin) -> Table:
    settings = origin.study.design
    rows: list[list[Cell]] = [[tr("Design"), tr(FAMILIES[settings.type].title)]]
    if settings.type == "optimal":
        rows += [
            [tr("Criterion"), tr(CRITERIA[settings.criterion].title)],
            [tr("Algorithm"), tr(ALGORITHMS[settings.algorithm].title)],
        ]
    counts = (
        (tr("Earlier runs"), len(settings.inclusions)),
        (tr("Centre points"), settings.center_points),
        (tr("Copies (replicates)"), settings.replicates if settings.replicates > 1 else 0),
    )
    rows += [[name, str(count)] for name, count in counts if count]
    rows += [[tr("Seed"), str(settings.seed)], [tr("Version"), origin.version]]
    return Table(tr("Options used"), [Column(tr("Option")), Column(tr("Value"))], rows)


def _fraction(study: Study, details: FractionDetails) -> Section:
    sentence = ""
    if details.resolution is not None:
        sentence = tr(
            "A fraction of resolution {resolution}.",
            resolution=_NUMERALS.get(details.resolution, details.resolution),
        )
    if generators := tuple(map(readable_formula, details.generators)):
        sentence += " " + tr("Generators: {generators}.", generators=generators)
    notes = []
    if any(details.word_counts):
        notes.append(
            tr("Defining words of three, four, five and six factors: {counts}.", counts=details.word_counts)
        )
    if details.confounded:
        notes.append(tr("Confounded with the blocks or whole plots: {terms}.", terms=details.confounded))
    table = Table(
        tr("Alias table"),
        [Column(tr("Term")), Column(tr("Aliases"))],
        [(chain[0], " = ".join(chain[1:])) for chain in details.aliases if len(chain) > 1],
        caption=tr("The terms in one row cannot be told apart."),
    )
    return Section("", sentence.strip(), notes, tables=[table] if table.rows else [])


def _product(study: Study, details: ProductDetails) -> Section:
    sentence = tr("A point's share of the runs is the product of its settings' masses.")
    if details.efficiency is not None:
        sentence += " " + tr(
            "Rounding to whole runs keeps {percent:.1f}% of the D-efficiency.", percent=details.efficiency
        )
    rows = [
        (marginal.name, setting, mass)
        for marginal in details.marginals
        for setting, mass in zip(marginal.support, marginal.masses, strict=True)
    ]
    columns = [
        Column(tr("Factor")),
        Column(tr("Setting"), partial(format_number, digits=6)),
        Column(tr("Mass"), decimals(4)),
    ]
    return Section("", sentence, tables=[Table(tr("Support points and masses"), columns, rows)])


def _search(study: Study, details: SearchDetails) -> Section:
    sentences, figures, tables = [], [], []
    if details.bias is not None:
        sentences.append(
            tr(
                "At the bias ratio {ratio:.3g}, the design is {variance:.1f}% efficient if the "
                "model is right and {bias:.1f}% if it is far wrong.",
                ratio=details.bias.ratio,
                variance=details.bias.variance_efficiency,
                bias=details.bias.bias_efficiency,
            )
        )
    if details.proof is not None:
        tables += _near_best(study, details.proof)
    if (function := details.variance_function) is not None:
        caption = tr(
            "The weights are optimal when no point lies above the line. The labels give the weights."
        )
        draw = partial(_draw_function, study, function)
        figures.append(Figure("variance-function", tr("Variance function"), draw, caption))
        tables.append(_weights(study, function))
    return Section("", " ".join(sentences), figures=figures, tables=tables)


def _near_best(study: Study, proof: Proof) -> list[Table]:
    if not proof.near_best:
        return []
    sizes = [len(each.points) for each in proof.near_best]
    numbers, efficiencies = np.arange(1, len(sizes) + 1), [each.efficiency for each in proof.near_best]
    values: dict[Column, Floats | Ints] = {
        Column(tr("Near-best design")): np.repeat(numbers, sizes),
        Column(tr("Relative D-efficiency %"), decimals(2)): np.repeat(efficiencies, sizes),
    }
    points = np.vstack([each.points for each in proof.near_best])
    caption = tr("Nearly as good as the best, and perhaps easier to make. Each is listed under Add a design.")
    return [points_table(tr("Near-best designs"), study, points, values, caption)]


def _weights(study: Study, function: VarianceFunction) -> Table:
    support = function.weights > 0
    values: dict[Column, Floats | Ints] = {
        Column(tr("Share of the runs"), decimals(4)): function.weights[support]
    }
    return points_table(tr("Weights"), study, function.points[support], values)


def _draw_function(study: Study, function: VarianceFunction, canvas: "Canvas") -> None:
    """Against the factor if there is but one, and else against the candidate's number."""
    designed = [at for at, factor in enumerate(study.factors) if factor.is_designed]
    places, title = np.arange(1.0, len(function.points) + 1), tr("Candidate")
    is_curve = len(designed) == 1 and not study.factors[designed[0]].labels
    if is_curve:
        places, title = function.points[:, designed[0]], study.factors[designed[0]].title
    canvas.axes(title, tr("Variance function"))
    canvas.rule(y=function.limit, ink="accent")
    order = np.argsort(places)[:: 1 + len(places) // _MOST_DRAWN]
    if is_curve:
        canvas.line(places[order], function.variances[order], ink="muted", width=1.2)
    canvas.points(places[order], function.variances[order], ink="muted", size=4)
    support = np.flatnonzero(function.weights > 0)
    labels = [format_number(weight, 3) for weight in function.weights[support]]
    canvas.points(places[support], function.variances[support], tips=labels)
    canvas.y.cover([0, 1.1 * function.limit])
    if len(support) <= _MOST_LABELLED:
        for at, label in zip(support, labels, strict=True):
            canvas.text(places[at], function.variances[at], label, anchor=(0.5, 1.3))


_FAMILY_SECTIONS: dict[type, Callable[[Study, Any], Section]] = {
    FractionDetails: _fraction,
    ProductDetails: _product,
    SearchDetails: _search,
}
