"""The multiple-shipment submodel (Section 2.3)."""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats
from slcp_xl.core.events.lift import season_demand
from slcp_xl.core.newsvendor import first_of_several
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.policies.single import only_stock
from slcp_xl.core.problem import Problem


def create(problem: Problem) -> PaperPolicy:
    once = problem.calendar.compact.allows_one_shipment_only(problem.weeks)
    return PaperPolicy(problem, first_stock(problem, once), replenish=~once)


def first_stock(problem: Problem, once: Bools) -> Floats:
    """Q0, or the single shipment for the rows that ship `once`."""
    several = first_of_several(season_demand(problem).compact, problem.costs.compact)
    return np.where(once, only_stock(problem), several) if once.any() else several
