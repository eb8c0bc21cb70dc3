"""The single-shipment submodel (Section 2.2)."""

import numpy as np

from slcp_xl.core.arrays import Floats, nearest
from slcp_xl.core.events.lift import season_demand
from slcp_xl.core.gain import Gain
from slcp_xl.core.newsvendor import optimal_quantity
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.problem import Problem


def create(problem: Problem) -> PaperPolicy:
    return PaperPolicy(problem, only_stock(problem), replenish=False)


def only_stock(problem: Problem) -> Floats:
    """Q*, or nothing where shipping up to it is not expected to pay (Eq. 4)."""
    demand = season_demand(problem)
    optimal = nearest(optimal_quantity(demand, problem.costs))
    gain = Gain.over(problem.opening_stock, demand, problem.costs)
    return np.where(gain(optimal - problem.opening_stock) > 0, optimal, 0.0)
