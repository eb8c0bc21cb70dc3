"""Fitting a Gaussian process to the log rates behind a history's counts.

Each step turns every count into a normal measurement of its log rate, given all the others
(expectation propagation), and moves the curve, the variances and the noise toward the maximum of
the likelihood.
"""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.evidence import Noise, weigh
from slcp_xl.core.adaptive.forecast.kernels import (
    Steadiness,
    any_season,
    by_period,
    kernels,
    periods,
    without_level,
)
from slcp_xl.core.adaptive.forecast.noise_fit import first_guess, refit
from slcp_xl.core.arrays import Floats, Ints

_SMOOTH_STEPS, _FREE_STEPS = 12, 3
_LEVEL_VARIANCE = 1.0  # only to start from: levels are learned apart, from all the rows


@dataclass(frozen=True)
class CurveFit:
    """The curve is by week. The others are covariances by period, with the level in them."""

    curve: Floats
    curve_doubt: Floats
    own: Floats
    shared: Floats
    noise: Noise
    steadiness: Steadiness
    strays: tuple[Floats, Floats]  # by period: each row's own, and what each run's rows share


def fit_curves(units: Floats, run: Ints, unsteadiness: float, stands_for: Floats) -> CurveFit:
    """`run` numbers the rows of one product in one season alike, from 0 and in order."""
    rates = _Rates(units, run, stands_for)
    usual_own, usual_shared = (
        np.array([*k, _LEVEL_VARIANCE]) for k in (priors.OWN_WAYS, priors.SHARED_WAYS)
    )
    own_sizes, shared_sizes = usual_own, usual_shared
    of_size, of_form = (
        float(np.interp(unsteadiness, (0, 1), w)) for w in (priors.SIZE_WEIGHT, priors.FORM_WEIGHT)
    )
    for _ in range(_SMOOTH_STEPS):
        ways = kernels(by_period(np.exp(rates.curve)))
        level = np.ones_like(ways[:1])
        own_ways, shared_ways = np.vstack([ways[:-1], level]), np.vstack([ways, level])
        own = np.tensordot(own_sizes, own_ways, 1)
        shared = np.tensordot(shared_sizes, shared_ways, 1)
        own_squares, shared_squares = rates.improve(own, shared)
        own_sizes = own_squares.resized(own_sizes, own_ways, usual_own, of_size)
        like_own = priors.SHARED_PART * np.append(own_sizes[:-1], rates.noise.swing)
        usual = np.append(like_own + unsteadiness * usual_shared[:-1], _LEVEL_VARIANCE)
        shared_sizes = shared_squares.resized(shared_sizes, shared_ways, usual, of_size)
    smooth_own, smooth_shared = own, shared
    for _ in range(_FREE_STEPS):
        own = own_squares.freed(own, smooth_own, of_form)
        shared = shared_squares.freed(shared, smooth_shared, of_form)
        own_squares, shared_squares = rates.improve(own, shared)
    return CurveFit(
        rates.curve, rates.curve_doubt, own, shared, rates.noise, rates.steadiness, rates.strays
    )


@dataclass(frozen=True)
class _Squares:
    """The products of the periods' pulls, seen and expected: equal at the best covariance."""

    seen: Floats
    expected: Floats
    count: float

    def resized(self, sizes: Floats, ways: Floats, usual: Floats, weight: float) -> Floats:
        """Scale each variance by the ratio of the squares seen along it to those expected."""
        seen, expected = (sizes * np.tensordot(ways, s, 2) for s in (self.seen, self.expected))
        unusual = np.sqrt(sizes / usual)
        return np.asarray(sizes * (seen + weight / unusual) / (expected + weight * unusual))

    def freed(self, covariance: Floats, smooth: Floats, weight: float) -> Floats:
        """A step of EM toward a covariance of any form, held near the `smooth` one."""
        found = self.count * covariance + covariance @ (self.seen - self.expected) @ covariance
        evidence = self.count + weight * len(smooth)
        return np.asarray(smooth + (found - self.count * smooth) / evidence)


