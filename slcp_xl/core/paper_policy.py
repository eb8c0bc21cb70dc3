"""Figure 1 of the paper: a first shipment, then for some rows a weekly review (Eqs. 6-13)."""

from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, nearest, ratio
from slcp_xl.core.counted import Counted
from slcp_xl.core.events.lift import Lift, season_demand
from slcp_xl.core.forecaster import Forecaster
from slcp_xl.core.gain import Gain
from slcp_xl.core.newsvendor import economic_lot
from slcp_xl.core.normal import Normal, safety_factor
from slcp_xl.core.policy import Proposal, Reason, Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import received


class PaperPolicy:
    """Bring each row up to `first_stock` when it starts, and review the rows that `replenish`."""

    def __init__(self, problem: Problem, first_stock: Floats, replenish: Bools | bool) -> None:
        self.problem = problem
        self.first_stock = np.broadcast_to(first_stock, problem.rows)
        self.replenish = np.full(problem.rows, replenish)
        self._costs, self._calendar = problem.costs.compact, problem.calendar.compact
        self._forecaster = Forecaster(problem)
        self._latest_first_dispatch = int(problem.calendar.first_dispatch.max())

    def propose(self, week: Week) -> Proposal:
        cover_end = self._calendar.cover_end(week.index, self.problem.weeks)
        if not self.replenish.all():
            # A service level brings further shipments even to a row that was to have one.
            served = (self.problem.sizes.service_level > 0) & (
                week.index > self._calendar.first_dispatch
            )
            cover_end = np.where(self.replenish | served, cover_end, self.problem.weeks)
        if week.index == 0:
            return self._before_season(week, cover_end)

        self._forecaster.observe(week)
        proposal = self._review(week, cover_end)
        if self.problem.receipts is not None and not self.replenish.all():
            proposal = self._with_balances(week, proposal)
        if week.index > self._latest_first_dispatch:
            return proposal
        starting = self._calendar.first_dispatch == week.index
        quantity, reason = self._first_shipment(week)
        return replace(
            proposal,
            quantity=np.where(starting, quantity, proposal.quantity),
            reason=np.where(starting, reason, proposal.reason),
        )

    def _first_shipment(self, week: Week) -> tuple[Floats, Ints]:
        quantity = nearest(np.maximum(self.first_stock - week.position, 0.0))
        shipping = np.where(self.replenish, Reason.FIRST_OF_SEVERAL, Reason.ONLY_SHIPMENT)
        idle = np.where(week.position > 0, Reason.ENOUGH_STOCK, Reason.NOT_WORTH_SHIPPING)
        return quantity, np.where(quantity > 0, shipping, idle)

    def _with_balances(self, week: Week, proposal: Proposal) -> Proposal:
        """An only shipment that the warehouse cut short is made up from a receipt, if that pays."""
        problem, rest = self.problem, proposal.rest
        has_received = received(problem, 0, week.index + 1)[problem.product] > 0
        owed = self.first_stock - problem.opening_stock - week.shipped.sum(axis=1)
        stock = np.maximum(week.position, proposal.before_arrival)
        balance = nearest(np.minimum(owed, rest.quantile(self._costs.critical_ratio) - stock))
        pays = has_received & ~self.replenish & (Gain.over(stock, rest, self._costs)(balance) > 0)
        return replace(
            proposal,
            quantity=np.where(pays, balance, proposal.quantity),
            reason=np.where(pays, Reason.LAST_SHIPMENT, proposal.reason),
        )

    def _before_season(self, week: Week, cover_end: Ints) -> Proposal:
        prior, share_by = season_demand(self.problem), self.problem.regression.share_by
        missed = share_by[self._calendar.start]
        covered = ratio(np.maximum(share_by[cover_end] - missed, 0), 1 - missed, otherwise=1.0)
        if lift := Lift.of(self.problem):
            start, weeks = self._calendar.start, self.problem.weeks
            covered = covered * ratio(lift.factor(start, cover_end), lift.factor(start, weeks))
        quantity, reason = self._first_shipment(week)
        cover = Counted(prior.scaled(covered))
        return Proposal(quantity, reason, cover, prior, np.zeros_like(quantity))

    def _review(self, week: Week, cover_end: Ints) -> Proposal:
        problem, costs = self.problem, self._costs
        cover = self._forecaster.demand_until(cover_end)
        rest = self._forecaster.demand_until(problem.weeks)
        before_arrival = np.zeros(problem.rows)
        if self._calendar.lead_time.any():
            arrival = np.minimum(self._calendar.arrival(week.index), problem.weeks)
            before_arrival = self._forecaster.demand_as_if_seen_until(arrival).mean

        weekly_overstock = costs.overstock / (problem.weeks - week.index)  # CE' of Eq. 8
        service = ratio(costs.understock, costs.understock + weekly_overstock)
        needed = cover.mean + (safety_factor(service) * cover.error - week.position)  # QA, Eq. 7

        quantity = np.zeros(problem.rows)
        reason = np.where(self.replenish, Reason.ENOUGH_STOCK, Reason.SHIPS_ONCE)
        may_ship = self._calendar.may_ship(week.index, problem.weeks)
        rows = np.flatnonzero((needed >= 0.5) & self.replenish & may_ship)
        # Demand that comes before the shipment and finds no stock is lost, not owed.
        stock = np.maximum(week.position[rows], before_arrival[rows])
        quantity[rows], reason[rows] = self._size(rows, nearest(needed[rows]), stock, rest[rows])
        return Proposal(quantity, reason, Counted(cover), rest, before_arrival)

    def _size(self, rows: Ints, needed: Floats, stock: Floats, rest: Normal) -> tuple[Floats, Ints]:
        costs = self._costs[rows]
        season = np.maximum(self._forecaster.demand_so_far[rows] + rest.mean, 0.0)
        lot = nearest(economic_lot(season, costs))  # QB, Eq. 10
        to_finish = nearest(rest.quantile(costs.critical_ratio) - stock)  # QC, Eq. 11
        top_up = np.maximum(needed, lot)

        is_last = (self.problem.last_shipment_factor * lot > to_finish) | (top_up > to_finish)
        pays = is_last & (to_finish > 0)
        last = np.flatnonzero(pays)
        pays[last] = Gain.over(stock[last], rest[last], costs[last])(to_finish[last]) > 0  # Eq. 12
        reasons = np.array([Reason.TOP_UP, Reason.NOT_WORTH_SHIPPING, Reason.LAST_SHIPMENT])
        return np.where(is_last, 0.0, top_up) + pays * to_finish, reasons[is_last * 1 + pays]
