"""The least that a season could have cost, had its demand been known."""

import numpy as np

from slcp_xl.core.arrays import Floats, floats
from slcp_xl.core.costs import Costs


def perfect_foresight_cost(units: Floats, costs: Costs, opening_stock: Floats) -> Floats:
    """By row, the cheaper of one exact shipment and none. It ignores limits, so it is a bound."""
    unsupplied, lacking = -opening_stock, np.zeros_like(opening_stock)
    for demand in units.T:
        unsupplied = unsupplied + demand
        lacking = np.maximum(lacking, unsupplied)
    # Spare opening stock and customers' late returns come back whether or not the rest is sent.
    left_over = lacking - unsupplied
    supplying = np.minimum(costs.shipping, costs.understock * lacking)
    return floats(costs.overstock * left_over + supplying)
