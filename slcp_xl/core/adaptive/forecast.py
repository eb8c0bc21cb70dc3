"""From a belief about each week's log rate to the distribution of demand over any weeks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.level import Level
from slcp_xl.core.arrays import Bools, Floats, ratio

_TAIL_WEIGHT = 8  # degrees of freedom of the level's prior, a Student's t
_ODDS_LEVEL_IS_WRONG = 0.02  # so that sales can overrule a, b, c or the history altogether
_MOST_UNDONE = 2.0  # in log density: far out, the loose level is left in place
_NODES, _FARTHEST_SCORE = 32, 4.5
_LEAST_MEAN = 1e-6


@dataclass(frozen=True)
class _Window:
    """Some weeks' demand, before the total is taken into account."""

    demand: ShiftedLognormal
    shares: Floats  # of its mean, by week
    covariance: Floats  # of its log with each week's
    variance: Floats  # of its log


@dataclass(frozen=True)
class Forecast:
    """The weeks from now to the season's end, for some rows."""

    rate: Floats  # expected, by row and week
    covariance: Floats  # of the log rates, by row, week and week
    loadings: Floats  # the part of that which comes from the product's shocks
    noise: Floats
    lump: Floats
    level: Level
    set_aside: Floats  # the chance, from the product's sales, that the level is no guide at all
    loosening: float  # see Shape
    demand_so_far: Floats

    @cached_property
    def rest(self) -> ShiftedLognormal:
        return self._rest.demand.with_score(*self._rest_score)

    @cached_property
    def this_week(self) -> ShiftedLognormal:
        return self.over(self.weeks_before(1))

    @property
    def shared_part(self) -> Floats:
        """How much of the rest's variance is shared with the product's other retailers."""
        loadings = (self._rest.shares[:, None, :] @ self.loadings)[:, 0]
        return np.asarray(np.minimum((loadings**2).sum(axis=1) / self._rest.variance, 1.0))

    def weeks_before(self, end: ArrayLike) -> Bools:
        """Weights for `over`, with `end` counted from now: one for all rows, or one for each."""
        return np.arange(self.rate.shape[1]) < np.asarray(end)[..., None]

    def over(self, weights: Floats | Bools) -> ShiftedLognormal:
        """The sum of the weeks' demands, each times its weight."""
        window = self._window(weights)
        correlation, (mean, deviation) = self._correlation(window), self._rest_score
        variance = 1 - correlation**2 * (1 - deviation**2)
        return window.demand.with_score(correlation * mean, np.sqrt(variance))

    def correlation_with_rest(self, weights: Floats | Bools) -> Floats:
        before, deviation = self._correlation(self._window(weights)), self._rest_score[1]
        return np.asarray(before * deviation / np.sqrt(1 - before**2 * (1 - deviation**2)))

    def draw(self, scores: Floats, random: np.random.Generator) -> Floats:
        """Whole units by path, row and week, from the `scores` of each week's log rate."""
        variance = np.diagonal(self.covariance, axis1=1, axis2=2)
        rate = self.rate * np.exp(scores * np.sqrt(variance) - variance / 2)
        scale = self.lump[:, None] + self.noise[:, None] * rate
        units = (random.gamma(rate / scale, scale) + 1e-9 * rate).cumsum(axis=2)
        # Each path keeps its rank, and so what rows share, while the totals become `rest`'s.
        rank = units[:, :, -1].argsort(axis=0).argsort(axis=0)
        total = self.rest.quantile((rank + 0.5) / len(rank))
        units *= ratio(total, units[:, :, -1])[:, :, None]
        whole: Floats = np.floor(units + random.random((*rank.shape, 1)))
        return np.diff(whole, axis=2, prepend=0.0)

    @cached_property
    def _rest(self) -> _Window:
        return self._window(np.ones(self.rate.shape[1]))

    @cached_property
    def _rest_score(self) -> tuple[Floats, Floats]:
        """The mean and deviation of the rest's score, once the level's own prior is restored."""
        scores, widths = self._quadrature()
        total = self.demand_so_far + self._rest.demand.at_score(scores)
        squared, variance = (np.log(total + 0.01) - self.level.mean) ** 2, self.level.variance
        known = -(_TAIL_WEIGHT + 1) / 2 * np.log1p(squared / variance / (_TAIL_WEIGHT - 2))
        undone = np.minimum(squared / (variance + self.loosening) / 2, _MOST_UNDONE)
        loose = widths * np.exp(-(scores**2) / 2)
        informed = loose * np.exp(known + undone) * np.sqrt(1 + self.loosening / variance)
        odds_wrong = _ODDS_LEVEL_IS_WRONG * loose.sum(axis=0) / informed.sum(axis=0)
        # The odds count twice, or a remote chance would widen the middle of every range.
        weight = informed + odds_wrong * _ODDS_LEVEL_IS_WRONG * loose
        weight *= (1 - self.set_aside) / weight.sum(axis=0)
        weight += self.set_aside * loose / loose.sum(axis=0)
        mean = (weight * scores).sum(axis=0)
        return mean, np.sqrt((weight * (scores - mean) ** 2).sum(axis=0))

    def _quadrature(self) -> tuple[Floats, Floats]:
        """Scores of the rest and their widths, closest together where the level's prior peaks."""
        totals = np.exp(self.level.mean + np.sqrt(self.level.variance) * np.array([[0], [1]]))
        peak, beyond = self._rest.demand.score_of(totals - self.demand_so_far)
        centre = peak.clip(-_FARTHEST_SCORE, _FARTHEST_SCORE)
        width = np.where(centre == peak, beyond - peak, np.inf).clip(0.01, _FARTHEST_SCORE)
        first, last = np.arcsinh((_FARTHEST_SCORE * np.array([[-1], [1]]) - centre) / width)
        steps = np.linspace(first, last, _NODES)
        return centre + width * np.sinh(steps), np.cosh(steps)

    def _window(self, weights: Floats | Bools) -> _Window:
        rate = self.rate * weights
        mean = np.maximum(rate.sum(axis=1), _LEAST_MEAN)
        shares = rate / mean[:, None]
        covariance = (self.covariance @ shares[:, :, None])[:, :, 0]
        doubt = np.maximum((covariance * shares).sum(axis=1), 0.0)
        # A week whose rate may run far above the others' brings more noise with it.
        beyond = np.diagonal(self.covariance, axis1=1, axis2=2) - doubt[:, None]
        noise = self.noise * (shares**2 * np.exp(np.minimum(beyond, 1.0))).sum(axis=1)
        return _Window(
            ShiftedLognormal.of_counts(mean, np.expm1(doubt), noise, self.lump),
            shares,
            covariance,
            doubt + np.log1p(noise + self.lump / mean),
        )

    def _correlation(self, window: _Window) -> Floats:
        rest = self._rest
        noise = self.noise * (window.shares * rest.shares).sum(axis=1)
        noise += self.lump / np.maximum(self.rate.sum(axis=1), _LEAST_MEAN)
        covariance = (rest.covariance * window.shares).sum(axis=1) + np.log1p(noise)
        return np.asarray(np.clip(covariance / np.sqrt(rest.variance * window.variance), -1, 1))
