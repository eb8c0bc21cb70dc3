"""The engine's codes as short, plain sentences."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slcp_xl.core.arrays import Ints
from slcp_xl.core.policy import Reason
from slcp_xl.planning.advice import Advice, Alert
from slcp_xl.planning.plan import CONFLICTS, Plan
from slcp_xl.planning.reasons import as_told

# In place of the paper's terms: to a planner, returns are what customers bring back.
LABELS = {"Returns": "Leftovers", "Shortages": "Lost sales"}
# By the field of an Outcome or an Outlook.
PROFIT_LABELS = {
    "profit": "Profit",
    "revenue": "Revenue",
    "margin": "Margin",
    "deliveries": "Deliveries",
    "warehouse_left": "Left in warehouse",
}
MEANINGS = {
    "Cost": "Cost is the loss on leftovers in stores, plus the margin on lost sales, plus the cost "
    "of shipments and deliveries.",
    "Profit": "Margin is revenue, at each week's price, less the cost of what was sold. Profit is "
    "margin less shipments, deliveries and the loss on all leftovers, the warehouse's too.",
}
REASONS = {
    Reason.ENOUGH_STOCK: "Stock covers the forecast.",
    Reason.FIRST_OF_SEVERAL: "First shipment; more follow as sales show.",
    Reason.ONLY_SHIPMENT: "One shipment for the whole season.",
    Reason.TOP_UP: "Stock would run low before the next delivery.",
    Reason.LAST_SHIPMENT: "Meant as the last shipment of the season.",
    Reason.NOT_WORTH_SHIPPING: "A shipment would cost more than it earns.",
    Reason.WORTH_WAITING: "It pays to wait for another week's sales.",
    Reason.HELD_BACK: "The warehouse keeps it for later weeks.",
    Reason.SHIPS_ONCE: "This row ships once, at its start.",
    Reason.NO_MARGIN: "The price is not above the unit cost.",
    Reason.NOT_STARTED: "This retailer starts later.",
    Reason.NOT_REVIEW_WEEK: "Not this retailer's week for a shipment.",
    Reason.SHIPPING_CLOSED: "The last shipping week has passed.",
    Reason.ARRIVES_TOO_LATE: "It would arrive after the season.",
    Reason.SERVICE_LEVEL: "Needed for the minimum service level.",
    Reason.BELOW_MINIMUM: "Too little is needed for the smallest shipment.",
    Reason.CAPACITY: "Limited by the retailer's capacity.",
    Reason.RATIONED: "The warehouse is short; others earn more.",
    Reason.OVERRIDE: "Your override.",
    Reason.RECORDED: "Already recorded as shipped.",
    Reason.TARGET_MET: "Stock is at the cover rule's target.",
    Reason.TRUCK_DOES_NOT_PAY: "The store's load would not pay for a truck.",
    Reason.RIDES_ALONG: "It rides early, on a truck that goes anyway.",
    Reason.KEEPS_AHEAD: "A top-up, to keep stock ahead of demand.",
    Reason.NONE_LEFT: "The warehouse has too little to ship.",
    Reason.PRICE_TOO_LOW: "It would sell at an event's price, at a loss.",
}
ALERTS = {
    Alert.SOLD_BEYOND_STOCK: "sold more than its stock",
    Alert.EMPTY_SHELF: "the shelf is empty",
    Alert.COUNT_DIFFERS: "the count differs from computed stock",
    Alert.RATIONED: "gets less than it needs",
    Alert.LIKELY_TO_RUN_OUT: "likely to run out",
    Alert.RUNS_OUT_WAITING: "may run out before a delivery arrives",
    Alert.OVERRIDDEN: "overridden",
    Alert.STALLED: "has stopped selling, so check the shelf",
    Alert.LOOKS_EMPTY: "the shelf is probably empty, so count it",
}


def reasons(plan: Plan) -> NDArray[Any]:
    assert plan.advice
    assert plan.replay.coming
    told = as_told(plan.replay.coming, plan.advice.reason, plan.advice.forecast_high, plan.policy)
    return np.array([REASONS[reason] for reason in Reason], dtype=object)[told]


def attention(advice: Advice) -> NDArray[Any]:
    """A sentence for each row that needs a look, and None for the others."""
    shift = len(Alert)
    phrases = {int(alert): text for alert, text in ALERTS.items()}
    phrases |= {int(conflict) << shift: text for conflict, text in CONFLICTS.items()}
    runs_out = int(Alert.LIKELY_TO_RUN_OUT | Alert.RUNS_OUT_WAITING)
    alerts = np.where(advice.alerts & Alert.EMPTY_SHELF, advice.alerts & ~runs_out, advice.alerts)
    return _spell_out(alerts | advice.conflicts << shift, phrases)


def _spell_out(flags: Ints, phrases: Mapping[int, str]) -> NDArray[Any]:
    combinations, which = np.unique(flags, return_inverse=True)
    texts = ["; ".join(text for bit, text in phrases.items() if bit & c) for c in combinations]
    return np.array([f"{text.capitalize()}." if text else None for text in texts], object)[which]
