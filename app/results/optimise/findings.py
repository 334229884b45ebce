"""Best settings, risks, verdicts and confirmations in sentences and tables."""

from collections.abc import Sequence
from functools import partial

from factorwise.app.findings import Cell, Column, ItemKey, Section, Table
from factorwise.app.language import UNDEFINED, format_number, tr, trn
from factorwise.app.results.predict.tables import prediction_table
from factorwise.app.results.predict.wording import (
    factor_columns,
    format_risk,
    interval_text,
    response_column,
    response_text,
    setting_cells,
    settings_text,
)
from factorwise.core.arrays import Floats
from factorwise.core.prediction.confirmation import Confirmation
from factorwise.core.prediction.design_space import DesignSpace
from factorwise.core.prediction.experiment import Experiment
from factorwise.core.prediction.optimum import Optimum
from factorwise.core.prediction.robustness import Verdict

_MOST_FACTORS_IN_A_SENTENCE = 8


def _settings(experiment: Experiment, point: Floats) -> str:
    varied = experiment.varied_factors
    rest = "; …" if len(varied) > _MOST_FACTORS_IN_A_SENTENCE else ""
    return settings_text(experiment, point, varied[:_MOST_FACTORS_IN_A_SENTENCE]) + rest


def optimum_section(experiment: Experiment, optimum: Optimum, chosen: int = 0) -> Section:
    """`chosen` is the solution that the sentence and the predictions are for."""
    solution = optimum.solutions[chosen]
    values = {
        "settings": _settings(experiment, solution.point),
        "predicted": "; ".join(response_text(experiment, *pair) for pair in solution.predicted.items()),
    }
    if solution.desirability == 0:
        sentence = tr("No settings meet all limits. Nearest: {settings}. Predicted: {predicted}.", **values)
    elif chosen:
        sentence = tr("Solution {rank}: {settings}. Predicted: {predicted}.", rank=chosen + 1, **values)
    else:
        sentence = tr("Best settings: {settings}. Predicted: {predicted}.", **values)
    tip = tr("1 if every goal is fully met, 0 if any limit is missed.")
    solutions = Table(
        tr("Solutions"),
        [
            Column(tr("Rank")),
            Column(tr("Desirability"), partial(format_number, digits=3), tip),
            *factor_columns(experiment),
            *(response_column(experiment, name) for name in experiment.fits),
        ],
        [
            [rank, each.desirability, *setting_cells(experiment, each.point), *each.predicted.values()]
            for rank, each in enumerate(optimum.solutions, 1)
        ],
        keys=[ItemKey(at) for at in range(len(optimum.solutions))],
        marked=frozenset([chosen]),
    )
    notes = [*map(tr, optimum.conflicts), *map(tr, optimum.notes)]
    tables = [solutions, prediction_table(experiment, solution.point[None])]
    return Section(tr("Best settings"), sentence, notes, tables=tables)


def design_space_section(experiment: Experiment, space: DesignSpace) -> Section:
    acceptable = experiment.study.optimization.acceptable_risk
    values = {"settings": _settings(experiment, space.set_point), "risk": format_risk(space.risk)}
    if space.risk <= acceptable:
        sentence = tr(
            "The most robust set-point is {settings}. Its risk of missing a limit is {risk}.", **values
        )
    else:
        sentence = tr("No settings are safe enough. The least risk, {risk}, is at {settings}.", **values)
    notes = list(map(tr, space.notes))
    if not space.deviations.any():
        notes.append(tr("The settings are taken to be exact. Give tolerances to allow for errors in them."))
    labels = [tr("Most robust"), tr("Best settings")]
    table = Table(
        tr("Risk of missing a limit"),
        [
            Column(tr("Point")),
            Column(tr("Any limit"), format_risk),
            *(Column(name, format_risk) for name in space.responses),
            *factor_columns(experiment),
        ],
        [
            [label, float(overall), *each.tolist(), *setting_cells(experiment, point)]
            for label, overall, each, point in zip(
                labels, space.risks.overall, space.risks.each, space.points, strict=False
            )
        ],
    )
    return Section(tr("Design space"), sentence, notes, tables=[table])


def robustness_section(experiment: Experiment, verdicts: Sequence[Verdict]) -> Section:
    rows: list[list[Cell]] = []
    for verdict in verdicts:
        own = response_column(experiment, verdict.response)
        predicted = interval_text(own, verdict.least, verdict.greatest)
        rows.append(
            [own.title, _yes_or_no(verdict.is_robust), predicted, verdict.worst_risk, verdict.strongest]
        )
    columns = [
        Column(tr("Response")),
        Column(tr("Robust")),
        Column(tr("Predicted over the ranges")),
        Column(tr("Risk at the worst settings"), format_risk),
        Column(tr("Most sensitive to")),
    ]
    sentence = " ".join(tr(verdict.sentence) for verdict in verdicts)
    return Section(tr("Robustness"), sentence, tables=[Table("", columns, rows)])


def confirmation_section(experiment: Experiment, confirmation: Confirmation) -> Section:
    checks, waiting, notes = confirmation.checks, confirmation.waiting, list(map(tr, confirmation.notes))
    if waiting:
        to_do = trn(
            "Make run {runs} and enter its results in the Worksheet.",
            "Make runs {runs} and enter their results in the Worksheet.",
            len(waiting),
            runs=waiting,
        )
        notes.insert(0, to_do)
    rows: list[list[Cell]] = []
    for check in checks:
        own = response_column(experiment, check.response)
        rows.append(
            [
                ", ".join(map(str, check.exp_no)),
                own.title,
                _yes_or_no(check.agrees),
                "; ".join(map(own.format, check.results.tolist())),
                own.format(check.mean),
                own.format(check.predicted),
                interval_text(own, check.low, check.high),
            ]
        )
    columns = [
        *map(Column, (tr("Runs"), tr("Response"), tr("Agrees"), tr("Results"), tr("Mean"), tr("Predicted"))),
        Column(tr("Prediction interval"), tip=tr("Where the mean of this many new runs should lie.")),
    ]
    marked = frozenset(at for at, check in enumerate(checks) if check.agrees is False)
    caption = tr("The predictions are made without the confirmation runs.")
    tables = [Table("", columns, rows, marked=marked, caption=caption)] if checks else []
    return Section(tr("Confirmation"), _confirmation_sentence(confirmation), notes, tables=tables)


def _confirmation_sentence(confirmation: Confirmation) -> str:
    checks = confirmation.checks
    if missed := tuple(dict.fromkeys(check.response for check in checks if check.agrees is False)):
        return tr(
            "The confirmation runs disagree with the prediction of {names}. Revise the model.", names=missed
        )
    if any(check.agrees for check in checks):
        return tr("The confirmation runs agree with the predictions.")
    if checks:
        return tr("The scatter cannot be estimated, so the confirmation runs cannot be judged.")
    if confirmation.waiting:
        return tr("The confirmation runs have no results yet.")
    return tr("Add confirmation runs at the chosen settings to test the predictions.")


def _yes_or_no(answer: bool | None) -> str:
    return UNDEFINED if answer is None else tr("yes") if answer else tr("no")
