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
_USUAL = np.append(USUAL_VARIANCES, [USUAL_NOISE, 1.0])  # the kernels' sizes, noise and lump
_USUAL_WEIGHT = 2.0  # those count as this many measurements
_SMOOTH_WEIGHT = 2.0  # the kernels count as this many rows for each week of the season
# A run that stops dead is minus infinity in logs, and would swamp every variance. So a week
# counts as no less than this part of its usual share of the row's total.
_LEAST_OF_USUAL = 0.02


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

    covariance, (noise, lump) = smooth, sizes[-2:]
    evidence = rates.freedom + _SMOOTH_WEIGHT * len(smooth)
    for _ in range(_FREE_STEPS):  # EM, for a covariance of any form
        rates.improve(covariance, noise, lump)
        seen, expected = rates.squares()
        own = rates.freedom * covariance + covariance @ (seen - expected) @ covariance
        covariance = smooth + (own - rates.freedom * smooth) / evidence
    deviations = rates.log_rate - rates.log_rate.mean(axis=0)
    return CurveFit(rates.curve, rates.curve_doubt, smooth, covariance, noise, lump, deviations)


class _Rates:
    """Each row's most likely log rates, and their mean curve, under given variances."""

    def __init__(self, units: Floats) -> None:
        totals = units.sum(axis=1, keepdims=True)
        share = (units / totals).mean(axis=0)
        self._units = np.maximum(units, _LEAST_OF_USUAL * share * totals)
        self._identity, self._free_level = np.eye(len(share)), 1 + np.log(totals).var()
        # Large rows hold the money, so they weigh more. The weights add up to the rows' worth.
        weight = np.sqrt(totals[:, 0])
        self.weight = weight * weight.sum() / (weight @ weight)
        self.freedom = max(self.weight.sum() - 1, 0.0)
        # One imagined row of any season holds up the weeks in which nothing ever sold.
        usual_curve, between_seasons = any_season(len(share))
        self._anchor = usual_curve + np.log(totals).mean()
        self._anchoring = np.linalg.inv(between_seasons + 0.3 * self._identity + 100)

        share += 0.3 / totals.sum() + 1e-6
        self.curve = np.log(share) + np.log(totals).mean()
        self.log_rate = np.log(0.7 * units + 0.3 * share * totals)
        self._log_rate_doubt = np.zeros_like(units)

    def improve(self, covariance: Floats, noise: float, lump: float) -> None:
        """One damped step of Fisher scoring."""
        covariance = covariance + self._free_level
        self.rate = np.exp(self.log_rate + self._log_rate_doubt / 2)
        measured, error = self.log_rate + self._units / self.rate - 1, noise + lump / self.rate
        self.precision = np.linalg.inv(covariance + error[:, :, None] * self._identity)

        information = np.tensordot(self.weight, self.precision, 1)
        self.curve_doubt = np.linalg.inv(information + self._anchoring)
        pull = self.weight @ self._pull(measured) + self._anchoring @ (self._anchor - self.curve)
        self.curve = self.curve + (self.curve_doubt @ pull).clip(-1, 1)
        self.pull = self._pull(measured)
        self.log_rate += 0.8 * (self.curve + self.pull @ covariance - self.log_rate).clip(-1, 1)
        doubt = error - error**2 * np.diagonal(self.precision, axis1=1, axis2=2)
        self._log_rate_doubt = doubt.clip(0, 2)

    def squares(self, by_cell: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """The weighted products of the weeks' pulls: those seen, and those expected."""
        weight, kept = self.weight[:, None] * by_cell, self.freedom / self.weight.sum()
        expected = kept * (weight[:, :, None] * self.precision).sum(axis=0)
        return (weight * self.pull).T @ self.pull, expected

    def _pull(self, measured: Floats) -> Floats:
        """Each row's residuals times their precision: the gradient of its log likelihood."""
        return np.asarray(np.einsum("ntu,nu->nt", self.precision, measured - self.curve))


def _resized(sizes: Floats, parts: Floats, rates: _Rates) -> Floats:
    """Scale each variance by the ratio of the squares seen along it to those expected."""
    seen, expected = (
        sizes * np.append(np.tensordot(parts, plain, 2), [plain.trace(), per_unit.trace()])
        for plain, per_unit in zip(rates.squares(), rates.squares(1 / rates.rate), strict=True)
    )
    unusual = np.sqrt(sizes / _USUAL)
    sizes = sizes * (seen + _USUAL_WEIGHT / unusual) / (expected + _USUAL_WEIGHT * unusual)
    return np.append(sizes[:-1], max(sizes[-1], 1.0))  # nothing sells in less than whole units
