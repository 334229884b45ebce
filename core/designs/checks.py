"""What every design must pass before it is shown."""

from collections.abc import Sequence

import numpy as np

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.designs.groups import hard_columns
from factorwise.core.designs.inclusions import inclusion_points
from factorwise.core.designs.layout import verify
from factorwise.core.messages import InputError, Message, abridged, msg
from factorwise.core.model.observations import run_model
from factorwise.core.region.division import divide
from factorwise.core.region.region import Region
from factorwise.core.region.support import column_labels, unsupported_columns
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs, indicators


def named(labels: Sequence[str], most: int = 8) -> tuple[str, ...]:
    """As many labels as a message can hold."""
    return tuple(labels) if len(labels) <= most else (*labels[:most], "…")


def check_constraints(region: Region, points: Points) -> None:
    """Refuse a fixed pattern that breaks a constraint."""
    study = region.study
    if not region.violation(points).any():
        return
    for index, text in enumerate(study.constraints):
        if Region(study, divide(study, [index])).violation(points).any():
            message = msg(
                "This design would break the constraint '{text}'. Choose an optimal design, which keeps it.",
                text=abridged(text),
            )
            raise InputError(message, ("design", "type"))
    verify(False, "the mixture total")


def check_copies(study: Study, region: Region) -> None:
    """A run already made may break a constraint, but its replicate would be a new run."""
    if study.design.replicates > 1 and region.violation(inclusion_points(study)).any():
        message = msg("A run already made breaks a constraint, so it cannot be repeated. Use one replicate.")
        raise InputError(message, ("design", "replicates"))


def check_rank(study: Study, runs: Runs, region: Region) -> None:
    model = run_model(study)
    for each in model.models:
        each.defined_matrix(runs.points)
    if len(lost := unsupported_columns(model, runs.points)):
        terms = named(column_labels(model, lost))
        if not len(unsupported_columns(model, np.vstack([runs.points, region.centre_points(1)]))):
            message = msg(
                "Without a centre point this design cannot estimate {terms}. Add centre points.", terms=terms
            )
            raise InputError(message, ("design", "center_points"))
        message = msg(
            "This design cannot estimate {terms} beside the model's other terms. Choose a larger or an "
            "optimal design, or remove these terms.",
            terms=terms,
        )
        raise InputError(message, ("design", "type"))
    if runs.block is None or study.analysis.blocks != "fixed":
        return
    if len(lost := unsupported_columns(model, runs.points, indicators(runs.block)[:, 1:])):
        message = msg(
            "These blocks are confounded with {terms}. Use fewer blocks, more runs or an optimal design, "
            "or remove these terms.",
            terms=named(column_labels(model, lost)),
        )
        raise InputError(message, ("design", "blocks"))


def verify_runs(study: Study, runs: Runs, region: Region) -> None:
    """The promises that hold for every family. Runs already made and the user's candidates are as given."""
    new = runs.take(np.arange(len(study.design.inclusions), len(runs)))
    designed = [factor.is_designed for factor in study.factors]
    verify(np.isfinite(runs.points[:, designed]).all(), "complete settings")
    if study.design.candidates is None:
        verify(not region.violation(new.points).any(), "the constraints")
    verify(has_constant_hard_factors(study, runs), "constant hard factors")


def has_constant_hard_factors(study: Study, runs: Runs) -> bool:
    """Whether each whole plot, if there are any, has one setting of the hard-to-change factors."""
    if runs.whole_plot is None:
        return True
    settings = np.column_stack([runs.whole_plot, runs.points[:, hard_columns(study)]])
    return len(np.unique(settings, axis=0)) == len(np.unique(runs.whole_plot))


def blocking_note(study: Study, runs: Runs) -> Message:
    model = run_model(study).model
    assert runs.block is not None
    if blocks_are_orthogonal(model.matrix(runs.points), runs.block):
        return msg(
            "The blocks are orthogonal to the model: differences between them leave its estimates alone."
        )
    main_effects = model.with_terms(term for term in model.terms if term.degree == 1)
    if main_effects.terms and blocks_are_orthogonal(main_effects.matrix(runs.points), runs.block):
        return msg("The blocks are orthogonal to the main effects, but not to all other terms.")
    return msg(
        "The blocks are not orthogonal to the model. The fit allows for them, at some cost in precision."
    )


def blocks_are_orthogonal(matrix: Floats, block: Ints) -> bool:
    """Whether every column has the same mean in every block."""
    members = indicators(block)
    means = members.T @ matrix / members.sum(axis=0)[:, None]
    return bool((np.ptp(means, axis=0) <= 1e-6 * np.ptp(matrix, axis=0) + 1e-12).all())
