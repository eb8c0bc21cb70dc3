"""From a belief about each period's log rate to the distribution of demand over any weeks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.forecast.evidence import Noise
from slcp_xl.core.adaptive.forecast.luck import luck_of_sum
from slcp_xl.core.arrays import Floats, Ints

_LEAST_MEAN = 1e-6
_MOST_RATE = 1e15  # numpy draws no larger Poisson count


@dataclass(frozen=True)
class Window:
    """The sum of some weeks' rates."""

    mean: Floats
    shares: Floats  # of that, by period
    covariance: Floats  # of its log with each period's
    doubt: Floats  # the variance of its log

    @property
    def log_median(self) -> Floats:
        return np.log(self.mean) - self.doubt / 2


@dataclass(frozen=True)
class Forecast:
    """The weeks from now to the season's end, for some rows."""

    rate: Floats  # expected, by row and week
    period: Ints  # of each week, from 0
    covariance: Floats  # of the log rates, by row, period and period
    loadings: Floats  # the part of that which comes from the product's shocks
    noise: Noise
    goes_on: Floats | float = 1.0  # the chance that the row sells at these rates, and not nothing
    luck: Floats | None = None  # the variance of each event's log uplift, by row and week

    @cached_property
    def rest(self) -> Counts:
        return self.until(self.rate.shape[1])

    @property
    def shared_part(self) -> Floats:
        """How much of the rest's variance is shared with the product's other retailers."""
        rest = self.window(self.rate)
        shared = ((rest.shares[:, None] @ self.loadings)[:, 0] ** 2).sum(axis=1)
        luck = self._luck(self.rate, rest)[0]
        return np.asarray((shared + luck) / (self._variation(self.rate, rest) + luck)).clip(max=1)

    @property
    def news(self) -> Floats:
        """How far each normal score of this week's demand moves the log of the later weeks'."""
        later, now = self.rate * (np.arange(self.rate.shape[1]) > 0), self.rate[:, :1]
        deviation = np.sqrt(self._variation(now, self.window(now)))
        return np.asarray(self.window(later).covariance[:, 0] / deviation)

    def until(self, end: ArrayLike, weights: Floats | None = None) -> Counts:
        """The demand in the first `end` weeks, for all rows or for each, times any `weights`."""
        end = np.asarray(end)[..., None]
        weeks = int(np.clip(end.max(), 1, self.rate.shape[1]))
        rate = self.rate[:, :weeks] * (np.arange(weeks) < end)
        if weights is not None:
            rate *= weights[:, :weeks]
        window = self.window(rate)
        lump, swing = self._lump_and_swing(rate, window)
        luck, tail = self._luck(rate, window)
        counts = Counts.around(window.mean, window.doubt + luck, lump, swing, self.noise.lot, tail)
        return replace(counts, sells=counts.sells * self.goes_on)

    def window(self, rate: Floats) -> Window:
        """Of these rates, which are for the first weeks."""
        mean, period = np.maximum(rate.sum(axis=1), _LEAST_MEAN), self.period[: rate.shape[1]]
        if period[-1] + 1 < len(period):
            rate = np.add.reduceat(rate, np.unique(period, return_index=True)[1], axis=1)
        shares, count = (rate / mean[:, None]).astype(np.float32), rate.shape[1]
        covariance = (self.covariance[:, :count, :count] @ shares[:, :, None])[:, :, 0]
        doubt = (covariance * shares).sum(axis=1, dtype=np.float64)
        return Window(mean, shares, covariance, np.maximum(doubt, 1e-9))

    def with_score(self, rest: Window, mean: Floats, variance: Floats) -> Self:
        """Once the normal score of the `rest`'s log is known to have this mean and variance."""
        along = (rest.covariance / np.sqrt(rest.doubt)[:, None]).astype(np.float32)
        change = along * mean[:, None] + along**2 * (variance[:, None] - 1) / 2
        narrowing = along * (variance[:, None] - 1).astype(np.float32)
        shrinking = (np.sqrt(variance / rest.doubt) - 1 / np.sqrt(rest.doubt)).astype(np.float32)
        of_score = rest.shares[:, None] @ self.loadings
        return replace(
            self,
            rate=self.rate * np.exp(change)[:, self.period],
            covariance=self.covariance + narrowing[:, :, None] * along[:, None],
            loadings=self.loadings + (along * shrinking[:, None])[:, :, None] * of_score,
        )

    def draw(self, shocks: Floats, random: np.random.Generator) -> Floats:
        """Whole units by path, row and week, given each row's product's `shocks` on each path.

        Those that `loadings` has no place for are the weeks' luck.
        """
        shocks, luck = np.split(shocks, [self.loadings.shape[2]], axis=2)
        own = _square_root(self.covariance - self.loadings @ self.loadings.transpose(0, 2, 1))
        scores = random.standard_normal((len(shocks), *own.shape[:2]))
        deviation = np.einsum("ntk,pnk->pnt", own, scores)
        deviation += np.einsum("ntk,pnk->pnt", self.loadings, shocks)
        variance, rest = np.diagonal(self.covariance, axis1=1, axis2=2), self.window(self.rate)
        rate = self.rate * np.exp(deviation - variance / 2)[:, :, self.period]
        # The weeks share out a total that is distributed as `rest` has it.
        total = np.exp(rest.log_median + (deviation * rest.shares).sum(axis=2))
        rate *= (total / np.maximum(rate.sum(axis=2), 1e-300))[:, :, None]
        if self.luck is not None:
            rate *= np.exp(np.sqrt(self.luck) * luck - self.luck / 2)
        excess = self.noise.excess(rate)
        lots = random.gamma(rate / excess, excess) / self.noise.lot
        units = np.round(self.noise.lot * random.poisson(lots.clip(0, _MOST_RATE)))
        return np.asarray(units * (random.random(units.shape[:2]) < self.goes_on)[:, :, None])

    def _luck(self, rate: Floats, window: Window) -> tuple[Floats | float, Floats | float]:
        if self.luck is None:
            return 0.0, 1.0
        return luck_of_sum(rate / window.mean[:, None], self.luck[:, : rate.shape[1]])

    def _variation(self, rate: Floats, window: Window) -> Floats:
        """The variance of the log of these weeks' demand, near enough."""
        lump, swing = self._lump_and_swing(rate, window)
        return window.doubt + np.log1p(swing + (self.noise.lot + lump) / window.mean)

    def _lump_and_swing(self, rate: Floats, window: Window) -> tuple[Floats, Floats]:
        noise, shares = self.noise, rate / window.mean[:, None]
        # A week whose rate may run far above the others' brings more noise with it.
        variance = np.diagonal(self.covariance, axis1=1, axis2=2)[:, : window.shares.shape[1]]
        apart = (variance - 2 * window.covariance + window.doubt[:, None]).clip(0, 2)
        squares = (shares**2 * np.exp(apart)[:, self.period[: rate.shape[1]]]).sum(axis=1)
        # Bursts count half as lumps and half as swing, which is right at the mean rate.
        bursts = noise.bursts * (shares * np.sqrt(rate)).sum(axis=1) / 2
        return noise.lump + bursts, noise.swing * squares + bursts / window.mean


def _square_root(covariance: Floats) -> Floats:
    """The symmetric one, which unlike Cholesky's exists for a singular matrix too."""
    values, vectors = np.linalg.eigh(covariance)
    scaled = vectors * np.sqrt(np.maximum(values, 0.0))[..., None, :]
    return np.asarray(scaled @ np.swapaxes(vectors, -1, -2))
