"""The effects with every verdict, and the figures behind the verdicts."""

from collections.abc import Iterator, Sequence

from factorwise.app.findings import Cell, Column, Table, TermKey
from factorwise.app.language import format_p, tr
from factorwise.app.results.effects.method_plots import PRESENTATIONS
from factorwise.app.results.effects.shown import Shown, alias_text
from factorwise.core.analysis.effects.analysis import EffectsAnalysis
from factorwise.core.analysis.effects.method import Verdict
from factorwise.core.analysis.effects.methods import METHODS


def effects_table(shown: Shown) -> Table:
    columns, cells = zip(*_effect_columns(shown), strict=True)
    order, judgement = shown.order.tolist(), shown.judgement
    return Table(
        shown.titled(tr("Effects and verdicts")),
        columns,
        [[column[at] for column in cells] for at in order],
        keys=[TermKey(judgement.effects[at].label) for at in order],
        marked=frozenset(row for row, at in enumerate(order) if judgement.active[at]),
    )


def _effect_columns(shown: Shown) -> Iterator[tuple[Column, Sequence[Cell]]]:
    judgement, effects = shown.judgement, shown.judgement.effects
    yield Column(tr("Term")), [each.label for each in effects]
    if shown.fitted is not None:
        yield Column(tr("In the model")), ["✓" if is_fitted else "" for is_fitted in shown.is_fitted]
    yield Column(tr("Effect"), tip=tr("Twice the scaled coefficient")), [each.value for each in effects]
    if judgement.contrasts.is_rescaled:
        yield Column(tr("Standardised")), [each.standardised for each in effects]
    yield Column(tr("Verdict")), [word or shown.otherwise for word in _words(shown.overall)]
    if judgement.t_test is not None:
        yield Column(tr("Standard error")), [each.std_error for each in effects]
        yield Column(tr("p (t test)"), format_p), [each.p for each in effects]
    for name, verdict in judgement.verdicts.items():
        yield Column(tr(METHODS[name].title)), _words(verdict)
    if any(each.aliases for each in effects):
        yield Column(tr("Aliases"), tip=tr("What else this effect measures")), list(map(alias_text, effects))


def _words(verdict: Verdict) -> list[str]:
    active, doubtful = tr("Active"), tr("Doubtful")
    possible = verdict.active if verdict.possible is None else verdict.possible
    return [
        active if yes else doubtful if maybe else ""
        for yes, maybe in zip(verdict.active, possible, strict=True)
    ]


def key_figures_table(shown: Shown) -> Table:
    rows: list[list[Cell]] = [
        [tr(METHODS[name].title), figure, value]
        for name, verdict in shown.judgement.verdicts.items()
        for figure, value in PRESENTATIONS[name].key_figures(verdict).items()
    ]
    columns = [Column(tr("Method")), Column(tr("Measure")), Column(tr("Value"))]
    return Table(shown.titled(tr("Key numbers")), columns, rows)


def further_tests(analysis: EffectsAnalysis) -> Iterator[Table]:
    df, p = Column(tr("Degrees of freedom")), Column("p", format_p)
    if tests := analysis.term_tests:
        yield Table(
            tr("Qualitative factors over all their levels"),
            [Column(tr("Term")), Column("F"), df, p],
            [[each.term.label, each.test.f, each.test.df, each.test.p] for each in tests],
            marked=frozenset(row for row, each in enumerate(tests) if each.is_active),
            caption=tr("A level's effect is twice its distance from the mean of all levels."),
        )
    if (found := analysis.curvature) is not None:
        titles = tr("Centre points"), tr("Centre minus corners"), tr("Standard error")
        stand_in = tr("No run is repeated, so Lenth's estimate stands in for the noise.")
        yield Table(
            tr("Curvature"),
            [*map(Column, titles), df, p],
            [[found.centre_points, found.difference, found.std_error, found.df, found.p]],
            caption=stand_in if found.uses_pse else "",
        )
