"""A price on a finite warehouse's stock, which keeps units back for where they will earn more."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.decision.needs import Needs
from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.arrays import Bools, Floats, Ints, ratio
from slcp_xl.core.policy import Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.rationing import in_turn
from slcp_xl.core.receipts import week_of_relief

PRICES = 1 - np.linspace(1, 0.25, 16) ** 2  # as shares of the product's dearest margin


def at_worth_of_stock(problem: Problem) -> Problem:
    """With each unit's cost replaced by what shipping it gives up, before any price on scarcity."""
    if not problem.stock_is_paid:
        return problem
    costs, is_limited = problem.costs, np.isfinite(problem.warehouse)[problem.product]
    worth = costs.salvage + priors.WORTH_OF_KEEPING * costs.overstock
    if problem.events is not None:  # any markdown above the salvage value beats keeping a unit
        price = problem.events.price
        lowest = price.min(axis=1, where=price > costs.salvage[:, None], initial=np.inf)
        worth = np.minimum(worth, (costs.salvage + lowest) / 2)
    costs = replace(costs, cost=np.where(is_limited & (costs.understock > 0), worth, costs.cost))
    return replace(problem, costs=costs, stock_is_paid=False)


def dearest_margin(problem: Problem, needs: Needs) -> Floats:
    """For each row, the most that any row of its product earns on a unit."""
    margin = np.zeros(len(problem.warehouse))
    by_row = np.max([problem.costs.understock, needs.margin_now, needs.margin_later], axis=0)
    np.maximum.at(margin, problem.product, by_row)
    return margin[problem.product]


def fall_in_demand(rest: Counts, shared_part: Floats, peers: Ints, price: Ints) -> Floats:
    """How far below its median to put each row's demand, when testing a price.

    A unit kept back earns its margin only if the warehouse runs out. So a price of 80% of the
    margin is right only if that is 80% sure: if even a season at its 20% point uses all the stock.
    Among a product's `peers`, the rows' own errors mostly cancel, and what they share does not.
    """
    score = ndtri(np.minimum(1 - PRICES[price], 0.5))
    in_step = np.sqrt(shared_part + (1 - shared_part) / peers)
    return rest.quantile(0.5) - rest.quantile(ndtr(score * in_step))


def find_price(product: Ints, stock: Floats, units_used: Callable[[Ints], Floats]) -> Ints:
    """By row, as an index of PRICES: the highest at which its product still uses all `stock`.

    `units_used` gives what each row would ship at its price, now and later. Erring low leaves
    nothing stranded, and rationing cuts any excess.
    """

    def exceeds_stock(price: Ints) -> Bools:
        return np.bincount(product, units_used(price[product]), len(stock)) > stock

    price, step = np.zeros(len(stock), dtype=np.int64), len(PRICES) // 2
    is_short = exceeds_stock(price) & (stock > 0)
    while step and is_short.any():
        price += step * (is_short & exceeds_stock(price + step * is_short))
        step //= 2
    return price[product]


def earns_more_later(problem: Problem, needs: Needs) -> Bools:
    """By row: whether any row of its product has dearer weeks to come after cheaper ones."""
    rises = (needs.after_clearance > 0) | (needs.margin_later > needs.margin_now + 1e-6)
    return np.bincount(problem.product, rises)[problem.product] > 0


def kept_for_dearer_weeks(
    problem: Problem, stock: Floats, at_price: Floats, at_next_price: Floats
) -> Floats:
    """What to take off each shipment, so that a price that errs low sells no dear week's stock.

    The last two have what each row would ship now, and what later. Units that only the lower
    price sends get what the higher one leaves spare.
    """

    def total(units: Floats) -> Floats:
        return np.asarray(np.bincount(problem.product, units, len(stock)))

    extra = np.maximum(at_price[0] - at_next_price[0], 0.0)
    use = np.minimum(total(at_price.sum(axis=0)), total(at_next_price.sum(axis=0) + extra))
    cut = extra * ratio(np.maximum(use - stock, 0.0), total(extra)).clip(max=1)[problem.product]
    return np.asarray(at_price[0] - problem.sizes.round_down(at_price[0] - cut + 1e-6))


def weeks_to_relief(problem: Problem, now: int) -> Ints:
    """By row: how soon a shipment from its product's next receipt can arrive; 0 if none can."""
    if problem.receipts is None:
        return np.zeros(problem.rows, np.int64)
    arrival = week_of_relief(problem, now)
    return np.where(arrival < problem.weeks, arrival - now, 0)


def to_last_until_relief(
    problem: Problem, week: Week, needs: Needs, dearest: Floats, wanted: Floats, takes_part: Bools
) -> Floats:
    """Cut shipments where what is in the warehouse might not last until its next receipt.

    Stock is shared out so that a last unit is as likely to earn its margin at any retailer.
    """
    rows = np.flatnonzero(weeks_to_relief(problem, week.index))
    if not rows.size:
        return wanted
    product, stock, needs = problem.product[rows], week.warehouse, needs[rows]
    position, margin = week.position[rows], needs.margin_now.clip(min=0) * takes_part[rows]
    dearest, asked = dearest[rows], wanted[rows]

    def share_at(price: Floats) -> Floats:
        chance = 1 - ratio(price[product] * dearest, margin, otherwise=1.0).clip(max=1)
        return np.where(chance > 0, needs.until_relief.quantile(chance) - position, 0.0).clip(0)

    def total(units: Floats) -> Floats:
        return np.asarray(np.bincount(product, units, len(stock)))

    low, high = np.full(len(stock), priors.RISK_BEFORE_RECEIPT), np.ones(len(stock))
    for _ in range(12):
        middle = (low + high) / 2
        is_short = total(share_at(middle)) > stock
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    share, sizes, quantity = share_at(low), problem.sizes[rows], wanted.copy()
    # Where the stock is ample for that, what is spare goes toward the larger lots asked for.
    beyond = np.maximum(asked - share, 0.0)
    spare = ratio(np.maximum(stock - total(share), 0.0), total(beyond), otherwise=1.0).clip(max=1)
    due = np.minimum(asked, share + spare[product] * beyond)
    # What rounding down frees goes to the rows that are nearest their next allowed size.
    given = sizes.round_down(due + 1e-6)
    step = np.maximum(sizes.round_up(due - 1e-6) - given, 0.0)
    turn = problem.retailer[rows], -ratio(due - given, step)
    quantity[rows] = given + step * (in_turn(step, product, turn, stock - total(given)) >= step)
    return quantity
