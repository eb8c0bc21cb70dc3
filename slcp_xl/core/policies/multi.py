"""The multiple-shipment submodel (Section 2.3)."""

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, nearest
from slcp_xl.core.events.lift import Lift, season_demand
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
    if lift := Lift.of(problem):
        # Eq. 14 spreads an event over the season, but an early one must be met by this shipment.
        calendar, share_by = problem.calendar, problem.regression.share_by
        end = calendar.next_arrival(calendar.first_dispatch + 1, problem.weeks)
        ordinary = problem.whole_season_demand * (share_by[end] - share_by[calendar.start])
        extra = nearest(ordinary * (lift.factor(calendar.start, end) - 1))
        with_extra = first_of_several(problem.prior, problem.costs) + extra
        several = np.where(extra > 0, np.maximum(several, with_extra), several)
    return np.where(once, only_stock(problem), several) if once.any() else several
