"""Many possible ends of one season, replayed side by side as one large table."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.adaptive.belief import Belief
from slcp_xl.core.adaptive.model import Model
from slcp_xl.core.adaptive.policy import Adaptive
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.policies import create_policy
from slcp_xl.core.policy import Policy, Proposal, Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.replay import Records, Replay, replay


class Simulation:
    """`problem` and `model` are for these `rows` of `past`, which must be in `name_order`.

    In a result, each path has a copy of the rows, with products and a warehouse of its own.
    """

    def __init__(
        self,
        problem: Problem,
        model: Model,
        past: Replay,
        rows: Ints,
        observe: str | None,
        paths: int,
    ) -> None:
        seen = (past.sold if observe == "sales" else past.units)[rows]
        belief = Belief(model, problem.product, problem.calendar.start)
        for sales, sold_out in zip(seen.T, past.sold_out[rows].T, strict=True):
            belief.learn(sales, sold_out)
        self.demand = belief.draw(paths, np.random.default_rng(0))

        copies = np.tile(np.arange(len(rows)), paths)
        codes, product = np.unique(problem.product, return_inverse=True)
        self._problem = replace(
            problem.only(copies),
            product=(product + len(codes) * np.arange(paths)[:, None]).ravel(),
            warehouse=np.tile(np.floor(problem.warehouse[codes]), paths),
        )
        self._model, self._past, self._rows = model[copies], past, rows[copies]
        self._seen, self._observe = seen[copies], observe or "sales"

    def run(self, policy: str, unlimited: bool = False) -> Replay:
        """Sales already lost are left out. `unlimited` plans anew from an endless warehouse."""
        problem, past, rows = self._problem, self._past, self._rows
        # A count that differed from the books is entered as a sale, so the stock starts right.
        taken, correction = past.sold[rows], past.count_correction[rows]
        if taken.shape[1]:
            taken[:, -1] -= correction
        else:
            problem = replace(problem, opening_stock=problem.opening_stock + correction)
        records = Records(shipped=past.shipments[rows])
        if unlimited:
            problem = replace(problem, warehouse=np.full_like(problem.warehouse, np.inf))
            records = Records()
        # The copies' codes are not the history's, so the adaptive policy keeps the model it has.
        is_adaptive = policy == "adaptive"
        planner = Adaptive(problem, self._model) if is_adaptive else create_policy(policy, problem)
        units = np.hstack([taken, self.demand.reshape(problem.rows, -1)])
        planner = _Remembering(planner, self._seen, past.sold_out[rows])
        return replay(problem, planner, units, records, self._observe)


@dataclass(frozen=True)
class _Remembering:
    """Shows a policy the past weeks as it really saw them."""

    policy: Policy
    sales: Floats
    sold_out: Bools

    def propose(self, week: Week) -> Proposal:
        past = min(week.index, self.sales.shape[1])
        sales = np.hstack([self.sales[:, :past], week.sales[:, past:]])
        sold_out = np.hstack([self.sold_out[:, :past], week.sold_out[:, past:]])
        return self.policy.propose(replace(week, sales=sales, sold_out=sold_out))
