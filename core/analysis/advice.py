"""What the data say at each step of judging a fit, and what to do about it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from factorwise.core.analysis.analysis import Analysis
from factorwise.core.analysis.anova import LINEAR_BLENDING
from factorwise.core.analysis.box_cox import BoxCox
from factorwise.core.analysis.figures import for_ranking, two_sided_p
from factorwise.core.analysis.model_choice import blending_terms
from factorwise.core.analysis.sample import listed
from factorwise.core.analysis.transforms import transform_of
from factorwise.core.arrays import Floats
from factorwise.core.messages import Message, msg
from factorwise.core.study.responses import Response, Transform
from factorwise.core.study.terms import INTERCEPT, Term, parse_terms

_POWERS: dict[Transform, float] = {"none": 1, "log": 0, "sqrt": 0.5, "inverse": -1}
# Rules of thumb for a usable model.
GOOD_Q2, GOOD_VALIDITY, GOOD_REPRODUCIBILITY, _WIDEST_GAP = 0.5, 0.25, 0.5, 0.3
# Several patterns are looked for, so each must be clear before it is mentioned.
_PATTERN_P = 0.01


@dataclass(frozen=True)
class Advice:
    """`remedy` is what one click can do: a response with a better transform, a term or a run to drop."""

    verdict: Literal["good", "doubtful", "unknown"]
    message: Message
    remedy: Response | Term | int | None = None


def replicate_advice(analysis: Analysis) -> Advice:
    value, replicates = analysis.summary.reproducibility, analysis.replicates
    if not analysis.summary.total:
        return Advice("doubtful", msg("All results are equal. Check the worksheet."))
    if math.isnan(value):
        text = msg(
            "No run is repeated under equal conditions. A few repeats would show the size of the noise."
        )
        return Advice("unknown", text)
    if not replicates.squares:
        text = msg("Repeated runs have identical results. Check that they were run anew and not copied.")
        return Advice("doubtful", text)
    if value >= GOOD_REPRODUCIBILITY:
        text = msg("Repeated runs agree well (reproducibility {value:.2f}).", value=value)
        return Advice("good", text)
    text = msg(
        "Repeated runs agree poorly (reproducibility {value:.2f}). Check run {run} first.",
        value=value,
        run=int(analysis.fit.sample.exp_no[np.abs(replicates.deviations).argmax()]),
    )
    return Advice("doubtful", text)


def transform_advice(analysis: Analysis) -> Advice:
    profile, response = analysis.box_cox, analysis.fit.response
    if isinstance(profile, Message):
        return Advice("unknown", profile)
    if response.transform == "logit":
        return Advice("unknown", msg("Box-Cox compares powers, and cannot judge the logit."))
    if profile.allows(_POWERS.get(response.transform, response.power or 1)):
        if response.transform == "none":
            return Advice("good", msg("The results need no transform: no power fits them clearly better."))
        return Advice("good", msg("The chosen transform suits the results."))
    better = _transformed_by(profile, response)
    text = msg(
        "The model would fit {transform} better: the best power is {power:.2f} (Box-Cox).",
        transform=transform_of(better).spell(response.name),
        power=profile.best,
    )
    return Advice("doubtful", text, better)


def _transformed_by(profile: BoxCox, response: Response) -> Response:
    """No transform if that will do, else the nearest common one, else the roundest power."""
    names = sorted(_POWERS, key=lambda name: (name != "none", abs(_POWERS[name] - profile.best)))
    for name in names:
        if profile.allows(_POWERS[name]):
            return replace(response, transform=name, power=None)
    rounded = (round(2 * profile.best) / 2, *(round(profile.best, digits) for digits in range(1, 7)))
    return replace(response, transform="power", power=next(filter(profile.allows, rounded), profile.best))


def _term_p(analysis: Analysis) -> dict[Term, float]:
    """The terms that have a test. Without an analysis of variance, a term's best column speaks for it."""
    tests = [(each.term, each.test.p) for each in analysis.anova]
    untested = (INTERCEPT, *blending_terms(analysis.study))
    p: dict[Term, float] = {}
    for term, value in tests or [(each.term, each.p) for each in analysis.coefficients]:
        if term is not None and term not in untested and not math.isnan(value):
            p[term] = min(value, p.get(term, 1))
    return p


def _clear_sources(analysis: Analysis) -> list[str | Message]:
    alpha = analysis.study.analysis.alpha
    blending = [each.name for each in analysis.anova if each.name == LINEAR_BLENDING and each.test.p < alpha]
    return [*blending, *(term.label for term, p in _term_p(analysis).items() if p < alpha)]


def clear_effects(analysis: Analysis) -> Message:
    if clear := _clear_sources(analysis):
        return msg("Clear effects: {terms}.", terms=listed(clear))
    has_tests = _term_p(analysis) or any(each.test.p >= 0 for each in analysis.anova)
    if has_tests or analysis.fit.model.terms == (INTERCEPT,):
        return msg("No term has a clear effect.")
    return msg("No term can be tested.")


def term_advice(analysis: Analysis) -> Advice:
    settings, terms = analysis.study.analysis, analysis.fit.model.terms
    p, found = _term_p(analysis), clear_effects(analysis)
    weak = [term for term in reversed(p) if p[term] >= settings.alpha]
    protected = parse_terms(settings.protected, analysis.study)
    for term in sorted(weak, key=lambda term: -round(p[term], 9)) if settings.selection == "none" else ():
        if term not in protected and not (
            settings.hierarchy and any(other.contains(term) for other in terms)
        ):
            text = msg(
                "{found} The weakest term is {term} (p = {p:.2f}). Q² may rise without it.",
                found=found,
                term=term.label,
                p=p[term],
            )
            return Advice("doubtful", text, term)
    return Advice("good" if _clear_sources(analysis) else "doubtful" if p else "unknown", found)


