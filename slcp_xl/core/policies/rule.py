"""The publisher's own practice: 125% of expected demand, shipped once."""

import numpy as np

from slcp_xl.core.arrays import nearest
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.problem import Problem

_MARK_UP = 1.25


def create(problem: Problem) -> PaperPolicy:
    never = np.zeros(problem.rows, dtype=bool)
    return PaperPolicy(problem, nearest(_MARK_UP * problem.expected), replenish=never)
