"""A delivery cost that a retailer's products share."""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, ratio
from slcp_xl.core.policy import Week
from slcp_xl.core.problem import Problem


def later_shipping_cost(problem: Problem, demand: Floats) -> Floats:
    """What a row expects a later shipment to cost: A0, and its share of a truck."""
    if (trucks := problem.trucks) is None:
        return problem.costs.shipping
    weight = np.sqrt(demand * problem.costs.understock)  # as in the economic lot
    share = ratio(weight, np.bincount(trucks.route, weight)[trucks.route])
    return problem.costs.shipping + trucks.cost * share


def truck_goes(problem: Problem, week: Week, wanted: Floats, saving: Floats) -> Bools:
    """By row: whether its retailer's load is worth the truck, as far as the warehouse has it."""
    if (trucks := problem.trucks) is None:
        return np.ones(problem.rows, dtype=bool)
    there = problem.sizes.round_down(np.minimum(week.warehouse[problem.product], wanted))
    saving = np.where(there > 0, saving, 0.0) * ratio(there, wanted)
    return np.bincount(trucks.route, saving)[trucks.route] >= trucks.cost


def fuller_trucks(problem: Problem, week: Week, wanted: Floats, saving: Floats) -> Bools:
    """By row: which of these loads still go, where sharing the stock leaves some too light.

    The lightest are dropped a few at a time, as each one dropped fills the others.
    """
    if (trucks := problem.trucks) is None:
        return np.ones(problem.rows, dtype=bool)
    route, product = trucks.route, problem.product
    cost, goes = np.zeros(route.max() + 1), np.ones(route.max() + 1, dtype=bool)
    cost[route] = trucks.cost
    is_loaded = np.bincount(route, wanted * (week.warehouse[product] > 0)) > 0
    while (goes & is_loaded).sum() > 1:
        asked = np.bincount(product, wanted * goes[route], len(week.warehouse))
        served = ratio(week.warehouse, asked).clip(max=1)[product]
        # A load's first units are its most useful.
        worth = np.bincount(route, np.where(served * wanted > 0, saving, 0.0) * np.sqrt(served))
        light = np.flatnonzero(goes & is_loaded & (worth < cost))
        if not light.size:
            break
        lightest = light[np.argsort((worth - cost)[light], kind="stable")]
        goes[lightest[: -(-light.size // 3)]] = False
    return goes[route]
