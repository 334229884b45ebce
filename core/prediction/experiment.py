"""A finished experiment: its fitted responses, and the region that they speak for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from factorwise.core.analysis.fit import Fit, fit_response
from factorwise.core.arrays import Flags, Floats, Points
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.prediction.settings import adds_up, with_settings
from factorwise.core.region.feasibility import reach
from factorwise.core.region.region import Region, build_region
from factorwise.core.study.study import Study
from factorwise.core.worksheet.worksheet import Worksheet

# Corners that a good design leaves out have up to about twice the leverage of its runs.
_FAR_LEVERAGE = 4.0


@dataclass(frozen=True, eq=False)
class Experiment:
    """`unfitted` says why a response has no fit.

    `low` and `high` are the settings that each factor can reach, and `centre` is an allowed point
    in the middle. An uncontrolled factor has the range and the mean of its runs.
    """

    study: Study
    worksheet: Worksheet
    fits: Mapping[str, Fit]
    unfitted: Mapping[str, Message]
    region: Region
    low: Floats
    high: Floats
    centre: Floats
    greatest_leverage: Mapping[str, float]

    @property
    def notes(self) -> tuple[Message, ...]:
        notes = list(map(self.why_unfitted, self.unfitted))
        if aliased := tuple(name for name, fit in self.fits.items() if fit.aliases):
            note = msg(
                "The predictions of {names} leave out terms that the runs cannot estimate.", names=aliased
            )
            notes.append(note)
        return tuple(notes)

    def why_unfitted(self, name: str) -> Message:
        return msg("{name} cannot be predicted. {cause}", name=name, cause=self.unfitted[name])

    @property
    def varied_factors(self) -> list[int]:
        return [int(index) for index in np.flatnonzero(self.high > self.low)]

    @cached_property
    def used_factors(self) -> list[int]:
        """The factors that some prediction depends on. Mixture components count all or none."""
        used = {index for fit in self.fits.values() for index in fit.model.used_factors}
        parts = set(self.study.mixture_indices)
        return sorted(used | parts if used & parts else used)

    def held_point(self, chosen: Mapping[str, float | str]) -> Floats:
        """The centre with these settings, as far as they still fit the study."""
        point = with_settings(self.study, self.centre, chosen).clip(self.low, self.high)
        if parts := list(self.study.mixture_indices):
            blend = point[parts] if adds_up(self.study, point[None])[0] else self.centre[parts]
            point[parts] = blend * (self.study.mixture_total / blend.sum())
        return point

    def listed_points(self, rows: Sequence[Mapping[str, float | str]]) -> Points:
        """A setting that a row does not give is the centre's."""
        points = [with_settings(self.study, self.centre, row) for row in rows]
        return np.array(points).reshape(len(rows), len(self.centre))

    def is_current(self, study: Study, worksheet: Worksheet) -> bool:
        """Whether these would give the same fits."""
        is_same_study = replace(study, optimization=self.study.optimization) == self.study
        return worksheet is self.worksheet and is_same_study

    def is_outside(self, points: Points) -> Flags:
        """Whether points break a bound or a constraint."""
        slack = 1e-9 * (self.high - self.low)
        beyond = ((points < self.low - slack) | (points > self.high + slack)).any(axis=1)
        return np.asarray(beyond | ~self.region.contains(points))

    def is_far_from_runs(self, points: Points) -> Flags:
        """Extrapolation that the bounds do not show: the model is much less sure here than at any run."""
        far = np.zeros(len(points), bool)
        for name, fit in self.fits.items():
            far |= _leverage(fit, points) > _FAR_LEVERAGE * self.greatest_leverage[name]
        return far


@np.errstate(invalid="ignore", over="ignore")
def _leverage(fit: Fit, points: Points) -> Floats:
    directions = fit.on_fitted_columns(fit.model.matrix(points)) @ fit.estimate.root
    return np.asarray((directions**2).sum(axis=1))


def fit_experiment(study: Study, worksheet: Worksheet) -> Experiment:
    """Refuses only if no response at all can be fitted."""
    if not study.responses:
        raise InputError(msg("There is no response yet. Add one in the Worksheet."))
    fits, errors = {}, {}
    for response in study.responses:
        try:
            fits[response.name] = fit_response(study, worksheet, response.name)
        except InputError as error:
            errors[response.name] = error
    if not fits:
        raise next(iter(errors.values()))
    region = build_region(study)
    (low, high), centre = _reachable_bounds(region), region.centre_points(1)[0].copy()
    for index, factor in enumerate(study.factors):
        if factor.type == "uncontrolled":
            seen = worksheet.settings[worksheet.included, index]
            seen = seen[np.isfinite(seen)] if np.isfinite(seen).any() else np.zeros(1)
            low[index], high[index], centre[index] = seen.min(), seen.max(), seen.mean()
    unfitted = {name: error.message for name, error in errors.items()}
    leverages = {name: float(_leverage(fit, fit.sample.points).max(initial=0)) for name, fit in fits.items()}
    return Experiment(study, worksheet, fits, unfitted, region, low, high, centre, leverages)


def _reachable_bounds(region: Region) -> tuple[Floats, Floats]:
    """A mixture component can take no more, and no less, than the other limits leave it."""
    low, high = region.study.bounds
    for part in region.parts:
        if own := list(part.study.mixture_indices):
            low[part.columns[own]], high[part.columns[own]] = (end[own] for end in reach(part))
    return low, high
