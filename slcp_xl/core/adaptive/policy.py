"""Each week: learn from the last, forecast, price the stock if it is short, and choose."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.adaptive.belief import Belief
from slcp_xl.core.adaptive.choice import Situation, best_shipment
from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.forecast import Forecast
from slcp_xl.core.adaptive.future import Future
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.warehouse import PRICES, dearest_margin, find_price
from slcp_xl.core.arrays import Bools, Floats, Ints, ratio
from slcp_xl.core.policy import Proposal, Reason, Week
from slcp_xl.core.problem import Problem

_ROWS_AT_ONCE = 8192
_SAFE_CHANCE = 0.1  # of running out, below which stock is called enough
_LAST_SHIPMENT_SHARE = 0.03  # of the demand to come: with less to follow, this is called the last


@dataclass(frozen=True)
class _Needs:
    """Demand as the planner is shown it, and the part that stock could still go to."""

    cover: ShiftedLognormal
    rest: ShiftedLognormal
    before_arrival: Floats
    reachable_cover: ShiftedLognormal
    reachable_rest: ShiftedLognormal


def in_order(problem: Problem) -> Ints:
    """The rows by product and retailer. Working in this order, not even rounding sees another."""
    return np.lexsort((problem.retailer, problem.product))


class Adaptive:
    """For a problem whose rows are `in_order`."""

    def __init__(self, problem: Problem, model: Model) -> None:
        self._problem, self._dearest = problem, dearest_margin(problem)
        self._belief = Belief(model, problem.product, problem.calendar.start)
        self._future = Future(problem, model)

    def propose(self, week: Week) -> Proposal:
        problem = self._problem
        if week.index:
            self._belief.learn(week.sales[:, -1], week.sold_out[:, -1])
        needs = self._needs(week)
        may_ship = problem.calendar.may_ship(week.index, problem.weeks)

        def choose(rows: Ints, price: Ints) -> Floats:
            parts = [slice(at, at + _ROWS_AT_ONCE) for at in range(0, len(rows), _ROWS_AT_ONCE)]
            return np.hstack(
                [self._choose(week, needs, may_ship, rows[p], price[p]) for p in parts]
            )

        choices = choose(np.arange(problem.rows), np.zeros(problem.rows, dtype=np.int64))
        unpriced = choices[0].copy()
        price = find_price(
            problem.product,
            week.warehouse,
            choices.sum(axis=0),
            lambda rows, price: np.asarray(choose(rows, price).sum(axis=0)),
        )
        if (rows := np.flatnonzero(price)).size:
            choices[:, rows] = choose(rows, price[rows])
        quantity, to_follow = choices
        reason = _reasons(week, needs, quantity, to_follow)
        reason[quantity < unpriced] = Reason.HELD_BACK
        return Proposal(quantity, reason, needs.cover, needs.rest, needs.before_arrival)

    def _needs(self, week: Week) -> _Needs:
        calendar = self._problem.calendar
        arrival = calendar.arrival(week.index) - week.index
        cover_end = calendar.cover_end(week.index, self._problem.weeks) - week.index
        blocks = [
            _needs_of(forecast, arrival[rows], cover_end[rows], week.position[rows])
            for rows, forecast in self._belief.forecasts()
        ]
        join = ShiftedLognormal.joined
        return _Needs(
            join([block.cover for block in blocks]),
            join([block.rest for block in blocks]),
            np.concatenate([block.before_arrival for block in blocks]),
            join([block.reachable_cover for block in blocks]),
            join([block.reachable_rest for block in blocks]),
        )

    def _choose(
        self, week: Week, needs: _Needs, may_ship: Bools, rows: Ints, price: Ints
    ) -> Floats:
        """Two lines: what `rows` ship now, and what they expect to ship later."""
        costs, charge = self._problem.costs[rows], PRICES[price] * self._dearest[rows]
        margin = np.maximum(costs.understock - charge, 0.0)
        situation = Situation(
            week.position[rows],
            needs.reachable_cover[rows],
            needs.reachable_rest[rows],
            ratio(costs.overstock + charge, margin),
            ratio(costs.shipping, margin),
            self._problem.sizes[rows],
            may_ship[rows] & (margin > 0),
        )
        exposure = situation.rest.mean - situation.cover.mean
        later = self._future.after(week.index, rows, price, situation.rest.mean, exposure)
        quantity = best_shipment(situation, later)
        to_follow = later.units(situation.exposure(situation.position + quantity))
        return np.stack([quantity, to_follow * (margin > 0)])


def _needs_of(forecast: Forecast, arrival: Ints, cover_end: Ints, position: Floats) -> _Needs:
    in_cover, is_early = forecast.weeks_before(cover_end), forecast.weeks_before(arrival)
    cover, rest = forecast.over(in_cover), forecast.rest
    if not arrival.any():
        return _Needs(cover, rest, np.zeros_like(position), cover, rest)
    # Until a shipment arrives, only the stock already there can sell: demand beyond it is lost.
    early = forecast.over(is_early)
    lasts = 1 - early.chance_above(position)
    weights = np.where(is_early, lasts[:, None], 1.0)
    fixed = early.expected_sales(position) - lasts * early.mean
    reachable = (forecast.over(weights * within).plus(fixed) for within in (in_cover, True))
    return _Needs(cover, rest, early.mean * (arrival > 0), *reachable)


def _reasons(week: Week, needs: _Needs, quantity: Floats, to_follow: Floats) -> Ints:
    is_first = ~week.shipped.any(axis=1)
    is_last = to_follow <= _LAST_SHIPMENT_SHARE * needs.rest.mean
    is_safe = needs.cover.chance_above(week.position + 0.5) < _SAFE_CHANCE
    cases = {
        Reason.ONLY_SHIPMENT: (quantity > 0) & is_first & is_last,
        Reason.FIRST_OF_SEVERAL: (quantity > 0) & is_first,
        Reason.LAST_SHIPMENT: (quantity > 0) & is_last,
        Reason.TOP_UP: quantity > 0,
        Reason.ENOUGH_STOCK: is_safe,
        Reason.NOT_WORTH_SHIPPING: is_last,
    }
    return np.select(list(cases.values()), list(cases), Reason.WORTH_WAITING).astype(np.int64)
