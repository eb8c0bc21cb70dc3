"""What is believed of every row's remaining weeks, updated by each week's sales.

This is a two-stage Kalman filter. Each row is filtered as if its product's shocks were known,
while keeping track of how its answer depends on them; each product then pools what its rows say
of those shocks. That equals one filter over all of a product's rows, at a cost linear in rows.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.blocks import joined
from slcp_xl.core.adaptive.forecast.evidence import Expected, weigh_together
from slcp_xl.core.adaptive.forecast.level import Misjudged
from slcp_xl.core.adaptive.forecast.luck import WeeksEvents, without_luck
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.adaptive.forecast.noise_guess import NoiseGuess
from slcp_xl.core.adaptive.forecast.rates import Pooled, Rates, Shocks
from slcp_xl.core.adaptive.forecast.stops import Stops
from slcp_xl.core.adaptive.forecast.total import kept_to_total
from slcp_xl.core.adaptive.forecast.weeks import Forecast
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.problem import Events

FEWEST_ROWS_IN_A_BLOCK = 30
_CELLS_IN_A_BLOCK = 400_000  # keeps temporary arrays small, however long the table
_MOST_VARIANCE = 10.0  # of a week's log rate; past it, a mean says nothing and may overflow


class Belief:
    """Rows are sorted by product."""

    def __init__(
        self, model: Model, product: Ints, start: Ints, events: Events | None = None
    ) -> None:
        self._model, self._start, self._events, self.week = model, start, events, 0
        self._product = np.unique(product, return_inverse=True)[1]
        self._so_far = np.zeros(len(product))  # demand, less what events added to it
        rows_of, step = np.bincount(self._product), _CELLS_IN_A_BLOCK // len(model.shape.own) ** 2
        step = max(step, FEWEST_ROWS_IN_A_BLOCK)
        self._blocks = [
            (rows, Rates(model[rows], start[rows], pooled=rows_of.max() > 1))
            for rows in (slice(first, first + step) for first in range(0, len(product), step))
        ]
        self._shocks = Shocks(
            np.bincount(self._product, model.level.shared) / rows_of,
            self._blocks[0][1].loadings.shape[2],
            priors.TRUST_IN_SHAPE,
        )
        self._noise, self._guess = model.shape.noise, None if model.knows_noise else NoiseGuess()
        self._stops = Stops(len(product))
        self._expected: dict[int, Expected] = {}  # by a block's first row, kept for `learn`

    def forecasts(self) -> Iterator[tuple[slice, Forecast]]:
        """A block of rows at a time."""
        return ((rows, self._forecast(rows, rates)) for rows, rates in self._blocks)

    def learn(self, sales: Floats, sold_out: Bools) -> None:
        """Take in one week, and move on to the next."""
        shape, week, has_started = self._model.shape, self.week, self._start <= self.week
        events = WeeksEvents.of(self._events, week, len(sales))
        usual, above = shape.curve[week] + events.log_median, self._expected_above_curve()
        expected = Expected(above.mean + usual, above.own, above.shared + events.doubt)
        is_told = has_started & events.is_open & ~(sold_out & (sales <= 0))
        measured, error, demand = self._measure(sales.clip(0), sold_out, expected, is_told)
        self._so_far += has_started * demand / events.as_seen(measured, error, expected)
        surprise = joined(
            [rates.surprise((measured - usual)[rows], error[rows]) for rows, rates in self._blocks]
        )
        if events.doubt.any():
            surprise, of_luck = without_luck(surprise, events.doubt, self._product)
            self._shocks.learn(np.arange(len(of_luck.residual)), of_luck)
        ends_period = shape.period[week] not in shape.period[week + 1 :]
        for rows, rates in self._blocks:
            rates.learn(surprise[rows], ends_period)
            self._shocks.learn(self._product[rows], surprise[rows])
        self.week += 1

    def draw(self, paths: int, random: np.random.Generator) -> Floats:
        """Whole units of demand in the remaining weeks, by path, row and week."""
        products, count = self._shocks.shape
        if self._events:  # a shock for each week's luck
            count += len(self._model.shape.curve) - self.week
        # A Latin hypercube steadies the ranges from a few paths.
        chances = random.uniform(1e-9, 1, (paths, products + 1, count))
        scores = ndtri(random.permuted(chances + np.arange(paths)[:, None, None], axis=0) / paths)
        shocks = np.sqrt(1 - priors.COMMON_PART) * scores[:, 1:]
        shocks += np.sqrt(priors.COMMON_PART) * scores[:, :1]
        drawn = [f.draw(shocks[:, self._product[rows]], random) for rows, f in self.forecasts()]
        return np.concatenate(drawn, axis=1)

    @property
    def _misjudged(self) -> Misjudged:
        rate = self._model.shape.weekly_rate
        return Misjudged.after(self._model.odds_misjudged, rate[: self.week].sum() / rate.sum())

    def _expected_above_curve(self) -> Expected:
        for rows, rates in self._blocks:
            if rows.start not in self._expected:
                self._pool(rows, rates)
        return joined([self._expected.pop(rows.start) for rows, _ in self._blocks])

    def _measure(
        self, sales: Floats, sold_out: Bools, expected: Expected, is_told: Bools
    ) -> tuple[Floats, Floats, Floats]:
        """As `weigh_together`. A row of which the week tells nothing has an infinite error."""
        told, measured = np.flatnonzero(is_told), expected.mean.copy()
        error, demand = np.full_like(measured, np.inf), np.exp(measured)
        measured[told], error[told], demand[told] = weigh_together(
            sales[told], sold_out[told], expected[told], self._product[told], self._noise
        )
        # What all of a product's rows did is no noise, and no stop.
        mean, variance = expected.given_the_others(measured, error, self._product)
        self._stops.learn(sales, is_told, mean, variance, self._noise)
        if self._guess and told.size:
            self._noise = self._guess.after(sales[told], sold_out[told], mean[told], variance[told])
        return measured, error, demand

    def _pool(self, rows: slice, rates: Rates) -> Pooled:
        pooled = self._shocks.applied_to(rates, self._product[rows], self._misjudged)
        own, shared = rates.covariance[:, 0, 0], (pooled.loadings[:, 0] ** 2).sum(axis=1)
        self._expected[rows.start] = Expected(
            pooled.mean[:, 0].copy(), own.clip(1e-8).astype(float), shared.astype(float)
        )
        return pooled

    def _forecast(self, rows: slice, rates: Rates) -> Forecast:
        shape, week, pooled = self._model.shape, self.week, self._pool(rows, rates)
        covariance = rates.covariance + pooled.loadings @ pooled.loadings.transpose(0, 2, 1)
        variance = np.diagonal(covariance, axis1=1, axis2=2).clip(1e-8)
        room = _MOST_VARIANCE / variance.max(axis=1)
        period = shape.period[week:] - shape.period[week]
        log_rate = pooled.mean + variance * np.minimum(room, 1.0)[:, None] / 2
        is_selling = week + np.arange(len(period)) >= self._start[rows, None]
        rate = np.exp((log_rate[:, period] + shape.curve[week:]).clip(-40, 40)) * is_selling
        # A season that strays more than expected is less sure, and no larger for that.
        factor = np.minimum(pooled.wildness, room)[:, None, None].astype(np.float32)
        forecast = Forecast(
            rate,
            period,
            covariance * factor,
            pooled.loadings * np.sqrt(factor),
            self._noise,
            self._stops.goes_on[rows],
        )

        if week:
            level, excess = self._model.level[rows], shape.excess * pooled.wildness
            forecast = kept_to_total(forecast, self._so_far[rows], level, excess, self._misjudged)
        if self._events is None:
            return forecast
        uplift, doubt = self._events.uplift[rows, week:], self._events.doubt[rows, week:]
        return replace(forecast, rate=forecast.rate * uplift, luck=doubt if doubt.any() else None)
