"""Puts every test to a set of effects, and draws one conclusion from them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from factorwise.core.analysis.effects.contrasts import Contrasts, Effect
from factorwise.core.analysis.effects.lenth import LenthVerdict
from factorwise.core.analysis.effects.method import Level, Verdict
from factorwise.core.analysis.effects.methods import METHODS
from factorwise.core.arrays import Flags, Ints

LEAST_EFFECTS = 3
# With fewer effects than this, two real ones can hide each other however large they are.
_ENOUGH_EFFECTS = 7

# What decides: most of the five methods, t tests, either of these, being other than zero, or nothing.
Basis = Literal["majority", "t", "t-or-majority", "no-noise", "none"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Judgement:
    """`doubtful` effects are not `active`, but some test finds or suspects them.

    `verdicts` is empty for fewer than three effects; `t_test` is None without an estimate of the noise.
    """

    contrasts: Contrasts
    verdicts: dict[str, Verdict]
    t_test: Verdict | None
    basis: Basis
    active: Flags
    doubtful: Flags

    @property
    def effects(self) -> tuple[Effect, ...]:
        return self.contrasts.effects

    @property
    def lenth(self) -> LenthVerdict | None:
        verdict = self.verdicts.get("lenth")
        return verdict if isinstance(verdict, LenthVerdict) else None

    @property
    def is_weak(self) -> bool:
        """Whether even a very large effect could have been missed."""
        return self.basis in ("majority", "none") and len(self.effects) < _ENOUGH_EFFECTS

    @property
    def noise(self) -> float:
        """The common standard error of the effects, from the tests that decide; zero if there is none."""
        if self.basis == "t":
            return self.contrasts.std_error
        return self.lenth.pse if self.lenth else 0.0

    @property
    def votes(self) -> Ints:
        return _votes(self.verdicts, len(self.effects))

    def labels(self, flags: Flags) -> tuple[str, ...]:
        """Of the flagged effects, from the largest down."""
        return tuple(self.effects[index].label for index in self.contrasts.sample.order if flags[index])


def judge_contrasts(contrasts: Contrasts, level: Level, *, is_exact: bool) -> Judgement:
    """`is_exact` says that runs were left over to estimate the noise, and showed none."""
    sample, count = contrasts.sample, len(contrasts.effects)
    methods = METHODS if count >= LEAST_EFFECTS else {}
    verdicts = {name: method.judge(sample, level) for name, method in methods.items()}
    t_test = _t_test(contrasts.effects, level)
    basis = _basis(contrasts, verdicts, t_test, is_exact)
    active = sample.beyond(0.0) if basis == "no-noise" else np.zeros(count, bool)
    if basis in ("majority", "t-or-majority"):
        active |= 2 * _votes(verdicts, count) > len(verdicts)
    if t_test is not None:
        active |= t_test.active
    suspected = np.zeros(count, bool)
    for verdict in filter(None, (*verdicts.values(), t_test)):
        suspected |= verdict.active if verdict.possible is None else verdict.active | verdict.possible
    return Judgement(
        contrasts=contrasts,
        verdicts=verdicts,
        t_test=t_test,
        basis=basis,
        active=active,
        doubtful=suspected & ~active,
    )


def _votes(verdicts: dict[str, Verdict], count: int) -> Ints:
    return sum((verdict.active.astype(np.intp) for verdict in verdicts.values()), np.zeros(count, np.intp))


def _t_test(effects: tuple[Effect, ...], level: Level) -> Verdict | None:
    p = np.array([effect.p for effect in effects])
    if np.isnan(p).all():
        return None
    active = p < level.alpha_of_each(len(p))
    return Verdict(active=active, possible=(p < level.alpha) & ~active)


def _basis(
    contrasts: Contrasts, verdicts: dict[str, Verdict], t_test: Verdict | None, is_exact: bool
) -> Basis:
    """The t tests decide alone once they have as many degrees of freedom as Lenth's m / 3."""
    lenth = verdicts.get("lenth")
    has_scale = isinstance(lenth, LenthVerdict) and lenth.pse > 0
    if t_test is not None:
        is_enough = all(effect.df >= len(contrasts.effects) / 3 for effect in contrasts.effects)
        return "t-or-majority" if has_scale and not is_enough else "t"
    if is_exact or (verdicts and not has_scale):
        return "no-noise"
    return "majority" if verdicts else "none"
