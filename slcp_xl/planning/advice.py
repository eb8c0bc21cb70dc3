"""The coming week, row by row: the forecast, the risk, and what needs a planner's eye."""

from dataclasses import dataclass
from enum import IntFlag, auto

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.decision import Decision
from slcp_xl.core.policy import Reason
from slcp_xl.core.replay import Replay
from slcp_xl.planning.reasons import true_reasons
from slcp_xl.planning.season import Season

_LIKELY = 0.5


class Alert(IntFlag):
    SOLD_BEYOND_STOCK = auto()
    EMPTY_SHELF = auto()
    COUNT_DIFFERS = auto()
    RATIONED = auto()
    LIKELY_TO_RUN_OUT = auto()
    RUNS_OUT_WAITING = auto()
    OVERRIDDEN = auto()
    STALLED = auto()
    LOOKS_EMPTY = auto()


@dataclass(frozen=True)
class Advice:
    """The forecast and its 80% range run until the next shipment after this one can arrive."""

    quantity: Floats
    reason: Ints
    forecast: Floats
    forecast_low: Floats
    forecast_high: Floats
    rest_of_season: Floats
    run_out_chance: Floats
    alerts: Ints
    conflicts: Ints


def advise(season: Season, result: Replay, decision: Decision) -> Advice:
    cover, week = decision.proposal.cover, decision.week
    # Separate regressions can expect more of a few weeks than of all that remain; show the lesser.
    overshoot = np.maximum(cover.mean - decision.proposal.rest.mean, 0.0)
    # Demand comes in whole units, so it takes half a unit more than the stock to run out.
    chance = cover.chance_above(week.position + decision.quantity + overshoot + 0.5)
    share_in_lead_time = ratio(decision.proposal.before_arrival, cover.mean).clip(0, 1)
    while_waiting = np.zeros_like(chance)
    if share_in_lead_time.any():
        while_waiting = cover.chance_above(ratio(week.position + 0.5, share_in_lead_time))
        while_waiting *= share_in_lead_time > 0

    has_started = result.problem.calendar.start < week.index
    # Under an assumed plan an old excess is history; in real records it is an error to put right.
    excess = result.short[:, -1:] if season.records.shipped is None else result.short
    has_demand_left = decision.proposal.rest.mean >= 1
    runs_out_waiting = (while_waiting >= _LIKELY) & has_demand_left
    may_ship_again = result.problem.calendar.last_dispatch >= week.index
    conditions = {
        Alert.SOLD_BEYOND_STOCK: (excess > 0).any(axis=1),
        Alert.EMPTY_SHELF: has_started & (week.on_hand == 0) & has_demand_left,
        Alert.COUNT_DIFFERS: result.count_correction != 0,
        Alert.RATIONED: decision.reason == Reason.RATIONED,
        Alert.LIKELY_TO_RUN_OUT: (chance >= _LIKELY) & has_demand_left & ~runs_out_waiting,
        Alert.RUNS_OUT_WAITING: runs_out_waiting,
        Alert.OVERRIDDEN: decision.reason == Reason.OVERRIDE,
        Alert.STALLED: season.shelves.is_stalled_now & may_ship_again,
        Alert.LOOKS_EMPTY: season.shelves.is_empty_now & (week.on_hand > 0) & has_demand_left,
    }
    return Advice(
        quantity=decision.quantity,
        reason=true_reasons(decision, cover.mean - overshoot),
        forecast=cover.mean - overshoot,
        forecast_low=np.maximum(cover.quantile(0.1) - overshoot, 0.0),
        forecast_high=np.maximum(cover.quantile(0.9) - overshoot, 0.0),
        rest_of_season=decision.proposal.rest.mean,
        run_out_chance=np.maximum(chance, while_waiting),
        alerts=np.sum([int(alert) * rows for alert, rows in conditions.items()], axis=0),
        conflicts=decision.conflicts.astype(np.int64),
    )
