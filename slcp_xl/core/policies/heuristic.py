"""The paper's heuristic: for each row, the single- or the multiple-shipment submodel."""

import numpy as np

from slcp_xl.core.events.lift import season_demand
from slcp_xl.core.newsvendor import is_near_optimal, ships_once
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.policies.multi import first_stock
from slcp_xl.core.policy import Proposal, Week
from slcp_xl.core.problem import Problem


class Heuristic(PaperPolicy):
    def propose(self, week: Week) -> Proposal:
        if not self.replenish.all():
            self._replenish_cut_rows(week)
        return super().propose(week)

    def _replenish_cut_rows(self, week: Week) -> None:
        """Apply Eq. 15 again to what a row really got: if that is far short of Q*, review it."""
        problem = self.problem
        rows = np.flatnonzero(~self.replenish & (problem.calendar.first_dispatch == week.index - 1))
        supplied = problem.opening_stock[rows] + week.shipped[rows].sum(axis=1)
        self.replenish[rows] = ~is_near_optimal(supplied, self.first_stock[rows], problem.alpha)


def create(problem: Problem) -> Heuristic:
    prior, costs = season_demand(problem).compact, problem.costs.compact
    once = ships_once(prior, costs, problem.alpha)
    once = once | problem.calendar.compact.allows_one_shipment_only(problem.weeks)
    return Heuristic(problem, first_stock(problem, once), replenish=~once)
