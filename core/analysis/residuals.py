"""What the model misses in each run, and what would change without that run (Cook and Weisberg 1982)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from factorwise.core.analysis.fit import Fit
from factorwise.core.analysis.strata import group_sums
from factorwise.core.analysis.system import System
from factorwise.core.analysis.variance_ratio import LARGEST_RATIO
from factorwise.core.arrays import Floats, Ints

# A run with less than this share of its variance left in the residuals is fitted exactly.
_NO_SLACK = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Residuals:
    """An entry per run used. `fitted` has fixed blocks in it, but no random group effects.

    `left_out` is the error of predicting a run from the others. `studentised` is the residual over its
    standard error estimated without the run; in a mixed model, after the group's effect is taken out.
    `scores` are the normal quantiles of their ranks, and `influence` is Cook's distance.
    """

    fitted: Floats
    raw: Floats
    left_out: Floats
    leverage: Floats
    studentised: Floats
    scores: Floats
    influence: Floats
    df: float


def analyse_residuals(fit: Fit, system: System) -> Residuals:
    found, runs = fit.estimate, len(fit.sample)
    x = system.x[:, found.columns]
    fitted = x @ found.coefficients
    raw = np.zeros(len(x)) if found.is_exact else system.y - fitted
    # The values may be met exactly while the slopes are not.
    raw[:runs] *= np.abs(raw[:runs]).max() > 1e-14 * np.abs(fit.sample.values).max()
    if fit.projection is None:
        left_out, leverage, standardised, shift = _deletions(fit, system, x, raw)
        df = _df_of_values(fit, system, x) if fit.sample.further else found.residual_df
    else:
        left_out, leverage, df = fit.projection.errors, fit.projection.leverage, found.residual_df
        slack = np.where(1 - leverage > _NO_SLACK, 1 - leverage, np.nan)
        standardised, shift = raw / np.sqrt(slack), raw**2 * leverage / slack**2
    has_noise = found.residual_df and raw[:runs].any() and found.ratio != LARGEST_RATIO
    variance = found.variance if has_noise else np.nan
    studentised = _studentised(standardised / np.sqrt(variance), found.residual_df, fit.projection is None)
    return Residuals(
        fitted=fitted[:runs],
        raw=raw[:runs],
        left_out=left_out,
        leverage=leverage,
        studentised=studentised,
        scores=_normal_scores(studentised),
        influence=shift / variance / len(found.columns),
        df=float(df),
    )


def _weighted(fit: Fit, system: System, columns: Floats) -> tuple[Floats, Floats]:
    """V⁻¹ times the columns, and the diagonal of V⁻¹."""
    found, runs = fit.estimate, len(fit.sample)
    precision = found.weights[system.kind] ** 2
    weighted = columns * precision[:, None]
    if (group := fit.sample.group) is not None:
        shrinkage = (found.ratio / (1 + found.ratio * np.bincount(group)))[group]
        weighted[:runs] -= shrinkage[:, None] * group_sums(columns[:runs], group)[group]
        precision[:runs] -= shrinkage
    return weighted, precision


def _df_of_values(fit: Fit, system: System, x: Floats) -> float:
    """Among other measurements, the values lose only their own share of the hat matrix's trace."""
    basis, runs = x @ fit.estimate.root, len(fit.sample)
    return runs - float((basis * _weighted(fit, system, basis)[0])[:runs].sum())


def _deletions(fit: Fit, system: System, x: Floats, raw: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Per run: the error when left out, the leverage, the residual at variance σ², and the squared shift.

    With P = V⁻¹ - V⁻¹X(X'V⁻¹X)⁻¹X'V⁻¹, leaving out rows S moves the fit by what P[S, S]⁻¹ (Py)[S] explains.
    """
    found, runs = fit.estimate, len(fit.sample)
    basis = x @ found.root
    weighted, precision = _weighted(fit, system, np.column_stack([basis, raw]))
    # Rows are brought to unit precision; one of zeros stands for a slope that a run lacks.
    rows = np.vstack([weighted / np.sqrt(precision)[:, None], np.zeros(weighted.shape[1])])
    rows = rows[_rows_of_runs(fit)]
    pull, residual = rows[:, :, :-1], rows[:, :, -1:]
    slack = np.eye(rows.shape[1]) - pull @ pull.transpose(0, 2, 1)
    is_needed = np.linalg.eigvalsh(slack)[:, 0] < _NO_SLACK
    own = np.where(slack[:, 0, 0] < _NO_SLACK, np.nan, slack[:, 0, 0])
    leverage = np.minimum(1 - slack[:, 0, 0], 1)
    slack[is_needed] = np.eye(rows.shape[1])
    shift = (pull * np.linalg.solve(slack, residual)).sum(axis=1)
    shift[is_needed] = np.nan
    left_out = raw[:runs] + (basis[:runs] * shift).sum(axis=1)
    left_out[is_needed] = np.nan
    return left_out, leverage, residual[:, 0, 0] / np.sqrt(own), (shift**2).sum(axis=1)


def _rows_of_runs(fit: Fit) -> Ints:
    """Runs × kinds of measurement: the system's row, or -1."""
    sample, start = fit.sample, len(fit.sample)
    columns = [np.arange(start)]
    for rows in (each.rows for each in sample.further):
        at = np.minimum(np.searchsorted(rows, sample.rows), len(rows) - 1)
        columns.append(np.where(rows[at] == sample.rows, start + at, -1))
        start += len(rows)
    return np.column_stack(columns)


def _studentised(standardised: Floats, df: int, can_delete: bool) -> Floats:
    if df < 2 or not can_delete:
        return standardised
    # If the other runs fit exactly the ratio is infinite; a thousand says the same and can be drawn.
    rest = np.maximum(df - standardised**2, df * (df - 1) * 1e-6)
    return np.asarray(standardised * np.sqrt((df - 1) / rest))


def _normal_scores(values: Floats) -> Floats:
    """Blom's plotting positions."""
    known = np.flatnonzero(np.isfinite(values))
    scores = np.full(len(values), np.nan)
    ranks = np.arange(1, len(known) + 1)
    scores[known[np.argsort(values[known].round(9), kind="stable")]] = ndtri(
        (ranks - 0.375) / (len(known) + 0.25)
    )
    return scores
