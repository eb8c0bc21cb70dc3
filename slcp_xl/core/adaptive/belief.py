"""What is believed of every row's remaining weeks, updated by each week's sales.

This is a two-stage Kalman filter. Each row is filtered as if its product's shocks were known,
while keeping track of how its answer depends on them; each product then pools what its rows say
of those shocks. That equals one filter over all of a product's rows, at a cost linear in rows.
"""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.evidence import surprise, weigh
from slcp_xl.core.adaptive.forecast import Forecast
from slcp_xl.core.adaptive.hit_or_flop import reconsider
from slcp_xl.core.adaptive.level import Level
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.rates import Rates, Shocks, square_root
from slcp_xl.core.arrays import Bools, Floats, Ints, ratio

FEWEST_ROWS_IN_A_BLOCK = 30
_CELLS_IN_A_BLOCK = 400_000  # keeps temporary arrays small, however long the table
_TRUST_IN_RANGES = 3  # the model's own ranges count as this many weeks of this season's errors
_MEMORY = 0.8  # the part of an error's weight that is left a week later
_COMMON_PART = 0.1  # of products' shocks: they share a market, and this model's errors
_DOUBT_OF_GUESSED_SHAPE = 4  # an odd curve is easily taken for a hit or a flop
_DOUBT_OF_TIMING = 0.03  # and so is an early or late start, while most of the season is to come
_MOST_VARIANCE = 10.0  # of a week's log rate; past it, a mean says nothing and may overflow

# A block's coming week: the mean and variance of its log rate, and its demand.
_Expected = tuple[Floats, Floats, ShiftedLognormal]


class Belief:
    """Rows are sorted by product. With `recalibrate`, ranges follow the errors seen so far."""

    def __init__(self, model: Model, product: Ints, start: Ints, recalibrate: bool = True) -> None:
        self._model, self._start, self._recalibrate = model, start, recalibrate
        self._product = np.unique(product, return_inverse=True)[1]
        self._week, self._demand_so_far = 0, np.zeros(len(product))
        products = int(self._product[-1]) + 1
        self._surprises, self._weeks_seen = np.zeros(products), np.zeros(products)
        step = max(_CELLS_IN_A_BLOCK // len(model.shape.curve) ** 2, FEWEST_ROWS_IN_A_BLOCK)
        self._blocks = [
            (rows, Rates(model[rows], start[rows], pooled=products < len(product)))
            for rows in (slice(first, first + step) for first in range(0, len(product), step))
        ]
        self._shocks = Shocks(products, self._blocks[0][1].loadings.shape[2])
        self._expected: dict[int, _Expected] = {}  # by a block's first row, kept for `learn`

    def forecasts(self) -> Iterator[tuple[slice, Forecast]]:
        """A block of rows at a time."""
        return ((rows, self._forecast(rows, rates)) for rows, rates in self._blocks)

    def learn(self, sales: Floats, sold_out: Bools) -> None:
        """Take in one week, and move on to the next."""
        for rows, rates in self._blocks:
            if rows.start not in self._expected:
                self._forecast(rows, rates)
        sales, shape = np.maximum(sales, 0.0), self._model.shape
        has_started, surprises = self._start <= self._week, np.zeros_like(sales)
        for rows, rates in self._blocks:
            mean, variance, demand = self._expected.pop(rows.start)
            seen = weigh(sales[rows], sold_out[rows], mean, variance, shape.noise, shape.lump)
            error = np.where(has_started[rows], seen.error, np.inf)
            self._shocks.learn(self._product[rows], *rates.learn(seen.log_rate, error))
            self._demand_so_far[rows] += seen.demand * has_started[rows]
            surprises[rows] = surprise(sales[rows], sold_out[rows], demand)
        if self._recalibrate:
            had_no_stock = sold_out & (sales == 0)
            self._count_errors(surprises, has_started & ~had_no_stock)
        self._week += 1

    def draw(self, paths: int, random: np.random.Generator) -> Floats:
        """Whole units of demand in the remaining weeks, by path, row and week."""
        products, count = self._shocks.shape
        shocks, drawn = _with_common_part(random, (paths, products, count)), []
        for rows, rates in self._blocks:
            product, covariance = self._product[rows], rates.covariance.astype(np.float64)
            loadings = self._shocks.applied_to(rates, product)[1]
            size = (paths, *rates.mean.shape)
            own = random.standard_normal(size) if count else _with_common_part(random, size)
            deviation = np.einsum("ntk,pnk->pnt", square_root(covariance), own)
            deviation += np.einsum("ntk,pnk->pnt", loadings, shocks[:, product])
            variance = np.diagonal(covariance, axis1=1, axis2=2) + (loadings**2).sum(axis=2)
            drawn.append(self._forecast(rows, rates).draw(deviation / np.sqrt(variance), random))
        return np.concatenate(drawn, axis=1)

    def _forecast(self, rows: slice, rates: Rates) -> Forecast:
        shape, product = self._model.shape, self._product[rows]
        mean, loadings = self._shocks.applied_to(rates, product)
        covariance = rates.covariance + loadings @ loadings.transpose(0, 2, 1)
        variance, widening = np.diagonal(covariance, axis1=1, axis2=2), self._widening(product)
        factor = np.minimum(widening, _MOST_VARIANCE / variance.max(axis=1))
        is_selling = self._week + np.arange(mean.shape[1]) >= self._start[rows, None]
        forecast = Forecast(
            np.exp(mean + factor[:, None] * variance / 2) * is_selling,
            covariance * factor[:, None, None],
            loadings * np.sqrt(factor)[:, None, None],
            shape.noise * widening,
            np.maximum(shape.lump * widening, 1.0),
            *self._level(rows, rates),
            shape.loosening,
            self._demand_so_far[rows].copy(),
        )
        self._expected[rows.start] = mean[:, 0].copy(), variance[:, 0].copy(), forecast.this_week
        return forecast

    def _level(self, rows: slice, rates: Rates) -> tuple[Level, Floats]:
        """Before any sale, a, b and c mean what they say. Then a product may prove them wrong."""
        level, shape = self._model.level[rows], self._model.shape
        if self._week == 0 or self._shocks.shape[1] == 0:
            return level, np.zeros_like(level.mean)
        shock, error = self._shocks.level_measured(self._product[rows])
        error = error * rates.shared_level * (_DOUBT_OF_GUESSED_SHAPE if shape.is_guessed else 1)
        past, to_come = np.split(shape.weekly_rate, [self._week])
        error += _DOUBT_OF_TIMING * to_come.sum() / past.sum()
        return reconsider(level, shock * np.sqrt(rates.shared_level), error)

    def _widening(self, product: Ints | slice) -> Floats:
        """A factor on every variance: the product's recent squared errors over those expected."""
        trust = _TRUST_IN_RANGES
        return ratio(self._surprises[product] + trust, self._weeks_seen[product] + trust)

    def _count_errors(self, surprises: Floats, is_telling: Bools) -> None:
        counts = np.bincount(self._product, is_telling)
        mean_surprise = ratio(np.bincount(self._product, surprises * is_telling), counts)
        self._surprises = _MEMORY * self._surprises + mean_surprise * self._widening(slice(None))
        self._weeks_seen = _MEMORY * self._weeks_seen + (counts > 0)


def _with_common_part(random: np.random.Generator, size: tuple[int, ...]) -> Floats:
    """Standard normals by path, product and shock, which move a little together across products."""
    common = random.standard_normal((size[0], 1, size[2]))
    own = random.standard_normal(size)
    return np.asarray(np.sqrt(_COMMON_PART) * common + np.sqrt(1 - _COMMON_PART) * own)
