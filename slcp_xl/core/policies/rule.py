"""The publisher's own practice: 125% of expected demand, shipped once."""

from slcp_xl.core.arrays import nearest
from slcp_xl.core.events.lift import season_factor
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.problem import Problem

_MARK_UP = 1.25


def create(problem: Problem) -> PaperPolicy:
    return PaperPolicy(
        problem, nearest(_MARK_UP * problem.expected * season_factor(problem)), replenish=False
    )
