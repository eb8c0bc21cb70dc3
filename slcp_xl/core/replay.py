"""The one lost-sales replay that runs every policy, showing it nothing but the past."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, ratio
from slcp_xl.core.decision import Decision
from slcp_xl.core.policy import Policy, Week
from slcp_xl.core.problem import Problem


@dataclass(frozen=True)
class Records:
    """What the planner knows or has decided. NaN leaves a row to the replay."""

    shipped: Floats | None = None  # by row and week, for as many weeks as are recorded
    on_hand: Floats | None = None  # counted when the last week with sales ended
    override: Floats | None = None  # for the coming week
    empty: Bools | None = None  # the weeks that sold out, where the books alone may not show it

    @property
    def show_stock(self) -> bool:
        return self.shipped is not None or self.on_hand is not None


@dataclass(frozen=True)
class Replay:
    """Tables by row and week. `shipments` includes the coming week, if there is one."""

    problem: Problem
    units: Floats  # the sales table
    shipments: Floats
    short: Floats  # the table's figure less what the stock could supply
    stock: Floats  # on the shelf at the end of each week
    in_transit: Floats  # by row, before the coming week's shipment
    count_correction: Floats  # by row: counted less computed stock
    sold_out: Bools  # the weeks that the policy was told had sold out
    conflicts: Bools  # by row: whether limits conflicted in any week
    coming: Decision | None
    policy: Policy

    @property
    def sold(self) -> Floats:
        return self.units - self.short

    @property
    def on_hand(self) -> Floats:
        if self.stock.shape[1]:
            return self.stock[:, -1]
        return self.problem.opening_stock + self.count_correction

    @cached_property
    def shipped(self) -> Floats:
        return np.asarray(self.shipments.sum(axis=1))

    @cached_property
    def shipment_count(self) -> Floats:
        return np.asarray((self.shipments > 0).sum(axis=1, dtype=np.int16), dtype=np.float64)

    @cached_property
    def shortages(self) -> Floats:
        return np.asarray(self.short.sum(axis=1))

    @property
    def returns(self) -> Floats:
        """What comes back, if the season ends here."""
        return self.on_hand + self.in_transit

    @property
    def cost(self) -> Floats:
        """Each row's total relevant cost, if the season ends here."""
        costs = self.problem.costs.compact
        return costs.overstock * self.returns + self.lost_margin + self.shipping_paid

    @property
    def lost_margin(self) -> Floats:
        """What the shortages would have earned, each at its own week's price."""
        costs, events = self.problem.costs, self.problem.events
        if events is None:
            return costs.compact.understock * self.shortages
        margin = events.price[:, : self.short.shape[1]] - costs.cost[:, None]
        return np.asarray((np.maximum(margin, 0.0) * self.short).sum(axis=1))

    @cached_property
    def deliveries(self) -> Floats:
        """Each row's share of its retailer's deliveries. The rows on board share one equally."""
        trucks, shares = self.problem.trucks, np.zeros(self.problem.rows)
        route = self.problem.retailer if trucks is None else trucks.route
        for on_board in (self.shipments > 0).T:
            shares += ratio(on_board, np.bincount(route, on_board)[route])
        return shares

    @property
    def shipping_paid(self) -> Floats:
        """For each row's shipments and its share of the deliveries."""
        paid = self.problem.costs.compact.shipping * self.shipment_count
        trucks = self.problem.trucks
        return paid if trucks is None else paid + trucks.cost * self.deliveries

    @property
    def _units_sold(self) -> Floats:
        return np.asarray(self.units.sum(axis=1) - self.shortages)

    @cached_property
    def revenue(self) -> Floats:
        if (events := self.problem.events) is None:
            return self.problem.costs.price * self._units_sold
        return np.asarray((events.price[:, : self.units.shape[1]] * self.sold).sum(axis=1))

    @property
    def margin(self) -> Floats:
        """Revenue less the cost of what was sold."""
        return self.revenue - self.problem.costs.cost * self._units_sold

    @cached_property
    def warehouse_left(self) -> Floats:
        """Each row's equal share of what its product never ships; none where there is no limit."""
        product, supply = self.problem.product, self.problem.supply
        left = np.maximum(supply - np.bincount(product, self.shipped, len(supply)), 0.0)
        return np.where(np.isfinite(left), left, 0.0)[product] / np.bincount(product)[product]

    @property
    def profit(self) -> Floats:
        """Each row's, if the season ends here. An unsold unit loses v − s wherever it lies."""
        unsold = self.returns + self.warehouse_left
        return self.margin - self.problem.costs.overstock * unsold - self.shipping_paid


