"""Top each store up to some weeks of demand, at its recent rate of sale."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, nearest, ratio
from slcp_xl.core.counted import Counted
from slcp_xl.core.events.lift import Lift
from slcp_xl.core.normal import Normal
from slcp_xl.core.policy import Proposal, Reason, Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.regression import cumulate
from slcp_xl.core.sized_regression import SizedRegression

WEEKS_WITHOUT_HISTORY = 3
_SOLD_OUT_UPLIFT = 1.5  # a week that sold out is taken to have wanted this much more
_QUIETEST_WEEK = 0.02  # of an average one: a sale in a dead week must not imply a huge season
_ERROR_WITHOUT_HISTORY = 0.5  # of the forecast
_LEAST_MARGIN = 2  # times the shipping cost, as a shipment's last units may not sell


@dataclass(frozen=True)
class Rule(ByRow):
    weeks: Floats  # of demand to hold, once a shipment arrives
    first: Floats  # the first shipment, as a share of the usual season; NaN for `weeks` of it
    memory: Floats  # the weight that a week's sales keep a week later
    pooling: Floats  # the weight of the product's rate in all stores, against the store's own
    safety: Floats  # ship when stock is below this many times the demand until the next delivery
    rest: Floats  # hold at most this share of what the rest of the season is expected to sell


class Cover:
    """`usual` is what each row is expected to sell in a whole season."""

    def __init__(self, problem: Problem, rule: Rule, usual: Floats) -> None:
        self._problem, self._rule, self._usual = problem, rule.compact, usual
        self._calendar, self._costs = problem.calendar.compact, problem.costs.compact
        curve = np.diff(problem.regression.share_by) if problem.history else np.ones(problem.weeks)
        curve = np.maximum(curve, _QUIETEST_WEEK * curve.mean())
        self._curve = curve / curve.sum()
        self._share_by = cumulate(self._curve)
        self._lift = Lift(problem.events, self._curve) if problem.events else None
        # Recent sales, and the share of a season that they stand for.
        self._sold, self._share = np.zeros(problem.rows), np.zeros(())

    def propose(self, week: Week) -> Proposal:
        calendar, now, weeks = self._calendar, week.index, self._problem.weeks
        if now:
            self._observe(week)
        level, opens = self._level(), np.maximum(calendar.start, now)

        def until(end: Floats | Ints | int) -> Floats:
            share = np.interp(end, np.arange(weeks + 1), self._share_by) - self._share_by[opens]
            uplift = self._lift.factor(opens, end) if self._lift else 1.0
            return np.asarray(level * np.maximum(share, 0.0) * uplift)

        cover_end = calendar.cover_end(now, weeks)
        before_arrival, need, rest = until(calendar.arrival(now)), until(cover_end), until(weeks)
        # The weeks count from the last one that no later shipment can reach.
        held = until(cover_end - 1 + self._rule.weeks)
        is_last, is_first = cover_end == weeks, calendar.first_dispatch == now
        target, is_due = self._target(week, need, held, rest)
        if is_first.any():
            first = np.where(np.isnan(self._rule.first), held, self._rule.first * rest)
            target = np.where(is_first, np.where(is_last, np.maximum(first, rest), first), target)
        quantity = nearest(np.maximum(target - np.maximum(week.position, before_arrival), 0.0))
        least = np.where(is_first, 1, _LEAST_MARGIN) * self._costs.shipping
        pays = quantity * self._costs.understock > least
        quantity *= pays & (is_due | is_first)

        reason = np.where(
            is_first,
            np.where(is_last, Reason.ONLY_SHIPMENT, Reason.FIRST_OF_SEVERAL),
            np.where(is_last, Reason.LAST_SHIPMENT, Reason.TOP_UP),
        )
        short = np.where(pays & ~is_last, Reason.WORTH_WAITING, Reason.NOT_WORTH_SHIPPING)
        short = np.where(week.position + 0.5 >= target, Reason.TARGET_MET, short)
        idle = np.where(week.position + 0.5 >= need, Reason.ENOUGH_STOCK, short)
        cover, remaining = (
            Counted(self._ranged(need, now, cover_end)),
            self._ranged(rest, now, weeks),
        )
        reason = np.where(quantity > 0, reason, idle)
        return Proposal(quantity, reason, cover, remaining, before_arrival)

    def _target(self, week: Week, need: Floats, held: Floats, rest: Floats) -> tuple[Floats, Bools]:
        """The stock to reach, and whether it is time. With no `safety` it is time every week."""
        rule = self._rule
        target = np.minimum(held * np.fmax(rule.safety, 1.0), rule.rest * rest)
        return target, ~(week.position >= rule.safety * need)

    def _observe(self, week: Week) -> None:
        ended, memory = week.index - 1, self._rule.memory
        demand, share = np.maximum(week.sales[:, -1], 0.0), self._curve[ended]
        if self._lift:
            demand = self._lift.ordinary(demand, ended, self._own_level() * share)
        if (sold_out := week.sold_out[:, -1]).any():
            as_before = self._own_level() * share
            demand = np.where(sold_out, np.maximum(_SOLD_OUT_UPLIFT * demand, as_before), demand)
        is_open = self._calendar.start <= ended
        self._sold = memory * self._sold + demand * is_open
        self._share = memory * self._share + share * is_open

    def _own_level(self) -> Floats:
        return np.where(self._share > 0, ratio(self._sold, self._share), self._usual)

    def _level(self) -> Floats:
        """What a whole season would sell at the recent rate."""
        own, pooling, product = self._own_level(), self._rule.pooling, self._problem.product
        if not pooling.any():
            return own
        due = np.bincount(product, self._usual * self._share)
        pace = ratio(np.bincount(product, self._sold), due, otherwise=1.0)
        return np.asarray(own + pooling * (self._usual * pace[product] - own))

    def _ranged(self, mean: Floats, now: int, end: Ints | int) -> Normal:
        error, regression = (
            np.sqrt(mean + (_ERROR_WITHOUT_HISTORY * mean) ** 2),
            self._problem.regression,
        )
        if isinstance(regression, SizedRegression):
            error = regression.error_of(mean, now, end)
        if lift := self._lift:
            error = np.hypot(error, mean * ratio(lift.spread(now, end), lift.factor(now, end)))
        return Normal(mean, error)
