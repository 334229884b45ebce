"""Responses whose i-th terms share a parameter are fitted together, each weighted by its own sigma."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from factorwise.core.analysis.model_choice import choose_terms, model_of
from factorwise.core.analysis.sample import Borrowed, Sample, Slopes, gather_sample, listed
from factorwise.core.analysis.system import build_system
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model, design_model
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet


def with_shared_results(
    study: Study, worksheet: Worksheet, response: Response, model: Model, sample: Sample
) -> Sample:
    """The sample of `response`, with what the other responses tell about the parameters of `model`."""
    others = [each for each in study.responses if each.formula is None and each.name != response.name]
    if not study.model.shared_parameters or response.formula is not None or not others:
        return sample
    if study.analysis.method == "pls" or worksheet.block is not None or worksheet.whole_plot is not None:
        note = msg("The design assumed shared parameters, but each response is fitted with its own.")
        return replace(sample, notes=(*sample.notes, note))
    planned = enumerate(design_model(study, response).labels)
    own = {place: label for place, label in planned if label in model.labels}
    borrowed: list[Borrowed] = []
    for other in others:
        # A response without results has nothing to lend, and its own fit says why.
        with suppress(InputError):
            borrowed += _lent_by(study, worksheet, other, own, sample)
    if not borrowed:
        return sample
    labels = dict.fromkeys(label for each in borrowed for label in each.labels)
    note = msg(
        "The parameters are shared, so the fit also uses {names}.",
        names=listed(each.column for each in borrowed),
    )
    return replace(
        sample,
        borrowed=tuple(borrowed),
        foreign_labels=tuple(label for label in labels if label not in own.values()),
        notes=(*sample.notes, note),
    )


def _lent_by(
    study: Study, worksheet: Worksheet, other: Response, own: dict[int, str], borrower: Sample
) -> Iterator[Borrowed]:
    """`own` names the borrower's parameters by their place in the planned model."""
    terms = choose_terms(study, worksheet, other).terms
    sample = gather_sample(study, worksheet, other, terms)
    system = build_system(model_of(study, other, terms, borrower.points), sample)
    planned = enumerate(design_model(study, other).labels)
    shared = {label: own.get(place, f"({place + 1})") for place, label in planned}
    labels = tuple(shared.get(label, f"{other.name}: {label}") for label in system.labels)
    columns = (other.name, *(slopes.column for slopes in sample.slopes))
    every: tuple[Sample | Slopes, ...] = (sample, *sample.slopes)
    for kind, (column, series) in enumerate(zip(columns, every, strict=True)):
        x, unit = system.x[system.kind == kind], float(system.units[kind])
        yield Borrowed(column, series.rows, series.points, series.values, series.sigma, unit, labels, x)
