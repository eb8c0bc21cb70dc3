"""From one week's needs to its shipments, for all rows together."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from slcp_xl.core.adaptive.decision.choice import Situation, best_shipment
from slcp_xl.core.adaptive.decision.future import Future
from slcp_xl.core.adaptive.decision.needs import Needs
from slcp_xl.core.adaptive.decision.surges import Surges
from slcp_xl.core.adaptive.decision.trucks import fuller_trucks, truck_goes
from slcp_xl.core.adaptive.decision.warehouse import (
    PRICES,
    dearest_margin,
    earns_more_later,
    fall_in_demand,
    find_price,
    kept_for_dearer_weeks,
    to_last_until_relief,
)
from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, floats, ratio
from slcp_xl.core.policy import Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import to_come_in_time

_ROWS_AT_ONCE = 8192
_WITH_AND_WITHOUT = np.array([[1.0], [0.0]])
_LEAST_MARGIN = 2**-6  # of the usual one: tables for less would all say not to ship


@dataclass(frozen=True)
class Stance(ByRow):
    """How each row leans away from its forecast, in the first week and in later ones."""

    first_caution: Floats  # a factor on the cost of an unsold unit
    later_caution: Floats
    first_collapse: Floats  # see Situation
    later_collapse: Floats


@dataclass(frozen=True)
class Choices:
    quantity: Floats
    to_follow: Floats  # the units that each row counts on shipping later
    is_held_back: Bools
    lacks_truck: Bools


@dataclass(frozen=True)
class Chooser:
    problem: Problem
    future: Future
    later_shipping: Floats
    stance: Stance

    def choose(self, week: Week, needs: Needs) -> Choices:
        problem, dearest = self.problem, dearest_margin(self.problem, needs)
        at_price = partial(self._at_price, week, needs, dearest)
        unpriced = at_price(np.arange(problem.rows), np.zeros(problem.rows, dtype=np.int64))

        def priced(price: Ints) -> Floats:
            rows, choices = np.flatnonzero(price), unpriced.copy()
            choices[:, rows] = at_price(rows, price[rows])
            return choices

        def units_used(price: Ints) -> Floats:
            wanted, to_follow, in_its_place, saving = priced(price)
            goes = truck_goes(problem, week, wanted, saving)
            return floats(np.where(goes, wanted + to_follow, in_its_place))

        stock = week.warehouse + to_come_in_time(problem, week.index)
        price = find_price(problem.product, stock, units_used)
        wanted, to_follow, _, saving = priced(price)
        if (rises := earns_more_later(problem, needs) & np.isfinite(stock)[problem.product]).any():
            dearer = priced(np.minimum(price + 1, len(PRICES) - 1) * rises)[:2]
            kept = rises * kept_for_dearer_weeks(
                problem, stock, np.array([wanted, to_follow]), dearer
            )
            wanted, to_follow = wanted - kept, to_follow + kept
        pays = truck_goes(problem, week, wanted, saving)
        is_kept = fuller_trucks(problem, week, wanted * pays, saving)
        # A request that the warehouse cannot meet stands, so that the plan names the true cause.
        goes = pays & is_kept | (week.warehouse[problem.product] <= 0)
        quantity = to_last_until_relief(problem, week, needs, dearest, wanted * goes, is_kept)
        to_follow += wanted - quantity
        return Choices(quantity, to_follow, quantity < unpriced[0] * goes, (wanted > 0) & ~goes)

    def _at_price(
        self, week: Week, needs: Needs, dearest: Floats, rows: Ints, price: Ints
    ) -> Floats:
        """Four lines: what `rows` ship now at that price; what they ship later, with that and
        without it; and what it saves them."""
        choices, product = np.empty((4, len(rows))), self.problem.product
        peers = np.bincount(product)[product]
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            block = slice(first, first + _ROWS_AT_ONCE)
            some, charge = rows[block], PRICES[price[block]] * dearest[rows[block]]
            part = needs[some]
            choices[:, block] = self._for_rows(week, part, some, charge)
            if price[block].any():
                rest, to_follow = part.reachable_rest, choices[1:3, block]
                fall = fall_in_demand(rest, part.shared_part, peers[some], price[block])
                stock = week.position[some] + choices[0, block] * _WITH_AND_WITHOUT
                cover = part.reachable_cover
                exposure = rest.expected_shortage(stock) - cover.expected_shortage(stock)
                to_follow *= 1 - ratio(fall, np.maximum(exposure, to_follow)).clip(max=1)
        return choices

    def _for_rows(self, week: Week, needs: Needs, rows: Ints, charge: Floats) -> Floats:
        problem, position = self.problem, week.position[rows]
        costs = problem.costs[rows]
        sizes = problem.sizes[rows]
        later_shipping = self.later_shipping[rows]
        stance = self.stance[rows]
        caution = stance.later_caution if week.index else stance.first_caution
        for_service = np.zeros(len(rows))
        if sizes.service_level.any():
            stock = needs.cover.quantile(sizes.service_level)
            for_service = np.ceil(stock - position - 1e-9) * (sizes.service_level > 0)
        # The charge is paid on every unit shipped: a sale earns less, and a leftover loses more.
        situation = Situation(
            position,
            needs.reachable_cover,
            needs.reachable_rest,
            needs.before_clearance,
            needs.margin_now - charge,
            needs.margin_later - charge,
            needs.margin_in_clearance - charge,
            caution * costs.overstock + charge,
            stance.later_collapse if week.index else stance.first_collapse,
            Surges.of(needs, problem.events and problem.events[rows], week.index),
            costs.shipping,
            sizes,
            for_service,
            problem.calendar[rows].may_ship(week.index, problem.weeks) & (costs.understock > 0),
            later_shipping > costs.shipping,
        )
        margin = np.maximum(situation.margin_later, _LEAST_MARGIN * costs.understock)
        later = self.future.after(
            week.index,
            rows,
            ratio(costs.overstock + charge, margin),
            ratio(later_shipping, margin),
            situation.size,
            situation.size - situation.cover.mean,
        )
        quantity, saving = best_shipment(situation, later)
        to_follow = situation.to_follow(position + quantity * _WITH_AND_WITHOUT, later)
        # Weeks after a dip are supplied in full, though they were valued as a part of it.
        resumed = needs.after_clearance * (1 - situation.clearance_counts)
        to_follow += resumed * (needs.margin_after_clearance > charge)
        return np.vstack([quantity, to_follow, saving])
