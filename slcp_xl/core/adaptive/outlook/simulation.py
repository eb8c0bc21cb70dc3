"""Many possible ends of one season, replayed side by side as one large table."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.adaptive.decision.policy import Adaptive, Knowledge
from slcp_xl.core.adaptive.forecast.belief import Belief
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.policies import create_policy
from slcp_xl.core.policy import Policy, Proposal, Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import received
from slcp_xl.core.rehearsal import side_by_side
from slcp_xl.core.replay import Records, Replay, replay


class Simulation:
    """`problem` and `model` are for these `rows` of `past`, which must be in `name_order`.

    In a result, each path has a copy of the rows, with products, a warehouse and trucks of its own.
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
        belief = Belief(model, problem.product, problem.calendar.start, problem.events)
        for sales, sold_out in zip(seen.T, past.sold_out[rows].T, strict=True):
            belief.learn(sales, sold_out)
        self.demand = belief.draw(paths, np.random.default_rng(0)).reshape(paths * len(rows), -1)

        self._copies = copies = np.tile(np.arange(len(rows)), paths)
        codes, product = np.unique(problem.product, return_inverse=True)
        receipts = problem.receipts
        if receipts is not None:  # those already in are part of what is left
            receipts = receipts[codes] * (np.arange(problem.weeks) > past.units.shape[1])
        one_path = replace(
            problem,
            product=product,
            warehouse=_left(problem, past, rows)[codes],
            receipts=receipts,
        )
        self._problem = side_by_side(one_path, paths)
        self._past, self._rows = past, rows[copies]
        self._seen, self._observe = seen[copies], observe or "sales"

    def run(self, planner: Knowledge | str, unlimited: bool = False) -> Replay:
        """Under the adaptive policy with this knowledge, or else the policy of this name.

        Sales already lost are left out. `unlimited` plans anew from an endless warehouse.
        """
        problem, past, rows = self._problem, self._past, self._rows
        # A count that differed from the books is entered as a sale, so the stock starts right.
        taken, correction = past.sold[rows], past.count_correction[rows]
        if taken.shape[1]:
            taken[:, -1] -= correction
        else:
            problem = replace(problem, opening_stock=problem.opening_stock + correction)
        records, known = Records(shipped=past.shipments[rows]), None
        if unlimited:
            endless = np.full_like(problem.warehouse, np.inf)
            problem, records = replace(problem, warehouse=endless, receipts=None), Records()
        policy: Policy
        if isinstance(planner, str):
            policy = create_policy(planner, problem)
        else:
            policy = Adaptive(problem, planner[self._copies])
            if past.coming and not unlimited:
                known = past.coming.proposal
                known = Proposal(**{name: value[rows] for name, value in vars(known).items()})
        policy = _Remembering(policy, self._seen, past.sold_out[rows], known)
        return replay(problem, policy, np.hstack([taken, self.demand]), records, self._observe)


def _left(problem: Problem, past: Replay, rows: Ints) -> Floats:
    """By product: stock enough to repeat what these rows were sent, and their share of the rest."""
    whole, count, now = past.problem, len(problem.warehouse), past.units.shape[1]
    had, own = (each.warehouse + received(each, 0, now + 1) for each in (whole, problem))
    is_limited = np.isfinite(had) & (had > 0)
    had = np.where(is_limited, had, 1.0)
    part_left = np.maximum(1 - np.bincount(whole.product, past.shipped, count) / had, 0.0)
    sent = np.bincount(problem.product, past.shipped[rows], count)
    return np.asarray(sent + np.round(own * np.where(is_limited, part_left, 1.0)))


@dataclass(frozen=True)
class _Remembering:
    """Shows a policy the past weeks as it really saw them.

    With a `stand_in`, the policy is spared the weeks whose shipments are already settled.
    """

    policy: Policy
    sales: Floats
    sold_out: Bools
    stand_in: Proposal | None

    def propose(self, week: Week) -> Proposal:
        if self.stand_in and week.index <= self.sales.shape[1]:
            return self.stand_in
        past = min(week.index, self.sales.shape[1])
        sales = np.hstack([self.sales[:, :past], week.sales[:, past:]])
        sold_out = np.hstack([self.sold_out[:, :past], week.sold_out[:, past:]])
        return self.policy.propose(replace(week, sales=sales, sold_out=sold_out))
