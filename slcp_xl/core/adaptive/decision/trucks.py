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
