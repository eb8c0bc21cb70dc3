"""What a shipment is expected to earn, were it the season's last (Eqs. 12 and 13)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.arrays import ByRow, Floats, ratio
from slcp_xl.core.costs import Costs
from slcp_xl.core.policy import Demand


@dataclass(frozen=True)
class Gain(ByRow):
    """Call it with a quantity for the expected profit over shipping nothing, after A0."""

    demand: Demand
    costs: Costs
    stock: Floats
    profit_without: Floats

    @classmethod
    def over(cls, stock: Floats, demand: Demand, costs: Costs) -> Self:
        return cls(demand, costs, stock, costs.profit(stock, demand.expected_sales(stock)))

    def __call__(self, quantity: Floats) -> Floats:
        stock = self.stock + quantity
        profit = self.costs.profit(stock, self.demand.expected_sales(stock))
        return np.where(quantity > 0, profit - self.profit_without - self.costs.shipping, 0.0)

    def quantity_at(self, margin: Floats) -> Floats:
        """The shipment, unrounded, whose last unit is expected to earn `margin`."""
        costs = self.costs
        chance = ratio(np.maximum(costs.understock - margin, 0), costs.understock + costs.overstock)
        return self.demand.quantile(chance) - self.stock
