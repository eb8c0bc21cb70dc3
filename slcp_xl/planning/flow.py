"""The remaining weeks as they would go if demand came just as forecast."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, nearest, ratio
from slcp_xl.core.decision import Decision
from slcp_xl.core.policy import Reason
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import receipts_in_time


@dataclass(frozen=True)
class Drawdown:
    """By product code."""

    unmet: Floats  # by remaining week too: what the stores need and the warehouse lacks
    spare: Floats  # what it has at the end, of the stock that came in time; inf for no limit


def by_week(decision: Decision, curve: Floats) -> Floats:
    """Each row's forecasts up to its next delivery and after it, spread on the weeks' `curve`."""
    problem, now, rest = decision.problem, decision.week.index, decision.proposal.rest.mean
    soon, weeks = np.minimum(decision.proposal.cover.mean, rest), np.arange(now, problem.weeks)
    curve = (curve + 1e-9) * (weeks >= problem.calendar.start[:, None])
    if problem.events is not None:
        curve = curve * problem.events.uplift[:, now:]
    # A policy that ships once has one forecast, to the season's end.
    end = np.where(soon < rest, problem.calendar.cover_end(now, problem.weeks), problem.weeks)
    near = curve * (weeks < end[:, None])
    parts = (near, soon), (curve - near, rest - soon)
    first, second = (part * ratio(units, part.sum(axis=1))[:, None] for part, units in parts)
    return np.asarray(first + second)


def sells_above(decision: Decision, least_price: Floats) -> Bools:
    """By row and remaining week; never where all that its store could earn would pay no truck."""
    problem, now = decision.problem, decision.week.index
    price = (
        problem.costs.price[:, None] if problem.events is None else problem.events.price[:, now:]
    )
    margin = (price - least_price[:, None]).clip(min=0) * (problem.costs.understock > 0)[:, None]
    if trucks := problem.trucks:
        at_stake = np.bincount(trucks.route, decision.proposal.rest.mean * margin.max(axis=1))
        margin *= (at_stake[trucks.route] > trucks.cost)[:, None]
    return np.broadcast_to(margin > 0, (problem.rows, problem.weeks - now))


def will_supply(decision: Decision, policy: str) -> Bools:
    """By row and remaining week: whether the policy would ship for it."""
    problem, costs = decision.problem, decision.problem.costs
    pays = np.tile(costs.understock[:, None] > 0, problem.weeks - decision.week.index)
    if policy == "adaptive":  # the others do not decide by a week's price or by trucks
        pays = sells_above(decision, costs.salvage if problem.stock_is_paid else costs.cost)
    is_done = np.isin(decision.reason, [Reason.ONLY_SHIPMENT, Reason.SHIPS_ONCE])
    return np.asarray(pays & ~is_done[:, None])


def draw_down(
    problem: Problem, demand: Floats, in_stores: Floats, warehouse: Floats, is_supplied: Bools
) -> Drawdown:
    """From the stocks after this week's shipments, through the weeks of `demand`."""
    calendar, product, now = problem.calendar, problem.product, problem.weeks - demand.shape[1]
    # Capacity counts what is on the way, so only a part of it turns over with each delivery.
    turnover = calendar.review_interval / (calendar.lead_time + calendar.review_interval)
    most = problem.sizes.round_down(problem.sizes.capacity) * turnover
    room, unmet = np.zeros(problem.rows), np.zeros((len(warehouse), demand.shape[1]))
    receipts = _on_the_shelves(problem, demand.sum(axis=1), now)
    for column, week in enumerate(range(now, problem.weeks)):
        dispatch = np.maximum(week - calendar.lead_time, now + 1)
        is_delivered = calendar.next_arrival(dispatch, problem.weeks) == week
        room = np.where(is_delivered, np.maximum(most - in_stores, 0.0), room)
        need = np.clip(demand[:, column] - in_stores, 0.0, room) * is_supplied[:, column]
        in_stores, room = np.maximum(in_stores - demand[:, column], 0.0), room - need
        balance = warehouse + receipts[:, week] - np.bincount(product, need, len(warehouse))
        warehouse, unmet[:, column] = np.maximum(balance, 0.0), np.maximum(-balance, 0.0)
    return Drawdown(unmet, warehouse)


def _on_the_shelves(problem: Problem, rest: Floats, now: int) -> Floats:
    """By product code and week: the receipts to come, each a typical unit's lead time later."""
    receipts = np.zeros((len(problem.warehouse), problem.weeks))
    if problem.receipts is not None:
        waiting = np.bincount(problem.product, rest * problem.calendar.lead_time)
        lead_time: Ints = nearest(ratio(waiting, np.bincount(problem.product, rest))).astype(
            np.int64
        )
        due = np.minimum(np.arange(problem.weeks) + lead_time[:, None], problem.weeks - 1)
        np.add.at(
            receipts, (np.arange(len(receipts))[:, None], due), receipts_in_time(problem, now)
        )
    return receipts
