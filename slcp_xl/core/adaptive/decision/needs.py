"""Each row's demand over the stretches of time that this week's shipment bears on."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.forecast.distribution import Counts
from slcp_xl.core.adaptive.forecast.weeks import Forecast
from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, ratio

_CLEARANCE = 0.75  # of the best margin to come: last weeks that earn less are valued apart
_DIP = 0.25  # and so are any that earn less than this


@dataclass(frozen=True)
class Timing(ByRow):
    """In weeks from now: when this week's shipment arrives, and when the next can."""

    arrival: Ints
    cover_end: Ints
    relief: Ints  # when one from the warehouse's next receipt can; 0 where none is due
    last_arrival: Ints  # when the season's last shipment can


@dataclass(frozen=True)
class Needs(ByRow):
    """The first three are a Proposal's. The reachable leave out sales lost before it arrives."""

    cover: Counts
    rest: Counts
    before_arrival: Floats
    reachable_cover: Counts
    reachable_rest: Counts
    until_relief: Counts
    shared_part: Floats
    margin_now: Floats  # on a sale in the weeks that this shipment covers
    margin_later: Floats
    before_clearance: Counts  # of the reachable rest; all of it where there is no clearance
    margin_in_clearance: Floats
    after_clearance: Floats  # the expected demand, where one ends before the season does
    margin_after_clearance: Floats

    @classmethod
    def of(cls, forecast: Forecast, timing: Timing, position: Floats, margin: Floats) -> Self:
        """`margin` is by row and remaining week, or has one column for all weeks."""
        week, rest = np.arange(forecast.rate.shape[1]), forecast.rest
        is_early, in_cover = week < timing.arrival[:, None], week < timing.cover_end[:, None]
        cover = forecast.until(timing.cover_end)
        before_arrival, weights, fixed = np.zeros_like(position), np.ones((1, 1)), 0 * position
        if is_early.any():
            # Until the shipment arrives, demand takes stock only while that lasts. So count those
            # weeks by the chance that it does, and add what makes their mean the expected sales.
            early = forecast.until(timing.arrival)
            lasts, before_arrival = 1 - early.chance_above(position), early.mean * is_early[:, 0]
            weights = np.where(is_early, lasts[:, None], 1.0)
            fixed = early.expected_sales(position) - lasts * early.mean

        def reachable(end: Ints, whole: Counts) -> Counts:
            return forecast.until(end, weights).plus(fixed) if is_early.any() else whole

        until_relief = cover
        if timing.relief.any():
            until_relief = reachable(timing.relief, forecast.until(timing.relief))
        before_clearance = reachable_rest = reachable(np.array(len(week)), rest)
        margin_now = margin_later = margin_in_clearance = margin_after = margin[:, 0]
        after_clearance = np.zeros_like(position)
        if margin.shape[1] > 1:
            clearance = _clearance(margin, ~is_early, timing.last_arrival)
            is_before = ~_from_first(clearance)
            before, during = forecast.rate * is_before, forecast.rate * clearance
            after = forecast.rate * ~is_before * ~clearance
            after_clearance, margin_after = after.sum(axis=1), _mean(margin, after)
            margin_now = _mean(margin, before * in_cover * ~is_early)
            margin_in_clearance = _mean(margin, during)
            margin_later = np.where(
                (in_cover | ~is_before).all(axis=1),
                margin_in_clearance,
                _toward_the_end(margin, before * ~in_cover),
            )
            if clearance.any():
                before_clearance = forecast.until(is_before.sum(axis=1), weights).plus(fixed)
        return cls(
            cover,
            rest,
            before_arrival,
            reachable(timing.cover_end, cover),
            reachable_rest,
            until_relief,
            forecast.shared_part,
            margin_now,
            margin_later,
            before_clearance,
            margin_in_clearance,
            after_clearance,
            margin_after,
        )


def _clearance(margin: Floats, in_reach: Bools, last_arrival: Ints) -> Bools:
    """By row and week: a run of weeks that earn less than those before it.

    It is the next dip so deep that the shelf had better run down, if it can be filled afterwards.
    Otherwise it is the season's closing markdown.
    """
    best = margin.max(axis=1, where=in_reach, initial=0.0, keepdims=True)
    in_reach = in_reach & (best > 0)
    is_low, is_deep = (in_reach & (margin < part * best) for part in (_CLEARANCE, _DIP))
    closing = np.logical_and.accumulate(is_low[:, ::-1], axis=1)[:, ::-1]
    has_begun = _from_first(is_deep & ~closing & _from_first(in_reach & ~is_deep))
    has_ended = _from_first(has_begun & ~is_deep)
    is_refilled = has_ended[:, -1] & (has_ended.argmax(axis=1) <= last_arrival)
    return np.where(is_refilled[:, None], has_begun & ~has_ended, closing)


def _from_first(weeks: Bools) -> Bools:
    return np.logical_or.accumulate(weeks, axis=1)


def _toward_the_end(margin: Floats, rate: Floats) -> Floats:
    """Stock seldom runs short while much is still to sell, so the last weeks count most.

    A week below cost is no reason to miss the others, so beside them it counts as earning nothing.
    """
    weights = rate * (rate.cumsum(axis=1) - rate / 2)
    earning = _mean(margin.clip(min=0), weights)
    return np.where(earning > 1e-9, earning, _mean(margin, weights))


def _mean(values: Floats, weights: Floats) -> Floats:
    """Each row's weighted mean, and its last value where nothing weighs."""
    last = values[:, -1]
    return last + ratio(((values - last[:, None]) * weights).sum(axis=1), weights.sum(axis=1))
