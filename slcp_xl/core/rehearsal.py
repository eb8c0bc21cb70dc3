"""Past seasons as a season to plan, so that a policy can be tried on them."""

from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.costs import Costs
from slcp_xl.core.limits import Calendar, Sizes
from slcp_xl.core.problem import History, Problem, Trucks
from slcp_xl.core.triangle import Triangle


def sample(history: History, most_rows: int) -> Ints:
    """Some of the products at some of the stores, evenly by name, whatever the rows' order."""
    rows = np.lexsort((history.units.sum(axis=1), history.retailer, history.product))
    while len(rows) > most_rows:
        products, stores = (
            np.unique(codes[rows], return_inverse=True)[1]
            for codes in (history.product, history.retailer)
        )
        # Products differ more than stores do, so they are the last to be thinned.
        rank = stores if stores.max() > max(products.max() / 2, 8) else products
        rank = rank if rank.any() else np.arange(len(rows))
        rows = rows[rank % 3 != 1]
    return rows


def rehearsal(problem: Problem, past: History, prior: Triangle) -> Problem:
    """The `past` rows, with the median costs, calendar and case pack, and no other limit.

    A history is of ordinary weeks, so it has no events.
    """
    costs, calendar, rows = problem.costs, problem.calendar, len(past.units)

    def typical(values: Floats | Ints) -> Floats:
        return np.full(rows, float(np.quantile(values, 0.5, method="lower")))

    def whole(values: Ints) -> Ints:
        return typical(values).astype(np.int64)

    none, no_limit, overstock = np.zeros(rows), np.full(rows, np.inf), typical(costs.overstock)
    return replace(
        problem.only(np.zeros(rows, dtype=np.int64)),
        product=past.product,
        retailer=past.retailer,
        costs=Costs(
            typical(costs.understock) + overstock, overstock, none, typical(costs.shipping)
        ),
        prior=prior,
        prior_is_given=np.zeros(rows, dtype=bool),
        prior_variances=None,
        expected=prior.mean,
        calendar=Calendar(
            whole(calendar.lead_time),
            whole(calendar.review_interval),
            none.astype(np.int64),
            whole(calendar.last_dispatch),
        ),
        sizes=Sizes(typical(problem.sizes.pack), none, no_limit, none),
        opening_stock=none,
        warehouse=np.full(int(past.product.max()) + 1, np.inf),
        cover=None,
        lineage=past.lineage,
        events=None,
        receipts=None,
        trucks=_trucks_for(past, problem.trucks) if problem.trucks else None,
    )


def _trucks_for(past: History, trucks: Trucks) -> Trucks:
    """One for each store and season. With fewer products to carry, it costs that much less."""
    season = 0 if past.season is None else past.season
    route = np.unique(past.retailer + season * (past.retailer.max() + 1), return_inverse=True)[1]
    a_row = np.median(trucks.cost / np.bincount(trucks.route)[trucks.route])
    return Trucks(route, a_row * np.bincount(route)[route])


def side_by_side(problem: Problem, count: int) -> Problem:
    """Copies of all rows as one table, each with products, a warehouse and trucks of its own."""
    copy, rows = np.divmod(np.arange(count * problem.rows), problem.rows)
    together, receipts = problem.only(rows), problem.receipts
    if trucks := together.trucks:
        trucks = replace(trucks, route=trucks.route + copy * (trucks.route.max() + 1))
    return replace(
        together,
        product=together.product + copy * len(problem.warehouse),
        warehouse=np.tile(problem.warehouse, count),
        receipts=None if receipts is None else np.tile(receipts, (count, 1)),
        trucks=trucks,
    )


def with_share_of_supply(problem: Problem, share: Floats | float) -> Problem:
    """In whole units. `share` is above 0, and may be by product code."""
    receipts = problem.receipts
    if receipts is not None:
        receipts = np.floor(receipts * np.asarray(share)[..., None])
    return replace(problem, warehouse=np.floor(problem.warehouse * share), receipts=receipts)


def with_share_of_trucks(whole: Problem, rows: Ints) -> Problem:
    """These `rows` alone, which bear their part of each delivery's cost."""
    part = whole.only(rows)
    if not (part.trucks and whole.trucks):
        return part
    route = part.trucks.route
    share = np.bincount(route)[route] / np.bincount(whole.trucks.route)[route]
    return replace(part, trucks=Trucks(route, part.trucks.cost * share))


def with_shares(whole: Problem, rows: Ints, size: Floats) -> Problem:
    """These rows, with their share of each truck's cost, and by `size` of each warehouse."""
    if len(rows) == whole.rows:
        return whole
    sampled, in_all = (
        np.bincount(whole.product[some], size[some], len(whole.warehouse))
        for some in (rows, slice(None))
    )
    share = np.where(sampled > 0, ratio(sampled, in_all), 1.0)
    return with_share_of_supply(with_share_of_trucks(whole, rows), share)
