"""Each row's rate of demand in each week, in hindsight, from the weeks and stores that had stock.

The log rate is a first guess plus four effects: of the week, of the store, of the product in each
week, and a slow drift of the row's own. Their variances, and the noise, are learned as well.
"""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, floats, ratio, sums_by
from slcp_xl.core.lost_sales.counts import Counts

_SWEEPS, _SWEEPS_OF_A_LARGE_TABLE, _LARGE = 16, 6, 200_000  # cells
_LONGEST_STEP = 1.5  # in logs
_MOST_WAVES, _WAVES_OF_A_ROW = 16, 4
_PRIOR_GROUPS = 2  # what a first guess at a variance counts for
_MOST_LEVERAGE = 0.8
_CELLS_FOR_NOISE = 8000
_NOISE_STEPS = floats([1, 0.6, 1 / 0.6, 0.88, 1 / 0.88])
_LEAST_NOISE, _MOST_NOISE = floats([1, 0.002]), floats([1e6, 20])


class Rates:
    """`sales` is 0 and `sold_out` is true wherever a week says nothing of demand."""

    def __init__(
        self, sales: Floats, sold_out: Bools, product: Ints, retailer: Ints, guess: Floats
    ) -> None:
        self._sales, self._sold_out = sales, sold_out
        self._noise = floats([1, 0.2])  # the variance is these times the mean and its square
        rows, weeks = sales.shape
        self._effects = (
            _Effect(np.zeros(rows, dtype=np.int64), weeks, _MOST_WAVES, level=1.0, shape=0.5),
            _Effect(product, weeks, _MOST_WAVES, level=0.3, shape=0.1),
            _Effect(retailer, weeks, 1, level=0.3, shape=0.0),
            _Effect(np.arange(rows), weeks, _WAVES_OF_A_ROW, level=0.1, shape=0.02),
        )
        is_seen = ~sold_out | (sales > 0)
        guess = guess * (sales.sum() + 1) / (guess.sum(where=is_seen) + 1)
        self._log_rate = np.log(guess) + self._effects[1].start(sales, guess * is_seen)
        for _ in range(_SWEEPS if sales.size < _LARGE else _SWEEPS_OF_A_LARGE_TABLE):
            self._sweep()

    def draw(self, cells: Bools, shift: float, random: np.random.Generator) -> Counts:
        """One possible demand in each of the `cells`, were all their rates off by `shift`."""
        rows, weeks = np.nonzero(cells)
        error = sum(effect.draw_error(rows, weeks, random) for effect in self._effects)
        return self._counts(np.exp(self._log_rate[cells] + error + shift))

    def _counts(self, mean: Floats, doubt: Floats | float = 0.0) -> Counts:
        mean = np.maximum(mean, 1e-6)
        return Counts(mean, mean * (self._noise[0] + mean * (self._noise[1] + doubt)))

    def _sweep(self) -> None:
        """A Newton step for each effect in turn, on the likelihood of the sales and the floors."""
        counts, sold_out = self._counts(np.exp(self._log_rate)), self._sold_out
        demand, weight = self._sales.copy(), counts.mean**2 / counts.variance
        demand[sold_out], unknown = counts[sold_out].moments_from(demand[sold_out])
        weight[sold_out] *= np.clip(1 - unknown / counts.variance[sold_out], 0.0, 1.0)
        slope = (demand - counts.mean) * counts.mean / counts.variance
        weight = np.maximum(weight, np.abs(slope) / _LONGEST_STEP)
        for effect in self._effects:
            step = effect.refit(slope, weight)
            self._log_rate += step
            slope -= weight * step
        self._refit_noise(slope, weight)

    def _refit_noise(self, slope: Floats, weight: Floats) -> None:
        """By the likelihood of each week as the others predict it, since a fit flatters itself."""
        rows, weeks = np.nonzero(~self._sold_out | (self._sales > 0))
        every = len(rows) // _CELLS_FOR_NOISE + 1
        cells = rows[::every], weeks[::every]
        doubt = sum(effect.doubt(*cells) for effect in self._effects)
        leverage = np.minimum(doubt * weight[cells], _MOST_LEVERAGE)
        doubt = np.minimum(doubt / (1 - leverage), 1.0)
        mean = np.exp(self._log_rate[cells] - (doubt * slope[cells]).clip(-1, 1))
        sales, sold_out = self._sales[cells], self._sold_out[cells]
        for part in np.eye(2):
            options = np.clip(
                self._noise * _NOISE_STEPS[:, None] ** part, _LEAST_NOISE, _MOST_NOISE
            )
            fits = []
            for self._noise in options:
                fits.append(self._counts(mean, doubt).log_chance(sales, sold_out).sum())
            self._noise = options[np.argmax(fits)]


class _Effect:
    """For each group of rows, a sum of cosine waves over the season, with normal priors.

    `level` and `shape` are first guesses at the variance of the flat wave and of the slowest.
    """

    def __init__(self, group: Ints, weeks: int, waves: int, level: float, shape: float) -> None:
        self._group, order = np.unique(group, return_inverse=True)[1], np.arange(min(waves, weeks))
        self._waves = np.cos(np.pi * np.outer(np.arange(weeks) + 0.5, order) / weeks)
        self._pairs = (self._waves[:, :, None] * self._waves[:, None, :]).reshape(weeks, -1)
        self._first_guess = np.where(order, ratio(shape, order**2), level)
        self._variance = self._first_guess
        self._size = np.zeros((int(self._group.max()) + 1, len(order)))
        self._covariance = np.zeros((*self._size.shape, len(order)))

    def start(self, sales: Floats, due: Floats) -> Floats:
        """Begin at each group's level, which may be many steps away. Returns the change."""
        sold, due = (sums_by(self._group, part).sum(axis=1) for part in (sales, due))
        level = self._size[:, 0] = np.log((sold + 1) / (due + 1))
        self._variance = np.append(self._variance[0] + (level**2).mean(), self._variance[1:])
        return floats(level[self._group, None])

    def refit(self, slope: Floats, weight: Floats) -> Floats:
        """The change in each cell's log rate."""
        curvature = (sums_by(self._group, weight) @ self._pairs).reshape(self._covariance.shape)
        self._covariance = floats(np.linalg.inv(curvature + np.diag(1 / self._variance)))
        pull = sums_by(self._group, slope) @ self._waves - self._size / self._variance
        step = np.einsum("gij,gj->gi", self._covariance, pull)
        self._size += step
        # MacKay's update: squares over the number of groups that the data really determine.
        determined = 1 - np.einsum("gii->gi", self._covariance) / self._variance
        squares = (self._size**2).sum(axis=0) + _PRIOR_GROUPS * self._first_guess
        self._variance = squares / (determined.sum(axis=0) + _PRIOR_GROUPS)
        return floats((step @ self._waves.T)[self._group])

    def doubt(self, rows: Ints, weeks: Ints) -> Floats:
        """The variance of the effect in these cells."""
        by_week = self._covariance.reshape(len(self._size), -1) @ self._pairs.T
        return floats(by_week[self._group[rows], weeks])

    def draw_error(self, rows: Ints, weeks: Ints, random: np.random.Generator) -> Floats:
        """Centred so that it leaves the mean rate as it is."""
        scores = random.standard_normal(self._size.shape)
        error = np.einsum("gij,gj->gi", np.linalg.cholesky(self._covariance), scores)
        return floats(
            (error @ self._waves.T)[self._group[rows], weeks] - self.doubt(rows, weeks) / 2
        )