def summary_advice(analysis: Analysis) -> Advice:
    summary = analysis.summary
    if math.isnan(summary.r2) or not analysis.fit.residual_df:
        return Advice("unknown", msg("These runs cannot show how good the model is."))
    verdict: Literal["good", "doubtful", "unknown"] = "doubtful"
    if summary.lack_of_fit_p < analysis.study.analysis.alpha:
        judged = msg("It misses more than noise explains (lack of fit). Try further terms or a transform.")
    elif math.isnan(summary.q2):
        verdict, judged = "unknown", msg("How well it predicts cannot be checked.")
    elif summary.q2 < GOOD_Q2 or summary.r2 - summary.q2 > _WIDEST_GAP:
        judged = msg(
            "It predicts less well (Q² = {q2:.2f}). Remove weak terms, and look for outliers.", q2=summary.q2
        )
    else:
        verdict, judged = "good", msg("It also predicts well (Q² = {q2:.2f}).", q2=summary.q2)
    text = msg(
        "The model explains {share:.1f}% of the variation (R²). {judged}",
        share=100 * max(summary.r2, 0),
        judged=judged,
    )
    return Advice(verdict, text)


def outlier_limit(analysis: Analysis) -> float:
    """No studentised residual exceeds this by chance, but with probability alpha (Bonferroni)."""
    count = max(int(np.isfinite(analysis.residuals.studentised).sum()), 1)
    return float(-stdtrit(analysis.fit.residual_df - 1, analysis.study.analysis.alpha / 2 / count))


def residual_advice(analysis: Analysis) -> Advice:
    residuals, sample = analysis.residuals, analysis.fit.sample
    known = np.isfinite(residuals.studentised)
    if analysis.fit.residual_df < 2 or not known.any():
        return Advice("unknown", msg("The model leaves too little unexplained to judge the residuals."))
    values = residuals.studentised[known]
    if np.abs(values).max() > outlier_limit(analysis):
        run = int(sample.exp_no[known][np.abs(values).round(9).argmax()])
        text = msg(
            "Run {run} is an outlier. Check it for a mistake, and exclude it only if you find a cause.",
            run=run,
        )
        return Advice("doubtful", text, run)
    if _trend_p(sample.run_order[known].astype(float), values) < _PATTERN_P:
        return Advice("doubtful", msg("The residuals drift with the run order: something changed over time."))
    if _trend_p(residuals.fitted[known], np.abs(values)) < _PATTERN_P:
        return Advice(
            "doubtful", msg("The size of the residuals changes with the prediction. Try a transform.")
        )
    influence = np.nan_to_num(residuals.influence).round(9)
    if influence.max() > 1:
        run = int(sample.exp_no[influence.argmax()])
        return Advice(
            "good", msg("There is no outlier or drift, but the model leans heavily on run {run}.", run=run)
        )
    return Advice("good", msg("The residuals look like noise: no outlier, drift or growing spread."))


def _trend_p(x: Floats, y: Floats) -> float:
    """The t test of a correlation."""
    if len(x) < 5 or any(np.ptp(each) <= 1e-9 * np.abs(each).max() for each in (x, y)):
        return 1.0
    r = float(np.corrcoef(x / np.ptp(x), y)[0, 1])
    return float(two_sided_p(r * math.sqrt((len(x) - 2) / max(1 - r * r, 1e-16)), len(x) - 2))


def prediction_advice(analysis: Analysis) -> Advice:
    residuals, sample = analysis.residuals, analysis.fit.sample
    if not residuals.raw.any() or not analysis.fit.residual_df:
        return Advice(
            "unknown", msg("The model passes through every run, which says nothing about new runs.")
        )
    worst = int(np.abs(residuals.raw / np.abs(residuals.raw).max()).round(9).argmax())
    text = msg(
        "The model misses {name} by {typical:.3g} in a typical run, and most in run {run}, by {most:.3g}.",
        name=analysis.fit.transform.spell(analysis.fit.response.name),
        typical=float(np.sqrt(np.mean(residuals.raw**2))),
        run=int(sample.exp_no[worst]),
        most=abs(float(residuals.raw[worst])),
    )
    return Advice("good" if analysis.summary.r2 >= GOOD_Q2 else "doubtful", text)


def factor_advice(analysis: Analysis) -> Advice:
    def largest(sizes: list[float]) -> int:
        return int(np.argmax([for_ranking(size) for size in sizes]))

    mains, pairs = analysis.main_effects, analysis.interactions
    if not any(effect.size for effect in (*mains, *pairs)):
        return Advice("unknown", msg("No factor changes the prediction."))
    name = mains[largest([effect.size for effect in mains])].factor.name
    if not pairs:
        return Advice("unknown", msg("{name} changes the prediction most.", name=name))
    pair = pairs[largest([effect.size for effect in pairs])]
    text = msg(
        "{name} changes the prediction most. The largest interaction is that of {pair}.",
        name=name,
        pair=f"{pair.factor.name} × {(pair.other or pair.factor).name}",
    )
    return Advice("unknown", text)
