"""The decisions made before the season: Eqs. 1-5, 10, 14 and 15.

>>> demand = Triangle(*floats([143, 189, 311]))
>>> costs = Costs(*floats([45, 20, 10, 20]))
>>> round(float(optimal_quantity(demand, costs)), 2), int(first_of_several(demand, costs))
(234.48, 174)
"""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, floats, nearest, ratio
from slcp_xl.core.costs import Costs
from slcp_xl.core.policy import Demand
from slcp_xl.core.triangle import Triangle


def optimal_quantity(demand: Triangle, costs: Costs) -> Floats:
    """Q* (Eq. 2), unrounded; 0 where p <= v."""
    return np.where(costs.understock > 0, demand.quantile(costs.critical_ratio), 0.0)


def expected_returns(demand: Demand, stock: Floats) -> Floats:
    """Eqs. B3 and B11."""
    return stock - demand.expected_sales(stock)


def expected_shortages(demand: Demand, stock: Floats) -> Floats:
    """Eqs. B7 and B10."""
    return demand.mean - demand.expected_sales(stock)


def expected_profit(demand: Demand, costs: Costs, quantity: Floats) -> Floats:
    """E(U | Q) (Eqs. 3 and 12). Shipping nothing costs no A0."""
    return costs.profit(quantity, demand.expected_sales(quantity)) - costs.shipping * (quantity > 0)


def economic_lot(season_demand: Floats, costs: Costs) -> Floats:
    """QB (Eq. 10), unrounded; infinite where returns are free."""
    return floats(np.sqrt(ratio(2 * season_demand * costs.shipping, costs.overstock, np.inf)))


def first_of_several(demand: Triangle, costs: Costs) -> Floats:
    """Q0 (Eq. 14), in whole units from a whole Q*, as in the paper's tables.

    Where returns are free the equation has no bound, but no unit beyond c can sell.
    """
    lot = economic_lot(nearest(optimal_quantity(demand, costs)), costs)
    quantity = np.where(costs.overstock > 0, demand.low + lot, demand.high)
    return np.where(costs.understock > 0, nearest(quantity), 0.0)


def is_near_optimal(first: Floats, optimal: Floats, alpha: Floats | float) -> Bools:
    """Whether first / Q* reaches the threshold P = 1 / (1 + alpha) (Eq. 15, corrected)."""
    return first * (1 + alpha) >= optimal - 1e-9  # 200 * 1.15 falls a hair short of 230


def too_small_for_several(demand: Triangle, costs: Costs) -> Bools:
    """Whether Eq. 5 fails: the sales that are certain would not pay for a shipment."""
    return demand.low * costs.understock < costs.shipping


def ships_once(demand: Triangle, costs: Costs, alpha: Floats | float) -> Bools:
    """The choice of submodel: one shipment where Eq. 5 fails or Q0 is nearly Q* anyway."""
    too_small = too_small_for_several(demand, costs)
    optimal = nearest(optimal_quantity(demand, costs))
    return too_small | is_near_optimal(first_of_several(demand, costs), optimal, alpha)
