"""Bayesian potential terms (DuMouchel and Jones 1994): not fitted, but guarded against by the design."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from factorwise.core.arrays import Floats, Points
from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, msg
from factorwise.core.model.model import Model
from factorwise.core.study.model_settings import ModelType
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import designable, study_terms
from factorwise.core.study.terms import Term, monomial, parse_terms


def potential_terms(study: Study) -> tuple[Term, ...]:
    """The study's potential terms, without those that are in the model already."""
    primary = set(study_terms(study).terms)
    wanted = study.model.potential
    terms = _automatic(study, primary) if wanted == "auto" else parse_terms(wanted, study)
    chosen = designable((term for term in terms if term not in primary), study)
    if len(chosen) + len(primary) > MAX_TERMS + 1:
        message = msg(
            "With its potential terms the model has more than {limit}. Choose fewer.", limit=MAX_TERMS
        )
        raise InputError(message, ("model", "potential"))
    return chosen


def _automatic(study: Study, primary: set[Term]) -> tuple[Term, ...]:
    """Triefenbach's table 4.2."""
    highest = {factor.name: factor.highest_power for factor in study.factors if factor.is_designed}
    mixture = [study.factors[index].name for index in study.mixture_indices]
    process = [name for name in highest if name not in mixture]
    kind = study.model.type if study.model.terms is None else _nearest_type(primary)

    def products(names: list[str], size: int, most_factors: float = np.inf) -> list[Term]:
        terms = map(monomial, combinations(names, size)) if len(names) <= most_factors else ()
        return [term for term in terms if term not in primary]

    def powers(names: list[str], power: int, most_factors: float = np.inf) -> list[Term]:
        able = [name for name in names if highest[name] >= power]
        return [monomial([name] * power) for name in able] if len(names) <= most_factors else []

    if kind in ("linear", "interaction"):
        terms = products(process, 2) or powers(process, 2)
        if kind == "linear":
            terms += products(mixture, 2, 20) + powers(mixture, 2, 20)
    elif kind == "quadratic":
        terms = powers(process, 2) + products(process, 2) + powers(process, 3, 10) + products(process, 3, 6)
        terms += powers(mixture, 3, 12) + products(mixture, 3, 6)
    else:
        terms = products(mixture, 3, 6)
    return tuple(terms)


def _nearest_type(terms: set[Term]) -> ModelType:
    if any(term.degree > 2 for term in terms):
        return "cubic"
    if any(power == 2 for term in terms for _, power in term.powers):
        return "quadratic"
    return "interaction" if any(term.degree == 2 for term in terms) else "linear"


@dataclass(frozen=True, eq=False)
class PotentialColumns:
    """Potential terms as their residuals from the model over the candidates, scaled to a range of one."""

    primary: Model
    potential: Model
    regression: Floats
    multipliers: Floats

    def matrix(self, points: Points) -> Floats:
        residuals = self.potential.matrix(points) - self.primary.matrix(points) @ self.regression
        return residuals * self.multipliers


def scale_potential(primary: Model, terms: tuple[Term, ...], candidates: Points) -> PotentialColumns:
    """A term that the model already explains over the candidates becomes a column of zeros."""
    potential = primary.with_terms(terms)
    x, z = primary.defined_matrix(candidates), potential.defined_matrix(candidates)
    norms = np.linalg.norm(x, axis=0) + np.finfo(float).tiny
    regression = np.linalg.lstsq(x / norms, z)[0] / norms[:, None]
    ranges = np.ptp(z - x @ regression, axis=0)
    varies = ranges > 1e-9 * np.abs(z).max(axis=0)
    return PotentialColumns(primary, potential, regression, varies / np.where(varies, ranges, 1.0))
