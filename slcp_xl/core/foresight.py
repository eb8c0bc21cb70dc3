"""The least that a season could have cost, had its demand been known."""

import numpy as np

from slcp_xl.core.arrays import Floats, floats
from slcp_xl.core.costs import Costs


def perfect_foresight_cost(units: Floats, costs: Costs, opening_stock: Floats) -> Floats:
    """By row, the cheaper of one exact shipment and none. It ignores limits, so it is a bound."""
    sold_so_far = units.cumsum(axis=1)
    lacking = np.maximum(sold_so_far.max(axis=1) - opening_stock, 0.0)
    # Spare opening stock and customers' late returns come back whether or not the rest is sent.
    left_over = opening_stock + lacking - sold_so_far[:, -1]
    supplying = np.minimum(costs.shipping, costs.understock * lacking)
    return floats(costs.overstock * left_over + supplying)