def replay(
    problem: Problem,
    policy: Policy,
    units: Floats,
    records: Records | None = None,
    observe: str | None = None,
    correct_stockouts: bool = True,
    track: Callable[[range], Iterable[int]] = iter,
) -> Replay:
    """Run the weeks of `units`, and decide the coming week if the season has one.

    With `observe="sales"` the policy sees only what its stock could have sold, and which weeks
    sold out. With "demand" it sees `units` whole, and no week counts as sold out. With None it
    sees `units` whole, and a week counts as sold out where the records prove an empty shelf.
    `track` wraps the weeks, to show progress.
    """
    records = records or Records()
    observed = units.shape[1]
    books = _Books(problem, np.asfortranarray(units), observe)
    conflicts = np.zeros(problem.rows, dtype=bool)
    coming = None
    for index in track(range(min(observed + 1, problem.weeks))):
        is_coming = index == observed
        if is_coming and records.on_hand is not None:
            books.count(records.on_hand)
        recorded = None
        if records.shipped is not None and index < records.shipped.shape[1]:
            recorded = records.shipped[:, index]
        if problem.receipts is not None:
            books.warehouse = books.warehouse + problem.receipts[:, index]
        week = books.show(index, correct_stockouts)
        override = records.override if is_coming else None
        decision = Decision(problem, week, policy.propose(week), recorded, override)
        conflicts |= decision.conflicts > 0
        books.shipments[:, index] = decision.quantity
        if is_coming:
            coming = decision
        else:
            books.dispatch(index, recorded)
            books.sell(index)
            if records.empty is not None:
                books.sold_out[:, index] |= records.empty[:, index]
    if coming is None and records.on_hand is not None:
        books.count(records.on_hand)
    return Replay(
        problem,
        units,
        books.shipments,
        books.short,
        books.stock,
        books.in_transit,
        books.count_correction,
        books.sold_out if correct_stockouts else np.zeros_like(books.sold_out),
        conflicts,
        coming,
        policy,
    )


class _Books:
    """Where every unit is. Tables are stored week by week, the way that they are worked through."""

    def __init__(self, problem: Problem, units: Floats, observe: str | None) -> None:
        self.problem, self.units, self.observe = problem, units, observe
        rows, observed = units.shape
        self.shipments = np.zeros((rows, min(observed + 1, problem.weeks)), order="F")
        # `seen` is filled as weeks pass, so that no view of it can reach the future.
        self.seen, self.short, self.stock = (np.zeros(units.shape, order="F") for _ in range(3))
        self.sold_out = np.zeros_like(units, dtype=bool)
        self.arrivals = np.zeros((rows, problem.weeks + 1), order="F")
        self.on_hand = problem.opening_stock.copy()
        self.in_transit, self.count_correction = np.zeros(rows), np.zeros(rows)
        self.warehouse = problem.warehouse  # below zero where records have overdrawn it
        self.stock_is_known = np.full(rows, observe != "demand")

    def show(self, index: int, with_stockouts: bool) -> Week:
        sold_out = self.sold_out[:, :index]
        return Week(
            index,
            self.seen[:, :index],
            sold_out if with_stockouts else np.broadcast_to(False, sold_out.shape),
            self.shipments[:, :index],
            self.on_hand,
            self.in_transit,
            np.maximum(self.warehouse, 0.0),
        )

    def dispatch(self, index: int, recorded: Floats | None) -> None:
        problem, quantity = self.problem, self.shipments[:, index]
        if np.isfinite(self.warehouse).any():
            taken = np.bincount(problem.product, quantity, len(self.warehouse))
            self.warehouse = self.warehouse - taken
        if self.observe is None:
            self.stock_is_known[slice(None) if recorded is None else np.isnan(recorded)] = False
        arriving = quantity
        if problem.calendar.lead_time.any():
            rows = np.flatnonzero(quantity)
            arrival = np.minimum(problem.calendar.arrival(index)[rows], problem.weeks)
            self.arrivals[rows, arrival] += quantity[rows]
            arriving = self.arrivals[:, index]
            self.in_transit = self.in_transit + quantity - arriving
        self.on_hand = self.on_hand + arriving

    def sell(self, index: int) -> None:
        demand = self.units[:, index]
        sold = np.minimum(demand, self.on_hand)  # a customer's return is a negative sale
        np.subtract(demand, sold, out=self.short[:, index])
        self.on_hand = np.subtract(self.on_hand, sold, out=self.stock[:, index])
        self.seen[:, index] = sold if self.observe == "sales" else demand
        if self.observe is None:
            self.stock_is_known &= sold == demand  # otherwise the records have missed some stock
        if self.stock_is_known.any():
            is_open = self.problem.calendar.start <= index
            self.sold_out[:, index] = self.stock_is_known & is_open & (self.on_hand == 0)

    def count(self, counted: Floats) -> None:
        is_counted = ~np.isnan(counted)
        self.count_correction = np.where(is_counted, counted - self.on_hand, 0.0)
        self.on_hand = np.where(is_counted, counted, self.on_hand)
        if observed := self.units.shape[1]:
            self.stock[:, -1] = self.on_hand
            if self.observe != "demand":
                is_empty = (counted == 0) & (self.problem.calendar.start < observed)
                self.sold_out[is_counted, -1] = is_empty[is_counted]
