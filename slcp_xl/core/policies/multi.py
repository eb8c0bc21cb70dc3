"""The multiple-shipment submodel (Section 2.3)."""

from slcp_xl.core.newsvendor import first_of_several
from slcp_xl.core.paper_policy import PaperPolicy
from slcp_xl.core.problem import Problem


def create(problem: Problem) -> PaperPolicy:
    return PaperPolicy(problem, first_of_several(problem.prior, problem.costs), replenish=True)