class _Rates:
    """The measurements of each week's log rate, and the curve and noise that they lead to."""

    def __init__(self, units: Floats, run: Ints, stands_for: Floats) -> None:
        self._run, self._firsts = run, np.unique(run, return_index=True)[1]
        self._period, totals = periods(units.shape[1]), units.sum(axis=1)
        of_run = (np.bincount(run, totals) / np.bincount(run))[run]
        # Large rows hold the money, so they weigh more. The weights add up to the rows' worth.
        spread = np.sqrt(totals + of_run)
        weight = spread * stands_for
        self._weight = _worth(weight)
        self._run_weight = _worth(np.bincount(run, weight) / np.bincount(run))
        share = (stands_for / spread) @ units
        share = share / share.sum() + 0.3 / totals.sum() + 1e-6
        self._units = _with_floor(units, share * totals[:, None])
        size = np.log((4 * totals + of_run) / 5)
        self.curve = np.log(share) + self._weight @ size / self._weight.sum()
        self.noise, self._size = first_guess(units), size
        self.steadiness = Steadiness(0.0, float(self._weight @ size / self._weight.sum()))
        self._others = np.log(share) + size[:, None], np.full(units.shape, 0.3)
        self._measured, self._error = np.zeros((2, *units.shape))
        self._is_new = True
        # One imagined row of any season holds up the weeks in which nothing ever sold.
        usual_curve, between_seasons = any_season(len(share))
        self._anchor = usual_curve + size.mean()
        self._anchoring = _inverse(between_seasons + 0.3 * np.eye(len(between_seasons)) + 100)

    def improve(self, own: Floats, shared: Floats) -> tuple[_Squares, _Squares]:
        self._measure()
        run, identity, sum_runs = self._run, np.eye(len(own)), self._sum_runs
        information = by_period(1 / self._error)
        residual = by_period((self._measured - self.curve) / self._error) / information
        factor = self.steadiness.factor(self._size)
        straying = without_level(own, by_period(np.exp(self.curve)))
        own = own + (factor - 1)[:, None, None] * straying
        precision = _inverse(own + identity / information[:, :, None])
        of_run = sum_runs(precision)
        # The covariance of what a run's rows share, given them all; and the precision of the run.
        doubt = shared @ _inverse(identity + of_run @ shared)
        kept = identity - of_run @ doubt
        run_precision = kept @ of_run

        self.curve_doubt = _inverse(
            np.tensordot(self._run_weight, run_precision, 1) + self._anchoring
        )
        weeks = by_period(np.ones_like(self.curve))
        pull = self._run_weight @ _times(kept, sum_runs(_times(precision, residual)))
        pull += self._anchoring @ (by_period(self._anchor - self.curve) / weeks)
        step = (self.curve_doubt @ pull).clip(-1, 1)
        self.curve, residual = self.curve + step[self._period], residual - step

        shocks = _times(doubt, sum_runs(_times(precision, residual)))
        pulls = _times(precision, residual - shocks[run])
        run_pulls, self.strays = sum_runs(pulls), (_times(own, pulls), shocks)
        precision = precision - precision @ doubt[run] @ precision
        self._leave_each_out(residual - pulls / information, precision, information)
        self._refit_steadiness(factor[:, None, None] * straying, pulls, precision)
        # The curve takes one run's worth of freedom from what runs share.
        run_precision = run_precision - self._run_weight[:, None, None] * (
            run_precision @ self.curve_doubt @ run_precision
        )
        return (
            _squares(self._weight * factor, pulls, precision, self._weight.sum() - 1),
            _squares(self._run_weight, run_pulls, run_precision, self._run_weight.sum() - 1),
        )

    def _refit_steadiness(self, straying: Floats, pulls: Floats, precision: Floats) -> None:
        """One step of Fisher scoring."""
        explained, power = precision @ straying, self.steadiness.power
        score = (pulls * _times(straying, pulls)).sum(axis=1) - np.einsum("ntt->n", explained)
        information = np.einsum("ntu,nut->n", explained, explained)
        firmness = 2 / priors.STEADINESS_VARIANCE
        smaller = self.steadiness.usual_size - self._size
        smaller -= np.average(smaller, weights=information + 1e-12)
        step = (score @ smaller - firmness * power) / (information @ smaller**2 + firmness)
        self.steadiness = replace(self.steadiness, power=float(np.clip(power + step / 2, 0, 1)))

    def _measure(self) -> None:
        mean, variance = (each.ravel() for each in self._others)
        units, shape = self._units.ravel(), self._units.shape
        posterior = weigh(units, mean, variance, self.noise)
        measured, error = (each.reshape(shape) for each in posterior.as_measurement(mean, variance))
        if not self._is_new:  # half-way, since all the measurements move at once
            information = 0.7 / error + 0.3 / self._error
            measured = (0.7 * measured / error + 0.3 * self._measured / self._error) / information
            error = 1 / information
        self._measured, self._error, self._is_new = measured, error, False
        self.noise = refit(self.noise, units, posterior, np.repeat(self._weight, shape[1]))

    def _leave_each_out(self, fitted: Floats, precision: Floats, information: Floats) -> None:
        """What all the other counts say of each week's log rate."""
        left = np.diagonal(precision, axis1=1, axis2=2) / information
        variance = ((1 - left) / information).clip(1e-9)[:, self._period]
        mean = self.curve + fitted[:, self._period]
        others = 1 / np.maximum(1 / variance - 1 / self._error, 0.05)
        self._others = mean + (mean - self._measured) * others / self._error, others

    def _sum_runs(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._firsts)


def _with_floor(units: Floats, usual: Floats) -> Floats:
    """See LEAST_OF_USUAL. Where empty weeks are common they are lumpiness, and must stay empty."""
    density = np.average(units > 0, weights=usual)
    return np.maximum(units, np.floor(priors.LEAST_OF_USUAL * density**4 * usual))


def _squares(weight: Floats, pulls: Floats, precision: Floats, count: float) -> _Squares:
    return _Squares(
        (weight[:, None] * pulls).T @ pulls, np.tensordot(weight, precision, 1), max(count, 0.0)
    )


def _worth(weight: Floats) -> Floats:
    return np.asarray(weight * weight.sum() / (weight @ weight))


def _inverse(matrices: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrices))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[..., None])[..., 0])
