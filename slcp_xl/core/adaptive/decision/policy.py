"""Each week: learn from the last, forecast, choose, and say why."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.decision.chooser import Choices, Chooser, Stance
from slcp_xl.core.adaptive.decision.future import Future
from slcp_xl.core.adaptive.decision.needs import Needs, Timing
from slcp_xl.core.adaptive.decision.programme import TypicalSeason
from slcp_xl.core.adaptive.decision.trucks import later_shipping_cost
from slcp_xl.core.adaptive.decision.warehouse import at_worth_of_stock, weeks_to_relief
from slcp_xl.core.adaptive.forecast.belief import Belief
from slcp_xl.core.adaptive.forecast.blocks import joined
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.arrays import Ints, Rows
from slcp_xl.core.policy import Proposal, Reason, Week
from slcp_xl.core.problem import Problem

_SAFE_CHANCE = 0.1  # of running out, below which stock is called enough
_LAST_SHIPMENT_SHARE = 0.03  # of the demand to come: with less to follow, this is called the last


@dataclass(frozen=True)
class Knowledge:
    """All that the policy brings to the season."""

    model: Model
    typical: TypicalSeason
    stance: Stance

    def __getitem__(self, rows: Rows) -> Self:
        return replace(self, model=self.model[rows], stance=self.stance[rows])


class Adaptive:
    """For a problem whose rows are in `name_order`. It need not be asked about every week."""

    def __init__(self, problem: Problem, knowledge: Knowledge) -> None:
        problem = self._problem = at_worth_of_stock(problem)
        model = knowledge.model
        self._belief = Belief(model, problem.product, problem.calendar.start, problem.events)
        shipping = later_shipping_cost(problem, model.level.expected_demand)
        future = Future(problem, knowledge.typical, shipping)
        self._chooser = Chooser(problem, future, shipping, knowledge.stance)

    def propose(self, week: Week) -> Proposal:
        for past in range(self._belief.week, week.index):
            self._belief.learn(week.sales[:, past], week.sold_out[:, past])
        needs = self._needs(week)
        choices = self._chooser.choose(week, needs)
        reason = _reasons(week, needs, choices)
        return Proposal(choices.quantity, reason, needs.cover, needs.rest, needs.before_arrival)

    def _needs(self, week: Week) -> Needs:
        problem, now = self._problem, week.index
        calendar, margin = problem.calendar, problem.costs.understock[:, None]
        if problem.events is not None:
            margin = problem.events.price[:, now:] - problem.costs.cost[:, None]
        timing = Timing(
            calendar.arrival(now) - now,
            calendar.cover_end(now, problem.weeks) - now,
            weeks_to_relief(problem, now),
            calendar.last_useful_dispatch(problem.weeks) + calendar.lead_time - now,
        )
        blocks = [
            Needs.of(forecast, timing[rows], week.position[rows], margin[rows])
            for rows, forecast in self._belief.forecasts()
        ]
        return joined(blocks)


def _reasons(week: Week, needs: Needs, choices: Choices) -> Ints:
    is_first, ships = ~week.shipped.any(axis=1), choices.quantity > 0
    is_last = choices.to_follow <= _LAST_SHIPMENT_SHARE * needs.rest.mean
    is_safe = needs.cover.chance_above(week.position + 0.5) < _SAFE_CHANCE
    cases = {
        Reason.HELD_BACK: choices.is_held_back,
        Reason.ONLY_SHIPMENT: ships & is_first & is_last,
        Reason.FIRST_OF_SEVERAL: ships & is_first,
        Reason.LAST_SHIPMENT: ships & is_last,
        Reason.TOP_UP: ships,
        Reason.ENOUGH_STOCK: is_safe,
        Reason.PRICE_TOO_LOW: needs.margin_now <= 0,
        Reason.TRUCK_DOES_NOT_PAY: choices.lacks_truck,
        Reason.NOT_WORTH_SHIPPING: is_last,
    }
    return np.select(list(cases.values()), list(cases), Reason.WORTH_WAITING).astype(np.int64)
