"""A policy's reason, corrected where a limit is the real cause or rules out what it promises."""

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.decision import Decision
from slcp_xl.core.policy import Reason
from slcp_xl.core.receipts import received

_WITH_NONE_TO_FOLLOW = {
    Reason.FIRST_OF_SEVERAL: Reason.ONLY_SHIPMENT,
    Reason.TOP_UP: Reason.LAST_SHIPMENT,
    Reason.WORTH_WAITING: Reason.NOT_WORTH_SHIPPING,
    Reason.HELD_BACK: Reason.RATIONED,
}
_CHOSE_NOT_TO = (
    Reason.NOT_WORTH_SHIPPING,
    Reason.WORTH_WAITING,
    Reason.HELD_BACK,
    Reason.TARGET_MET,
    Reason.TRUCK_DOES_NOT_PAY,
)


def true_reasons(decision: Decision, forecast: Floats) -> Ints:
    problem, week, reason = decision.problem, decision.week, decision.reason.copy()
    smallest, product = problem.sizes.smallest, problem.product
    is_short = week.position + 0.5 < forecast
    reason[(reason == Reason.ENOUGH_STOCK) & is_short] = Reason.NOT_WORTH_SHIPPING

    is_idle = np.isin(reason, _CHOSE_NOT_TO) & (decision.quantity == 0)
    reason[is_idle & (smallest > week.warehouse[product])] = Reason.RATIONED
    reason[is_idle & (smallest > problem.sizes.capacity - week.position)] = Reason.CAPACITY

    left = week.warehouse - np.bincount(product, decision.quantity, len(week.warehouse))
    left = left + received(problem, week.index + 1)
    is_last = problem.calendar.cover_end(week.index, problem.weeks) == problem.weeks
    is_last = is_last | (smallest > left[product])
    for promised, real in _WITH_NONE_TO_FOLLOW.items():
        reason[is_last & (reason == promised)] = real
    return reason


def as_told(decision: Decision, reason: Ints, forecast_high: Floats, policy: str) -> Ints:
    """The true `reason`, in the form that agrees with the other figures on the planner's row."""
    problem, week, ships = decision.problem, decision.week, decision.quantity > 0
    # Of a shipment that is merely kept lean, say why it is sent at all.
    usual = np.where(week.shipped.any(axis=1), Reason.TOP_UP, Reason.FIRST_OF_SEVERAL)
    reason = np.where((reason == Reason.HELD_BACK) & ships, usual, reason)
    is_early = (reason == Reason.TOP_UP) & (week.position >= forecast_high)
    reason[is_early] = Reason.KEEPS_AHEAD
    if policy == "adaptive" and (trucks := problem.trucks):
        goes_anyway = np.bincount(trucks.route, ships & ~is_early)[trucks.route] > 0
        reason[is_early & goes_anyway & (trucks.cost > 0)] = Reason.RIDES_ALONG
    is_out = problem.sizes.smallest > week.warehouse[problem.product]
    reason[(reason == Reason.RATIONED) & is_out] = Reason.NONE_LEFT
    return reason
