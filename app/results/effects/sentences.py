"""What was found about the effects, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from factorwise.app.language import format_number, format_p, tr, trn
from factorwise.core.analysis.effects.analysis import EffectsAnalysis
from factorwise.core.analysis.effects.verdicts import Judgement
from factorwise.core.analysis.sample import listed
from factorwise.core.study.study import Study

_MOST_ALIAS_NOTES = 4
_MOST_DOUBTFUL = 5


def finding(study: Study, analysis: EffectsAnalysis) -> str:
    judgements = analysis.judgements
    active = [label for each in judgements for label in each.labels(each.active)]
    as_a_whole = [each.term.label for each in analysis.term_tests if each.is_active]
    parts = []
    if active:
        one_or_many = trn(
            "{count} effect on {name} stands out from the noise: {terms}.",
            "{count} effects on {name} stand out from the noise: {terms}.",
            len(active),
            name=analysis.scale,
            terms=listed(active),
        )
        parts += [one_or_many, *_largest_main_effect(study, analysis)]
    elif any(each.is_weak for each in judgements):
        parts.append(tr("No effect on {name} is proven.", name=analysis.scale))
    elif not as_a_whole:
        parts.append(tr("No effect on {name} stands out from the noise.", name=analysis.scale))
    if as_a_whole:
        parts.append(tr("Active over all levels together: {terms}.", terms=listed(as_a_whole)))
    parts += _open_questions(analysis)
    return " ".join([*parts, *_curvature(analysis)])


def _open_questions(analysis: EffectsAnalysis) -> Iterator[str]:
    judgements = analysis.judgements
    doubtful = [label for each in judgements if not each.is_weak for label in each.labels(each.doubtful)]
    if len(doubtful) > _MOST_DOUBTFUL:
        yield tr("{count} effects are doubtful; among so many, chance alone gives some.", count=len(doubtful))
    elif doubtful:
        yield tr("Doubtful: {terms}.", terms=tuple(doubtful))
    for each in judgements:
        if each.is_weak and (terms := each.labels(~each.active)):
            if each.contrasts.stratum == "whole-plot":
                yield tr("There are too few whole plots to judge {terms}, however large.", terms=terms)
            else:
                yield tr("There are too few runs to judge {terms}, however large.", terms=terms)


def _largest_main_effect(study: Study, analysis: EffectsAnalysis) -> Iterator[str]:
    numeric = {factor.name for factor in study.factors if factor.type in ("quantitative", "multilevel")}
    mains = [
        effect
        for each in analysis.judgements
        for effect, is_active in zip(each.effects, each.active, strict=True)
        if is_active and effect.label in numeric
    ]
    if mains:
        largest = max(mains, key=lambda effect: abs(effect.value))
        values = {
            "factor": largest.label,
            "name": analysis.scale,
            "amount": format_number(abs(largest.value)),
        }
        if largest.value > 0:
            yield tr("From low to high, {factor} raises {name} by {amount} on average.", **values)
        else:
            yield tr("From low to high, {factor} lowers {name} by {amount} on average.", **values)


def _curvature(analysis: EffectsAnalysis) -> Iterator[str]:
    curvature = analysis.curvature
    if curvature is not None and curvature.p < analysis.level.alpha:
        yield tr(
            "The centre points show curvature (p {p}): add runs for a quadratic model.",
            p=format_p(curvature.p),
        )
    elif curvature is not None and not np.isnan(curvature.p):
        yield tr("The centre points show no curvature (p {p}).", p=format_p(curvature.p))


def basis(analysis: EffectsAnalysis, judgement: Judgement) -> str:
    """Which tests decided, and at what error rate."""
    df = format_number(min((each.df for each in judgement.effects if each.df > 0), default=None), 3)
    sentence = {
        "majority": tr("An effect is active if most of the five methods find it."),
        "t": tr("The verdict is that of t tests (degrees of freedom: {df}).", df=df),
        "t-or-majority": tr(
            "The t tests are weak (degrees of freedom: {df}), so an effect that most of the five methods "
            "find is active too.",
            df=df,
        ),
        "no-noise": "",
        "none": "",
    }[judgement.basis]
    if not sentence:
        return sentence
    percent = 100 * analysis.level.alpha
    if analysis.level.is_individual:
        risk = tr("The risk of a false alarm is {percent:g}% for each effect.", percent=percent)
    else:
        risk = tr("The risk of any false alarm is about {percent:g}%.", percent=percent)
    return f"{sentence} {risk}"


def agreement(judgement: Judgement) -> str:
    if not judgement.verdicts:
        return ""
    if judgement.t_test is None or 3 * judgement.t_test.active.sum() <= len(judgement.effects):
        return _votes(judgement)
    return f"{_votes(judgement)} {tr('They need most effects to be noise, so trust the t tests here.')}"


def _votes(judgement: Judgement) -> str:
    votes, every = judgement.votes, len(judgement.verdicts)
    unanimous, most, few = (
        listed(judgement.labels(flags))
        for flags in (
            votes == every,
            (2 * votes > every) & (votes < every),
            (votes > 0) & (2 * votes <= every),
        )
    )
    if not (most or few):
        if unanimous:
            return tr("The five methods agree on {terms}, and find nothing else.", terms=unanimous)
        return tr("None of the five methods finds an active effect.")
    parts = [tr("All five methods find {terms}.", terms=unanimous)] if unanimous else []
    parts += [tr("Three or four methods find {terms}.", terms=most)] if most else []
    parts += [tr("Only one or two methods find {terms}.", terms=few)] if few else []
    return " ".join(parts)


def alias_warnings(judgements: Sequence[Judgement]) -> list[str]:
    """For the active effects that might as well be another main effect or two-factor interaction."""
    warnings = []
    for judgement in judgements:
        for index in judgement.contrasts.sample.order:
            effect = judgement.effects[index]
            rivals = judgement.active[index] and [label for _, label, size in effect.aliases if size <= 2]
            if rivals:
                names = {"term": effect.label, "others": listed(rivals)}
                warnings.append(tr("{term} cannot be told from {others} (aliased).", **names))
    return warnings[:_MOST_ALIAS_NOTES]
