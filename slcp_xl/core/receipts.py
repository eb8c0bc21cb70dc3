"""What the warehouse has had, and has still to get."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slcp_xl.core.arrays import ByRow, Floats, Ints, ratio
from slcp_xl.core.events.lift import share_of_rest
from slcp_xl.core.policy import Demand, Proposal
from slcp_xl.core.problem import Problem


def received(problem: Problem, begin: int, end: int | None = None) -> Floats:
    """By product code: the receipts from week `begin`, and before week `end`."""
    if problem.receipts is None:
        return np.zeros(len(problem.warehouse))
    return np.asarray(problem.receipts[:, begin:end].sum(axis=1))


def last_useful_week(problem: Problem) -> Ints:
    """By product code: the last week in which a receipt can still reach a shelf."""
    last = np.zeros(len(problem.warehouse), np.int64)
    np.maximum.at(last, problem.product, problem.calendar.last_useful_dispatch(problem.weeks))
    return last


def receipts_in_time(problem: Problem, now: int) -> Floats:
    """By product code and week: the receipts after week `now` that can still reach a shelf."""
    if problem.receipts is None:
        return np.zeros((len(problem.warehouse), problem.weeks))
    weeks = np.arange(problem.weeks)
    in_time = (weeks > now) & (weeks <= last_useful_week(problem)[:, None])
    return np.asarray(problem.receipts * in_time)


def to_come_in_time(problem: Problem, now: int) -> Floats:
    """Their total, by product code."""
    if problem.receipts is None:
        return np.zeros(len(problem.warehouse))
    return np.asarray(receipts_in_time(problem, now).sum(axis=1))


def next_receipt(problem: Problem, now: int) -> Ints:
    """By product code: the first week after `now` with a receipt, or else the season's length."""
    if problem.receipts is None:
        return np.full(len(problem.warehouse), problem.weeks)
    weeks = np.arange(problem.weeks)
    return np.asarray(np.where((problem.receipts > 0) & (weeks > now), weeks, len(weeks)).min(1))


def week_of_relief(problem: Problem, now: int) -> Ints:
    """By row: when a shipment from the next receipt can arrive, or else the season's length."""
    return problem.calendar.next_arrival(next_receipt(problem, now)[problem.product], problem.weeks)


def demand_until_relief(problem: Problem, now: int, proposal: Proposal) -> Demand:
    """What today's stock must meet: the demand until the next receipt can reach the shelf."""
    if problem.receipts is None:
        return proposal.rest
    share = share_of_rest(problem, now, week_of_relief(problem, now))
    # A policy that ships once has no use for a receipt, and its cover is the whole season.
    share = np.maximum(share, ratio(proposal.cover.mean, proposal.rest.mean))
    return _Part(proposal.rest, share.clip(1e-6, 1.0))


@dataclass(frozen=True)
class _Part(ByRow):
    whole: Demand
    share: Floats

    @property
    def mean(self) -> Floats:
        return self.whole.mean * self.share

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.whole.quantile(probability) * self.share

    def chance_above(self, stock: Floats) -> Floats:
        return self.whole.chance_above(stock / self.share)

    def expected_sales(self, stock: Floats) -> Floats:
        return self.whole.expected_sales(stock / self.share) * self.share
