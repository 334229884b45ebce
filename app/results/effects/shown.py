"""How one stratum's effects are marked, alike in every plot."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from factorwise.app.findings import Figure, TermKey
from factorwise.app.language import format_number, tr
from factorwise.core.analysis.effects.analysis import EffectsAnalysis
from factorwise.core.analysis.effects.choosing import FittedTerms
from factorwise.core.analysis.effects.contrasts import Effect
from factorwise.core.analysis.effects.method import Verdict
from factorwise.core.analysis.effects.verdicts import Judgement
from factorwise.core.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from factorwise.app.plots.canvas import Canvas

_MOST_BARS = 40
_MOST_LABELS = 25
_MOST_ALIASES = 6


@dataclass(frozen=True, eq=False)
class Shown:
    """`fitted` is None where the fitted model is not marked, as in a report."""

    analysis: EffectsAnalysis
    judgement: Judgement
    unit: str
    fitted: FittedTerms | None

    @property
    def values(self) -> Floats:
        return self.judgement.contrasts.sample.effects

    @property
    def order(self) -> Ints:
        return self.judgement.contrasts.sample.order

    @property
    def overall(self) -> Verdict:
        return Verdict(active=self.judgement.active, possible=self.judgement.doubtful)

    @property
    def otherwise(self) -> str:
        """What an effect is called that no test finds."""
        return tr("Unclear") if self.judgement.is_weak else tr("Like noise")

    @cached_property
    def is_fitted(self) -> Flags:
        fitted = self.fitted
        return np.array([bool(fitted and fitted.standing_for(each)) for each in self.judgement.effects])

    def titled(self, title: str) -> str:
        name = self.analysis.scale
        return {
            "all": tr("{title}: {name}", title=title, name=name),
            "whole-plot": tr("{title}: {name}, whole plots", title=title, name=name),
            "sub-plot": tr("{title}: {name}, sub-plots", title=title, name=name),
        }[self.judgement.contrasts.stratum]

    def figure(self, name: str, title: str, draw: Callable[["Canvas"], None], caption: str = "") -> Figure:
        stratum = self.judgement.contrasts.stratum
        parts = (name, self.analysis.response) + (() if stratum == "all" else (stratum,))
        return Figure("-".join(parts), self.titled(title), draw, caption)

    def axis_title(self, *, is_size: bool) -> str:
        if self.judgement.contrasts.is_rescaled:
            title = tr("Standardised size") if is_size else tr("Standardised effect")
        else:
            title = tr("Size of effect") if is_size else tr("Effect")
        return f"{title} ({self.unit})" if self.unit else title

    def draw_points(self, canvas: "Canvas", x: Floats, y: Floats, verdict: Verdict, among: Ints) -> None:
        """`x` and `y` have an entry for each of the effects `among`. The outstanding ones are labelled."""
        largest = set(self.order[:_MOST_LABELS].tolist())
        for flags, ink, name, symbol in self._classes(verdict):
            own = among[flags[among]]
            is_labelled = symbol != "o" or len(self.values) < 8
            canvas.points(
                x[flags[among]],
                y[flags[among]],
                ink=ink,
                name=name,
                symbol=symbol,
                size=9 if symbol == "o" else 15,
                labels=[
                    self.judgement.effects[at].label if at in largest else "" for at in own if is_labelled
                ],
                tips=self._tips(own),
                keys=self._keys(own),
            )
        self._mark_fitted(canvas, x, y, among)

    def draw_bars(
        self, canvas: "Canvas", heights: Floats, verdict: Verdict, *, by_size: bool = False
    ) -> None:
        among = self.order[:_MOST_BARS] if by_size else np.sort(self.order[:_MOST_BARS])
        canvas.x.name_places([self.judgement.effects[at].label for at in among])
        for flags, ink, name, _ in self._classes(verdict):
            places = np.flatnonzero(flags[among])
            own = among[places]
            canvas.bars(places, heights[own], ink=ink, name=name, tips=self._tips(own), keys=self._keys(own))
        self._mark_fitted(canvas, np.arange(len(among), dtype=float), heights[among], among)

    @property
    def bars_caption(self) -> str:
        if len(self.values) <= _MOST_BARS:
            return ""
        return tr("The {shown} largest of {count} effects.", shown=_MOST_BARS, count=len(self.values))

    def _classes(self, verdict: Verdict) -> Iterator[tuple[Flags, str, str, str]]:
        """Flags, ink, name and symbol; the noise first, so that it is painted beneath."""
        possible = np.zeros_like(verdict.active) if verdict.possible is None else verdict.possible
        yield ~(verdict.active | possible), "main", self.otherwise, "o"
        yield possible, "warning", tr("Doubtful"), "t1"
        yield verdict.active, "accent", tr("Active"), "d"

    def _mark_fitted(self, canvas: "Canvas", x: Floats, y: Floats, among: Ints) -> None:
        marked = self.is_fitted[among]
        canvas.points(
            x[marked],
            y[marked],
            ink="text",
            name=tr("In the model"),
            size=5.5,
            tips=self._tips(among[marked]),
            keys=self._keys(among[marked]),
        )

    def _keys(self, among: Ints) -> list[TermKey]:
        return [TermKey(self.judgement.effects[at].label) for at in among]

    def _tips(self, among: Ints) -> list[str]:
        effects = (self.judgement.effects[at] for at in among)
        return [
            f"{' '.join(filter(None, [each.label, alias_text(each)]))}\n{format_number(each.value)}"
            for each in effects
        ]


def alias_text(effect: Effect) -> str:
    """The rest of the sum that an effect measures, as in "+ C*E − F*G"."""
    parts = [f"{'+' if sign > 0 else '−'} {label}" for sign, label, _ in effect.aliases[:_MOST_ALIASES]]
    return " ".join(parts + ["…"] * (len(effect.aliases) > _MOST_ALIASES))
