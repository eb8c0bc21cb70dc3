"""Fitting a Gaussian process to the log rates behind a history's counts.

Each step treats the counts as normal measurements of their log rates (penalised
quasi-likelihood), and moves the variances toward the maximum of that marginal likelihood.
"""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.adaptive.kernels import USUAL_NOISE, USUAL_VARIANCES, any_season, kernels
from slcp_xl.core.arrays import Floats

_SMOOTH_STEPS = 25
_FREE_STEPS = 4
_USUAL_WEIGHT = 2.0  # the usual variances count as this many measurements
_SMOOTH_WEIGHT = 2.0  # the kernels count as this many rows for each week of the season
_ANY_SEASON_WEIGHT = 1.0  # in rows
_USUAL = np.append(USUAL_VARIANCES, [USUAL_NOISE, 1.0])  # then noise and lump


@dataclass(frozen=True)
class CurveFit:
    curve: Floats
    curve_doubt: Floats  # the covariance of its error
    smooth: Floats  # the covariance between weeks that the kernels explain
    covariance: Floats  # that, moved toward the history's own
    noise: float
    lump: float
    deviations: Floats  # each row's from the curve


def fit_curves(units: Floats) -> CurveFit:
    """`units` has no negative cell and no row without sales."""
    rates, sizes = _Rates(units), _USUAL
    for _ in range(_SMOOTH_STEPS):
        parts = kernels(rates.curve)
        smooth = np.tensordot(sizes[:-2], parts, 1)
        rates.improve(smooth, *sizes[-2:])
        sizes = _resized(sizes, parts, rates)

    rows, weeks = units.shape
    covariance, (noise, lump) = smooth, sizes[-2:]
    trust = (rows - 1) / (rows - 1 + _SMOOTH_WEIGHT * weeks)
    for _ in range(_FREE_STEPS if rows > 1 else 0):  # EM, for a covariance of any form
        rates.improve(covariance, noise, lump)
        excess = rates.pull.T @ rates.pull / (rows - 1) - rates.precision.mean(axis=0)
        covariance = trust * (covariance + covariance @ excess @ covariance) + (1 - trust) * smooth
    deviations = rates.log_rate - rates.log_rate.mean(axis=0)
    return CurveFit(rates.curve, rates.curve_doubt, smooth, covariance, noise, lump, deviations)


class _Rates:
    """Each row's most likely log rates, and their mean curve, under given variances."""

    def __init__(self, units: Floats) -> None:
        totals = units.sum(axis=1, keepdims=True)
        share = (units / totals).mean(axis=0) + 0.3 / totals.sum() + 1e-6
        usual_curve, between_seasons = any_season(len(share))
        self._units, self._identity = units, np.eye(len(share))
        self._free_level = 1 + np.log(totals).var()
        # A week in which nothing ever sold would otherwise sink without end.
        self._anchor = usual_curve + np.log(totals).mean()
        self._anchoring = np.linalg.inv(between_seasons + 0.3 * self._identity + 100)
        self._anchoring *= _ANY_SEASON_WEIGHT
        self.curve = np.log(share) + np.log(totals).mean()
        self.log_rate = np.log(0.7 * units + 0.3 * share * totals)
        self._log_rate_doubt = np.zeros_like(units)

    def improve(self, covariance: Floats, noise: float, lump: float) -> None:
        """One damped step of Fisher scoring."""
        covariance = covariance + self._free_level
        self.rate = np.exp(self.log_rate + self._log_rate_doubt / 2)
        measured, error = self.log_rate + self._units / self.rate - 1, noise + lump / self.rate
        self.precision = np.linalg.inv(covariance + error[:, :, None] * self._identity)

        self.curve_doubt = np.linalg.inv(self.precision.sum(axis=0) + self._anchoring)
        gradient = self._pull(measured).sum(axis=0) + self._anchoring @ (self._anchor - self.curve)
        self.curve = self.curve + (self.curve_doubt @ gradient).clip(-1, 1)
        self.pull = self._pull(measured)
        self.log_rate += 0.8 * (self.curve + self.pull @ covariance - self.log_rate).clip(-1, 1)
        doubt = error - error**2 * np.diagonal(self.precision, axis1=1, axis2=2)
        self._log_rate_doubt = doubt.clip(0, 2)

    def _pull(self, measured: Floats) -> Floats:
        return np.asarray(np.einsum("ntu,nu->nt", self.precision, measured - self.curve))


def _resized(sizes: Floats, parts: Floats, rates: _Rates) -> Floats:
    """Scale each variance by the ratio of the squares seen along it to those expected."""
    pull, rows = rates.pull, len(rates.pull)
    diagonal = np.diagonal(rates.precision, axis1=1, axis2=2)

    def along_each(between_weeks: Floats, by_cell: Floats) -> Floats:
        noises = [by_cell.sum(), (by_cell / rates.rate).sum()]
        return sizes * np.append(np.tensordot(parts, between_weeks, 2), noises)

    seen = along_each(pull.T @ pull, pull**2)
    expected = along_each(rates.precision.sum(axis=0), diagonal) * (rows - 1) / rows
    unusual = np.sqrt(sizes / _USUAL)
    sizes = sizes * (seen + _USUAL_WEIGHT / unusual) / (expected + _USUAL_WEIGHT * unusual)
    return np.append(sizes[:-1], max(sizes[-1], 1.0))  # nothing sells in less than whole units
