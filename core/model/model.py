"""The one builder of model matrices, for the search, the evaluation, the fit and the prediction."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from factorwise.core.arrays import Floats, Ints, Points
from factorwise.core.limits import MAX_TERMS
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.model.scaling import Scales, study_scales
from factorwise.core.study.expressions import Apply, evaluate, names_in
from factorwise.core.study.factors import Factor
from factorwise.core.study.responses import Response
from factorwise.core.study.study import Study
from factorwise.core.study.term_sets import study_terms
from factorwise.core.study.terms import INTERCEPT, Term


@dataclass(frozen=True)
class _Power:
    factor: int
    power: int


@dataclass(frozen=True)
class _Level:
    factor: int
    level: int


@dataclass(frozen=True)
class _Function:
    function: Apply
    power: int


@dataclass(frozen=True)
class _Difference:
    first: int
    second: int


_Part = _Power | _Level | _Function | _Difference


@dataclass(frozen=True, eq=False)
class Model:
    """Terms with the coding of their factors. A term with qualitative factors has several columns."""

    factors: tuple[Factor, ...]
    terms: tuple[Term, ...]
    scales: Scales
    notes: tuple[Message, ...] = ()

    def with_terms(self, terms: Iterable[Term]) -> "Model":
        """Other terms under the same coding."""
        return replace(self, terms=tuple(terms), notes=())

    @property
    def has_intercept(self) -> bool:
        return INTERCEPT in self.terms

    @cached_property
    def term_columns(self) -> dict[Term, slice]:
        widths = (
            math.prod(max(self._level_counts[name] - 1, 1) for name, _ in term.powers) for term in self.terms
        )
        ends = pairwise(accumulate(widths, initial=0))
        return {term: slice(*span) for term, span in zip(self.terms, ends, strict=True)}

    @property
    def parameters(self) -> int:
        return self.term_columns[self.terms[-1]].stop if self.terms else 0

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The name of each column, such as `A*Oven[electric]`."""
        return tuple(self._label(term, parts) for term in self.terms for parts in self._columns_of(term))

    @cached_property
    def used_factors(self) -> tuple[int, ...]:
        """The indices of the factors that some term depends on."""
        return tuple(sorted({self._index[name] for term in self.terms for name in term.factors}))

    def matrix(self, points: Points) -> Floats:
        """A row per point. An entry is not finite where a setting is unknown or a function undefined."""
        return self._evaluated(np.asarray(points, float))

    def slopes(self, points: Points, factor: int) -> Floats:
        """The derivative of `matrix` per real unit of one numeric factor.

        A complex step (Squire and Trapp 1998) subtracts nothing, so it is exact to rounding. Only
        where the derivative does not exist does the result depend on the step.
        """

        def stepped(step: float) -> Floats:
            moved = points.astype(complex)
            moved[:, factor] += 1j * step
            return np.asarray(self._evaluated(moved).imag / step)

        size = float(self.scales.spread[factor])
        slopes = stepped(size * 2.0**-80)
        if any(term.functions for term in self.terms):
            exists = np.isclose(slopes, stepped(size * 2.0**-100), 1e-6, 1e-12 / size)
            slopes[~(exists & np.isfinite(self.matrix(points)))] = np.nan
        # A vanishing derivative of a cube leaves the step's square behind.
        slopes[np.abs(slopes) * size < 2.0**-150] = 0.0
        return slopes

    def defined_matrix(self, points: Points) -> Floats:
        """`matrix`, refusing points at which a term has no value."""
        matrix = self.matrix(points)
        if not np.isfinite(matrix).all():
            row, column = np.argwhere(~np.isfinite(matrix))[0]
            term = next(term for term, span in self.term_columns.items() if column < span.stop)
            settings = tuple(
                msg("{name} = {value}", name=name, value=float(points[row, self._index[name]]))
                for name in term.factors
            )
            message = msg(
                "The term {term} has no value at {settings}. Change the setting, or remove the term.",
                term=term.label,
                settings=settings,
            )
            raise InputError(message, ("model", "terms"))
        return matrix

    @cached_property
    def _index(self) -> dict[str, int]:
        return {factor.name: index for index, factor in enumerate(self.factors)}

    @cached_property
    def _level_counts(self) -> dict[str, int]:
        return {factor.name: len(factor.labels) for factor in self.factors}

    def _columns_of(self, term: Term) -> Iterable[tuple[_Part, ...]]:
        choices: list[list[_Part]] = []
        for name, power in term.powers:
            index, levels = self._index[name], self._level_counts[name]
            choices.append([_Level(index, j) for j in range(1, levels)] if levels else [_Power(index, power)])
        choices += [[_Function(function, power)] for function, power in term.functions]
        if term.difference:
            choices.append([_Difference(*(self._index[name] for name in term.difference))])
        return product(*choices)

    def _label(self, term: Term, parts: tuple[_Part, ...]) -> str:
        levels = {
            self.factors[part.factor].name: f"[{self.factors[part.factor].labels[part.level]}]"
            for part in parts
            if isinstance(part, _Level)
        }
        return term.spell(lambda name: name + levels.get(name, "")) if levels else term.label

    @cached_property
    def _plan(self) -> tuple[tuple[_Part, ...], Ints]:
        """The distinct parts, and per column the parts to multiply; 0 stands for the number one."""
        columns = [parts for term in self.terms for parts in self._columns_of(term)]
        numbers: dict[_Part, int] = {}
        picks = np.zeros((max([1, *map(len, columns)]), len(columns)), np.intp)
        for column, parts in enumerate(columns):
            picks[: len(parts), column] = [numbers.setdefault(part, len(numbers) + 1) for part in parts]
        return tuple(numbers), picks

    def _evaluated(self, points: NDArray[Any]) -> NDArray[Any]:
        parts, picks = self._plan
        values = np.ones((len(points), len(parts) + 1), points.dtype)
        with np.errstate(all="ignore"):
            scaled = self.scales.scaled(points)
            for number, part in enumerate(parts, 1):
                values[:, number] = self._value_of(part, points, scaled)
            matrix: NDArray[Any] = values.take(picks[0], axis=1)
            for pick in picks[1:]:
                matrix *= values.take(pick, axis=1)
        return matrix

    def _value_of(self, part: _Part, points: NDArray[Any], scaled: NDArray[Any]) -> Any:
        if isinstance(part, _Power):
            return scaled[:, part.factor] ** part.power
        if isinstance(part, _Level):
            setting = points[:, part.factor].real
            return np.where(np.isnan(setting), np.nan, 1.0 * (setting == part.level) - (setting == 0))
        if isinstance(part, _Difference):
            return scaled[:, part.first] - scaled[:, part.second]
        columns = {name: points[:, self._index[name]] for name in names_in(part.function)}
        return evaluate(part.function, columns) ** part.power


def design_model(study: Study, response: Response | None = None) -> Model:
    """The model that a design is built and judged for."""
    chosen = study_terms(study, response)
    return _checked(Model(study.factors, chosen.terms, study_scales(study, chosen.terms), chosen.notes))


def fit_model(study: Study, response: Response, points: Points) -> Model:
    """The model to fit to a response measured at `points`."""
    chosen = study_terms(study, response, fitted=True)
    return _checked(
        Model(study.factors, chosen.terms, study_scales(study, chosen.terms, points), chosen.notes)
    )


def _checked(model: Model) -> Model:
    if not model.terms:
        raise InputError(msg("The model has no terms. Add at least one."), ("model", "terms"))
    if model.parameters > MAX_TERMS + 1:
        message = msg(
            "The model has {count} parameters, and the limit is {limit}. Use fewer terms or levels.",
            count=model.parameters,
            limit=MAX_TERMS,
        )
        raise InputError(message, ("model", "terms"))
    if len(set(model.labels)) < len(model.labels):
        twice = next(label for label in model.labels if model.labels.count(label) > 1)
        raise InputError(
            msg("Two terms would both be called '{label}'. Rename the factor.", label=twice), ("factors",)
        )
    return model
