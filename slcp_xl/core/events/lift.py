"""Events as the simpler policies take them: a factor on the ordinary demand of a span of weeks."""

from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, ratio
from slcp_xl.core.normal import Normal
from slcp_xl.core.problem import Events, Problem
from slcp_xl.core.regression import cumulate
from slcp_xl.core.triangle import Triangle

_QUIETEST_WEEK = 0.02  # of an average one, so that an event in a dead week still counts
_ORDINARY_DOUBT = 0.05  # an event this uncertain halves what its week says of the level

Time = Floats | Ints | int  # in weeks since the season opened


class Lift:
    """`curve` is each week's share of an ordinary season."""

    def __init__(self, events: Events, curve: Floats) -> None:
        self._events, self._curve = events, np.maximum(curve, _QUIETEST_WEEK * curve.mean())
        self._share_by = cumulate(self._curve)

    @cached_property
    def _extra_by(self) -> Floats:
        return cumulate(self._curve * (self._events.uplift - 1))

    @cached_property
    def _variance_by(self) -> Floats:
        return cumulate((self._curve * self._events.uplift) ** 2 * np.expm1(self._events.doubt))

    @classmethod
    def of(cls, problem: Problem) -> "Lift | None":
        events = problem.events
        return None if events is None else cls(events, np.diff(problem.regression.share_by))

    def factor(self, begin: Time, end: Time) -> Floats:
        extra = ratio(_between(self._extra_by, begin, end), self._share(begin, end))
        return np.maximum(1 + extra, 0.0)

    def spread(self, begin: Time, end: Time) -> Floats:
        """The factor's standard deviation."""
        variance = np.maximum(_between(self._variance_by, begin, end), 0.0)
        return ratio(np.sqrt(variance), self._share(begin, end))

    def raised(self, ordinary: Normal, begin: Time, end: Time) -> Normal:
        factor, spread = self.factor(begin, end), self.spread(begin, end)
        error = np.hypot(ordinary.error * factor, ordinary.mean * spread)
        return Normal(ordinary.mean * factor, error)

    def ordinary(self, demand: Floats, week: int, expected: Floats) -> Floats:
        """A week's demand without its event. An unsure uplift leaves it nearer the `expected`."""
        uplift, doubt = self._events.uplift[:, week], self._events.doubt[:, week]
        trust = (uplift > 0) * _ORDINARY_DOUBT / (_ORDINARY_DOUBT + doubt)
        return np.asarray(trust * ratio(demand, uplift) + (1 - trust) * expected)

    def _share(self, begin: Time, end: Time) -> Floats:
        weeks = np.arange(len(self._share_by))
        shares = np.interp(end, weeks, self._share_by) - np.interp(begin, weeks, self._share_by)
        return np.asarray(np.maximum(shares, 0.0))


def _between(cumulative: Floats, begin: Time, end: Time) -> Floats:
    rows, last = np.arange(len(cumulative)), cumulative.shape[1] - 1

    def at(time: Time) -> Floats:
        time = np.minimum(time, last)
        week = np.minimum(time, last - 1).astype(np.int64)
        before = cumulative[rows, week]
        return np.asarray(before + (time - week) * (cumulative[rows, week + 1] - before))

    return at(end) - at(begin)


def season_factor(problem: Problem) -> Floats:
    """By row: its season's demand with the events, over that without."""
    lift = Lift.of(problem)
    return lift.factor(problem.calendar.start, problem.weeks) if lift else np.ones(problem.rows)


def season_demand(problem: Problem) -> Triangle:
    """a, b and c with the events: raised by their uplifts, and widened by the doubt in those."""
    if (lift := Lift.of(problem)) is None:
        return problem.prior
    span = problem.calendar.start, problem.weeks
    raised = problem.prior.scaled(lift.factor(*span))
    a, b, c = raised.low, raised.likely, raised.high
    deviation = np.sqrt((b - a) ** 2 + (c - a) ** 2 + (c - b) ** 2) / 6
    wider = np.hypot(deviation, problem.prior.mean * lift.spread(*span)) - deviation
    reach = np.sqrt(6) * wider
    # With no sure sales at all, Eq. 5 would rule out every replenishment.
    return Triangle(np.maximum(a - reach, a / 2), b, c + reach)


def share_of_rest(problem: Problem, now: int, end: Ints | int) -> Floats:
    """By row: the share of the demand still to come that is expected before week `end` opens."""
    share_by = problem.regression.share_by
    share = ratio(share_by[end] - share_by[now], 1 - share_by[now], otherwise=1.0)
    if (events := problem.events) is None:
        return share
    weekly = np.diff(share_by)[now:] * events.uplift[:, now:]
    is_before = np.arange(now, problem.weeks) < np.asarray(end)[..., None]
    return ratio((weekly * is_before).sum(axis=1), weekly.sum(axis=1), otherwise=1.0)


def deflated(units: Floats, events: Events | None) -> Floats:
    """The first weeks' `units`, over the uplifts that were expected of them."""
    return units if events is None else ratio(units, events.uplift[:, : units.shape[1]])
