"""What is believed of every row's remaining weeks, updated by each week's sales.

This is a two-stage Kalman filter. Each row is filtered as if its product's shocks were known,
while keeping track of how its answer depends on them; each product then pools what its rows say
of those shocks. That equals one filter over all of a product's rows, at a cost linear in rows.
"""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.evidence import surprise, weigh
from slcp_xl.core.adaptive.forecast import LOOSENING, Forecast
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.arrays import Bools, Floats, Ints, ratio

_CELLS_IN_A_BLOCK = 400_000  # keeps temporary arrays small, however long the table
_TRUST_IN_RANGES = 6  # the model's own ranges count as this many weeks of this season's errors
_MOST_VARIANCE = 10.0  # of a week's log rate; past it, means say nothing but overflow

# The coming week: the mean and variance of its log rate, and its demand.
_Expected = tuple[Floats, Floats, ShiftedLognormal]


class Belief:
    """Rows are sorted by product. `learn` takes the weeks in order."""

    def __init__(self, model: Model, product: Ints, start: Ints) -> None:
        self.week, self._model, self._start = 0, model, start
        self._product = np.unique(product, return_inverse=True)[1]
        self._demand_so_far = np.zeros(len(product))
        products, weeks = self._product[-1] + 1, len(model.shape.curve)
        # Errors so far, by product, against those expected: a factor on every variance.
        self._surprises, self._weeks_seen = np.zeros(products), np.zeros(products)
        step = max(_CELLS_IN_A_BLOCK // weeks**2, 1)
        slices = [slice(first, first + step) for first in range(0, len(product), step)]
        self._blocks = [(rows, _Rates(model[rows], start[rows])) for rows in slices]
        # The shocks start as independent standard normals; this is their information form.
        self._precision = np.tile(np.eye(weeks + 1), (products, 1, 1))
        self._pull = np.zeros((products, weeks + 1))
        self._expected: list[_Expected] = []

    def forecasts(self) -> Iterator[tuple[slice, Forecast]]:
        """A block of rows at a time."""
        expected = []
        for rows, rates in self._blocks:
            mean, loadings = self._with_shocks(rows, rates)
            covariance = rates.covariance + loadings @ loadings.transpose(0, 2, 1)
            forecast = self._forecast(rows, mean, covariance)
            this_week = forecast.over(forecast.weeks_before(1))
            expected.append((mean[:, 0].copy(), covariance[:, 0, 0].copy(), this_week))
            yield rows, forecast
        self._expected = expected

    def learn(self, sales: Floats, sold_out: Bools) -> None:
        """Take in one week, and move on to the next."""
        if not self._expected:
            for _ in self.forecasts():
                pass
        sales, shape = np.maximum(sales, 0.0), self._model.shape
        has_started = self._start <= self.week
        surprises = np.zeros_like(sales)
        for (rows, rates), (mean, variance, demand) in zip(
            self._blocks, self._expected, strict=True
        ):
            seen = weigh(sales[rows], sold_out[rows], mean, variance, shape.noise, shape.lump)
            self._demand_so_far[rows] += seen.demand * has_started[rows]
            surprises[rows] = surprise(sales[rows], sold_out[rows], demand)
            error = np.where(has_started[rows], seen.error, np.inf)
            self._pool(rows, *rates.learn(seen.log_rate, error))
        telling = has_started & ~(sold_out & (sales == 0))
        counts = np.bincount(self._product, telling)
        mean_surprise = ratio(np.bincount(self._product, surprises * telling), counts)
        self._surprises += mean_surprise * self._widening()
        self._weeks_seen += counts > 0
        self.week, self._expected = self.week + 1, []

    def trust_ranges(self) -> None:
        """Forget how the errors so far compared with those expected."""
        self._surprises = self._weeks_seen.copy()

    def draw(self, paths: int, random: np.random.Generator) -> Floats:
        """Whole units of demand in the remaining weeks, by path, row and week."""
        shocks = random.standard_normal((paths, *self._pull.shape))
        drawn = []
        for (rows, rates), (_, forecast) in zip(self._blocks, self.forecasts(), strict=True):
            loadings = self._with_shocks(rows, rates)[1]
            own = random.standard_normal((paths, *forecast.rate.shape))
            deviation = np.einsum("ntk,pnk->pnt", _root(rates.covariance.astype(np.float64)), own)
            deviation += np.einsum("ntk,pnk->pnt", loadings, shocks[:, self._product[rows]])
            variance = np.diagonal(rates.covariance, axis1=1, axis2=2) + (loadings**2).sum(axis=2)
            drawn.append(forecast.draw(deviation / np.sqrt(variance), random))
        return np.concatenate(drawn, axis=1)

    def _widening(self) -> Floats:
        return (self._surprises + _TRUST_IN_RANGES) / (self._weeks_seen + _TRUST_IN_RANGES)

    def _with_shocks(self, rows: slice, rates: "_Rates") -> tuple[Floats, Floats]:
        """The mean log rates, and their loadings on the standard normals still unknown."""
        product = self._product[rows]
        present, product = slice(product[0], product[-1] + 1), product - product[0]
        root = np.linalg.inv(np.linalg.cholesky(self._precision[present]))
        shocks = root @ self._pull[present, :, None]
        loadings = rates.loadings @ root.transpose(0, 2, 1)[product]
        return rates.mean + (loadings @ shocks[product])[:, :, 0], loadings

    def _forecast(self, rows: slice, mean: Floats, covariance: Floats) -> Forecast:
        shape, widening = self._model.shape, self._widening()[self._product[rows]]
        variance = np.diagonal(covariance, axis1=1, axis2=2)
        factor = np.minimum(widening, _MOST_VARIANCE / variance.max(axis=1))
        is_selling = self.week + np.arange(mean.shape[1]) >= self._start[rows, None]
        return Forecast(
            np.exp(mean + factor[:, None] * variance / 2) * is_selling,
            covariance * factor[:, None, None],
            shape.noise * widening,
            np.maximum(shape.lump * widening, 1.0),
            self._model.level[rows],
            self._demand_so_far[rows].copy(),
        )

    def _pool(self, rows: slice, loadings: Floats, residual: Floats) -> None:
        present, firsts = np.unique(self._product[rows], return_index=True)
        squares = loadings[:, :, None] * loadings[:, None, :]
        self._precision[present] += np.add.reduceat(squares, firsts)
        self._pull[present] += np.add.reduceat(loadings * residual[:, None], firsts)


class _Rates:
    """Some rows' log rates in the remaining weeks: `mean` + `loadings` × the product's shocks,
    give or take `covariance`. The two large arrays are single precision, to halve the memory."""

    def __init__(self, model: Model, start: Ints) -> None:
        level, shape = model.level, model.shape
        loosening = 1 + LOOSENING / level.variance
        whole_season = level.mean - np.log(shape.share_from(start) * shape.weekly_rate.sum())
        self.mean = whole_season[:, None] + shape.curve
        self.covariance = (shape.own + (loosening * level.own)[:, None, None]).astype(np.float32)
        self.loadings = np.empty((*self.mean.shape, len(shape.curve) + 1), dtype=np.float32)
        self.loadings[:, :, :-1] = _root(shape.shared)
        self.loadings[:, :, -1] = np.sqrt(loosening * level.shared)[:, None]

    def learn(self, log_rate: Floats, error: Floats) -> tuple[Floats, Floats]:
        """Drop the first week. Returns its loadings and residual, each scaled to unit error."""
        variance = self.covariance[:, 0, 0] + error
        residual, loadings = log_rate - self.mean[:, 0], self.loadings[:, 0]
        gain = (self.covariance[:, 1:, 0] / variance[:, None]).astype(np.float32)
        self.mean = self.mean[:, 1:] + gain * residual[:, None]
        self.loadings = self.loadings[:, 1:] - gain[:, :, None] * loadings[:, None]
        self.covariance = self.covariance[:, 1:, 1:] - gain[:, :, None] * self.covariance[:, :1, 1:]
        return loadings / np.sqrt(variance)[:, None], residual / np.sqrt(variance)


def _root(covariance: Floats) -> Floats:
    """The symmetric square root, which unlike Cholesky's exists for a singular matrix too."""
    values, vectors = np.linalg.eigh(covariance)
    scaled = vectors * np.sqrt(np.maximum(values, 0.0))[..., None, :]
    return np.asarray(scaled @ np.swapaxes(vectors, -1, -2))
