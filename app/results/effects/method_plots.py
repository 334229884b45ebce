"""Each method's own plots and key figures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from factorwise.app.findings import Figure
from factorwise.app.language import tr
from factorwise.app.results.effects.plots import draw_noise_line
from factorwise.app.results.effects.shown import Shown
from factorwise.core.analysis.effects.box_meyer import ACTIVE_ABOVE, INFLATION, PRIOR, BoxMeyerVerdict
from factorwise.core.analysis.effects.daniel import DanielVerdict, half_normal_quantiles
from factorwise.core.analysis.effects.dong import DongVerdict
from factorwise.core.analysis.effects.lenth import LenthVerdict
from factorwise.core.analysis.effects.loughin_noble import LoughinNobleVerdict
from factorwise.core.analysis.effects.method import Verdict

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas


def _caption(shown: Shown, text: str) -> str:
    return f"{text} {shown.bars_caption}".strip()


def _draw_margin(canvas: "Canvas", limit: float, name: str, *, is_inner: bool = False) -> None:
    for side in (limit, -limit):
        canvas.rule(y=side, ink="muted" if is_inner else "text", name=name, dashed=is_inner)


def _daniel_plots(shown: Shown, verdict: DanielVerdict) -> list[Figure]:
    sizes, rest = np.abs(shown.values), np.flatnonzero(~verdict.active)

    def draw_all(canvas: "Canvas") -> None:
        quantiles = half_normal_quantiles(shown.values)
        canvas.axes(tr("Size of effect over Daniel's scale"), tr("Half-normal quantile"))
        draw_noise_line(canvas, 1.0, np.array([0, quantiles.max()]))
        if verdict.guardrails:
            heights = np.sort(quantiles)[::-1][: len(verdict.guardrails)]
            canvas.line(verdict.guardrails, heights, ink="muted", width=1.4)
            canvas.points(verdict.guardrails, heights, ink="muted", name=tr("Guardrail"), symbol="s", size=6)
        shown.draw_points(canvas, sizes / verdict.scale, quantiles, verdict, np.arange(len(sizes)))

    def draw_rest(canvas: "Canvas") -> None:
        quantiles = half_normal_quantiles(sizes[rest])
        canvas.axes(shown.axis_title(is_size=True), tr("Half-normal quantile"))
        draw_noise_line(canvas, verdict.final_scale, np.array([0, quantiles.max()]))
        shown.draw_points(canvas, sizes[rest], quantiles, verdict, rest)

    if not verdict.scale:
        return []
    return [
        shown.figure(
            "daniel",
            tr("Daniel's plot"),
            draw_all,
            tr("From the top down, effects are active while they lie to the right of the guardrail."),
        ),
        shown.figure(
            "daniel-remaining",
            tr("Daniel's remaining effects"),
            draw_rest,
            tr("Without the active effects, the rest should follow the line."),
        ),
    ]


def lenth_plots(shown: Shown, verdict: LenthVerdict, marks: Verdict | None = None) -> list[Figure]:
    """The bars are coloured by `marks`, or else by Lenth's own verdict."""

    def draw(canvas: "Canvas") -> None:
        canvas.y.title = shown.axis_title(is_size=False)
        shown.draw_bars(canvas, shown.values, marks or verdict)
        _draw_margin(canvas, verdict.me, tr("±ME"), is_inner=True)
        _draw_margin(canvas, verdict.sme, tr("±SME"))

    caption = tr("ME is the margin of error for one effect, SME for all at once.")
    if shown.judgement.basis == "t":
        caption = f"{caption} {tr('Here the t tests decide instead.')}"
    return [shown.figure("lenth", tr("Lenth's plot"), draw, _caption(shown, caption))]


def _dong_plots(shown: Shown, verdict: DongVerdict) -> list[Figure]:
    def draw(canvas: "Canvas") -> None:
        canvas.y.title = shown.axis_title(is_size=False)
        shown.draw_bars(canvas, shown.values, verdict)
        _draw_margin(canvas, verdict.limit, tr("Limit"))

    caption = _caption(shown, tr("Effects beyond the limit are active."))
    return [shown.figure("dong", tr("Dong's plot"), draw, caption)]


def _loughin_noble_plots(shown: Shown, verdict: LoughinNobleVerdict) -> list[Figure]:
    def draw(canvas: "Canvas") -> None:
        canvas.y.title, canvas.y.limits = "1 − p", (-0.03, 1.05)
        shown.draw_bars(canvas, 1 - verdict.p, verdict, by_size=True)
        canvas.rule(y=1 - verdict.critical_p, ink="text", name=tr("Limit"), dashed=False)

    caption = tr("The last effect that reaches the limit is active, and so is every larger one to its left.")
    return [shown.figure("loughin-noble", tr("Loughin and Noble's plot"), draw, _caption(shown, caption))]


def _box_meyer_plots(shown: Shown, verdict: BoxMeyerVerdict) -> list[Figure]:
    def draw(canvas: "Canvas") -> None:
        canvas.y.title, canvas.y.limits = tr("Probability"), (-0.03, 1.05)
        shown.draw_bars(canvas, verdict.posterior, verdict)
        canvas.rule(y=ACTIVE_ABOVE, ink="text", name=tr("Limit"), dashed=False)

    caption = tr("This method ignores the error rate, and gives more false alarms than the others.")
    return [shown.figure("box-meyer", tr("Box and Meyer's plot"), draw, _caption(shown, caption))]


def _daniel_figures(verdict: DanielVerdict) -> dict[str, float]:
    first = {tr("First guardrail"): verdict.guardrails[0]} if verdict.guardrails else {}
    return {tr("Scale"): verdict.scale, **first, tr("Scale of the remaining effects"): verdict.final_scale}


def _lenth_figures(verdict: LenthVerdict) -> dict[str, float]:
    return {
        tr("Pseudo standard error (PSE)"): verdict.pse,
        tr("Margin of error (ME)"): verdict.me,
        tr("Simultaneous margin of error (SME)"): verdict.sme,
        tr("Simulated multiple of PSE, experiment-wise"): verdict.critical_eer,
        tr("Simulated multiple of PSE, individual"): verdict.critical_ier,
    }


def _dong_figures(verdict: DongVerdict) -> dict[str, float]:
    return {
        tr("Scale"): verdict.s1,
        tr("Limit"): verdict.limit,
        tr("Simulated limit"): verdict.simulated_limit,
    }


def _loughin_noble_figures(verdict: LoughinNobleVerdict) -> dict[str, float]:
    name = tr("Critical p, runs permuted") if verdict.permuted else tr("Critical p, normal errors assumed")
    return {name: verdict.critical_p}


def _box_meyer_figures(_verdict: BoxMeyerVerdict) -> dict[str, float]:
    return {tr("Prior probability"): PRIOR, tr("Spread of active effects over noise (k)"): INFLATION}


@dataclass(frozen=True)
class Presentation:
    """Both take the method's own kind of verdict."""

    plots: Callable[[Shown, Any], list[Figure]]
    key_figures: Callable[[Any], dict[str, float]]


PRESENTATIONS = {
    "daniel": Presentation(_daniel_plots, _daniel_figures),
    "lenth": Presentation(lenth_plots, _lenth_figures),
    "dong": Presentation(_dong_plots, _dong_figures),
    "loughin-noble": Presentation(_loughin_noble_plots, _loughin_noble_figures),
    "box-meyer": Presentation(_box_meyer_plots, _box_meyer_figures),
}
