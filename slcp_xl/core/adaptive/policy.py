"""Each week: learn from the last, forecast, price the stock if it is short, and choose."""

from functools import partial

import numpy as np

from slcp_xl.core.adaptive.belief import Belief
from slcp_xl.core.adaptive.choice import Situation, best_shipment
from slcp_xl.core.adaptive.future import Future
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.needs import Needs
from slcp_xl.core.adaptive.warehouse import PRICES, dearest_margin, fall_in_demand, find_price
from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.policy import Proposal, Reason, Week
from slcp_xl.core.problem import Problem

_ROWS_AT_ONCE = 8192
_SAFE_CHANCE = 0.1  # of running out, below which stock is called enough
_LAST_SHIPMENT_SHARE = 0.03  # of the demand to come: with less to follow, this is called the last


class Adaptive:
    """For a problem whose rows are in `name_order`."""

    def __init__(self, problem: Problem, model: Model) -> None:
        self._problem, self._dearest = problem, dearest_margin(problem)
        self._peers = np.bincount(problem.product)[problem.product]
        self._belief = Belief(model, problem.product, problem.calendar.start)
        self._future = Future(problem, model)

    def propose(self, week: Week) -> Proposal:
        if week.index:
            self._belief.learn(week.sales[:, -1], week.sold_out[:, -1])
        problem, needs = self._problem, self._needs(week)
        choose = partial(self._choose, week, needs)
        unpriced = choose(np.arange(problem.rows), np.zeros(problem.rows, dtype=np.int64))
        price = find_price(problem.product, week.warehouse, unpriced, choose)
        choices, rows = unpriced.copy(), np.flatnonzero(price)
        choices[:, rows] = choose(rows, price[rows])
        quantity, to_follow = choices
        reason = _reasons(week, needs, quantity, to_follow)
        reason[quantity < unpriced[0]] = Reason.HELD_BACK
        return Proposal(quantity, reason, needs.cover, needs.rest, needs.before_arrival)

    def _needs(self, week: Week) -> Needs:
        calendar = self._problem.calendar
        arrival = calendar.arrival(week.index) - week.index
        cover_end = calendar.cover_end(week.index, self._problem.weeks) - week.index
        blocks = [
            Needs.of(forecast, arrival[rows], cover_end[rows], week.position[rows])
            for rows, forecast in self._belief.forecasts()
        ]
        return Needs.joined(blocks)

    def _choose(self, week: Week, needs: Needs, rows: Ints, price: Ints) -> Floats:
        """Two lines: what `rows` ship now at that price, and what they count on shipping later."""
        choices = np.empty((2, len(rows)))
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            block = slice(first, first + _ROWS_AT_ONCE)
            choices[:, block] = self._choose_block(week, needs, rows[block], price[block])
        return choices

    def _choose_block(
        self, week: Week, needs: Needs, rows: Ints, price: Ints
    ) -> tuple[Floats, Floats]:
        problem = self._problem
        # The price is paid on every unit shipped: a sale earns less, and a return loses more.
        costs, charge = problem.costs[rows], PRICES[price] * self._dearest[rows]
        margin = np.maximum(costs.understock - charge, 0.0)
        situation = Situation(
            week.position[rows],
            needs.reachable_cover[rows],
            needs.reachable_rest[rows],
            ratio(costs.overstock + charge, margin),
            ratio(costs.shipping, margin),
            problem.sizes[rows],
            problem.calendar[rows].may_ship(week.index, problem.weeks) & (margin > 0),
        )
        rest = situation.rest
        later = self._future.after(
            week.index, rows, price, rest.mean, rest.mean - situation.cover.mean
        )
        quantity = best_shipment(situation, later)
        exposure = situation.exposure(situation.position + quantity)
        to_follow = later.units(exposure) * (margin > 0)
        fall = fall_in_demand(rest, needs.shared_part[rows], self._peers[rows], price)
        return quantity, to_follow * (1 - ratio(fall, np.maximum(exposure, to_follow)).clip(max=1))


def _reasons(week: Week, needs: Needs, quantity: Floats, to_follow: Floats) -> Ints:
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
