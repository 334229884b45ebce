"""The figures by which any set of runs is judged as a design."""

from dataclasses import dataclass

import numpy as np

from factorwise.core.arrays import Floats
from factorwise.core.designs.run_counts import WISE_RESIDUAL_DF
from factorwise.core.evaluation import grouping
from factorwise.core.evaluation.aliases import MOST_LEFT_OUT, LabelledMatrix, alias_matrix, left_out_model
from factorwise.core.evaluation.information import Information, information_of
from factorwise.core.evaluation.notes import run_notes, undefined_notes
from factorwise.core.evaluation.power import TermTest, lowest_power, power_of, term_tests
from factorwise.core.evaluation.scope import Scope
from factorwise.core.evaluation.variance import bias, greatest_variance, region_variance, variances_by_block
from factorwise.core.messages import InputError, Message, msg
from factorwise.core.study.design_settings import DesignSettings
from factorwise.core.study.study import Study
from factorwise.core.worksheet.runs import Runs

FEW_RESIDUAL_DF = WISE_RESIDUAL_DF


@dataclass(frozen=True, eq=False, kw_only=True)
class Properties:
    """With M = X'V⁻¹X / n and d(x) = f(x)'M⁻¹f(x). An undefined figure is NaN, and a note says why.

    `det_root`, `trace` and `max_eigenvalue` are of M⁻¹. `mean_variance` and `max_variance` are of d(x)
    over the points that `g_points` describes, `region_variance` over the whole region. Only power and
    cost depend on `settings`, so other ones can be put in without judging the runs again.
    """

    runs: int
    parameters: int
    residual_df: int
    log10_det: float = np.nan
    condition_number: float = np.nan
    trace: float = np.nan
    max_eigenvalue: float = np.nan
    mean_variance: float = np.nan
    max_variance: float = np.nan
    region_variance: float = np.nan
    bias: float = np.nan
    g_points: Message
    settings: DesignSettings
    tests: tuple[TermTest, ...] = ()
    alias: LabelledMatrix | None = None
    equivalent_estimation: bool
    blocks_orthogonal: bool | None
    whole_plots: int
    hard_changes: int
    randomised: grouping.Randomised | None = None
    is_weighted: bool = False
    notes: tuple[Message, ...] = ()

    @property
    def is_singular(self) -> bool:
        return bool(np.isnan(self.log10_det))

    @property
    def normalized_log10_det(self) -> float:
        return float(self.log10_det / self.parameters - np.log10(self.runs))

    @property
    def d_efficiency(self) -> float:
        return float(100 * np.power(10.0, self.normalized_log10_det))

    @property
    def det_root(self) -> float:
        return 100 / self.d_efficiency

    @property
    def g_efficiency(self) -> float:
        return 100 * self.parameters / self.max_variance

    @property
    def total_variance(self) -> float:
        """J = V + n · bias_ratio² · B**; NaN unless the settings give the ratio as a number."""
        ratio = self.settings.bias_ratio
        if not isinstance(ratio, float | int):
            return np.nan
        return self.mean_variance + self.runs * ratio**2 * self.bias

    @property
    def term_tests(self) -> tuple[TermTest, ...]:
        return tuple(test for test in self.tests if not test.is_intercept)

    @property
    def power(self) -> dict[str, float]:
        """By term, and by single column for terms with qualitative factors."""
        tests = tuple(each for test in self.tests for each in (test, *test.columns))
        powers = power_of(tests, self.settings.effect_size).tolist()
        return {test.label: power for test, power in zip(tests, powers, strict=True)}

    @property
    def lowest_power(self) -> float:
        """NaN if some term cannot be tested."""
        return lowest_power(self.tests, self.settings.effect_size)

    @property
    def cost(self) -> float:
        """Juslin 2022, 5.4.1."""
        return self.runs * self.settings.run_cost + self.hard_changes * self.settings.change_cost

    @property
    def randomised_cost(self) -> float:
        return self.runs * (self.settings.run_cost + self.settings.change_cost)

    @property
    def largest_alias(self) -> float:
        return np.nan if self.alias is None else float(np.nanmax(np.abs(self.alias.values), initial=0))

    @property
    def has_few_residual_df(self) -> bool:
        return not (self.is_weighted or self.is_singular) and self.residual_df < FEW_RESIDUAL_DF


def evaluate_design(study: Study, runs: Runs, weights: Floats | None = None) -> Properties:
    """Judge runs for the study's model. `weights` are the shares of an approximate design."""
    return evaluate_in(Scope(study), runs, weights)[0]


def evaluate_in(scope: Scope, runs: Runs, weights: Floats | None = None) -> tuple[Properties, Information]:
    """`evaluate_design` for one of several designs, with the information behind its figures."""
    study = scope.study
    if not any(factor.is_designed for factor in study.factors):
        raise InputError(msg("No factor can be set by a design. Add one that can."), ("factors",))
    used = sorted({at for model in scope.model.models for at in model.used_factors})
    is_known = np.asarray(np.isfinite(runs.points[:, used]).all(axis=1))
    if not is_known.any():
        raise InputError(msg("No run has all its settings. Add or include runs, or fill in their settings."))
    information = information_of(
        study, scope.model, runs.take(is_known), None if weights is None else weights[is_known]
    )
    count, plots = len(information.runs), information.runs.whole_plot
    changes = grouping.hard_changes(study, information)
    tests = term_tests(information) if weights is None else ()
    left_out = left_out_model(scope.model)
    has_aliases = not information.is_singular and left_out.parameters <= MOST_LEFT_OUT
    figures = {} if information.is_singular else _precision(scope, information)
    notes = [*run_notes(scope.region, information, len(runs) - count), *undefined_notes(information, tests)]
    if not (has_aliases or information.is_singular):
        notes.append(msg("The interactions outside the model are too many for an alias matrix."))
    properties = Properties(
        runs=count,
        parameters=information.parameters,
        residual_df=len(information.matrix) - information.rank,
        g_points=scope.description,
        settings=study.design,
        tests=tests,
        alias=alias_matrix(information, left_out) if has_aliases else None,
        equivalent_estimation=grouping.is_equivalent_estimation(information),
        blocks_orthogonal=grouping.has_orthogonal_blocks(information),
        whole_plots=0 if plots is None else changes,
        hard_changes=changes,
        randomised=grouping.fully_randomised(information),
        is_weighted=weights is not None,
        notes=tuple(notes),
        **figures,
    )
    return properties, information


def _precision(scope: Scope, information: Information) -> dict[str, float]:
    count = len(information.runs)
    least_precise = float(np.linalg.eigvalsh(information.covariance)[-1])
    most_precise = float(np.linalg.eigvalsh(information.whitened.T @ information.whitened)[-1])
    at_candidates = variances_by_block(information, scope.judged[1])
    return {
        "log10_det": information.log10_det,
        "condition_number": (least_precise * most_precise) ** 0.5,
        "trace": count * float(np.trace(information.covariance)),
        "max_eigenvalue": count * least_precise,
        "mean_variance": float(at_candidates.mean()),
        "max_variance": greatest_variance(scope, information, at_candidates.max(axis=1)),
        "region_variance": region_variance(scope, information),
        "bias": bias(scope, information),
    }
