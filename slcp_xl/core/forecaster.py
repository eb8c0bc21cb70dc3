"""Keeps the cumulative demand that Eq. 16 needs, filling in weeks whose sales do not show it."""

import numpy as np

from slcp_xl.core import paper
from slcp_xl.core.arrays import Floats, Ints, compact, ratio
from slcp_xl.core.events.lift import Lift
from slcp_xl.core.normal import Normal
from slcp_xl.core.policy import Week
from slcp_xl.core.problem import Problem
from slcp_xl.core.regression import Regression, cumulate
from slcp_xl.core.sized_regression import PRIOR_SHARE

_MISFIT = 0.45  # the share of a row's demand so far by which Table 2 may miss and still be trusted
_LEAST, _MOST, _LEAST_WHILE_TRUSTED = 0.7, 1.6, 0.25  # times a plain forecast
_ERROR_OF_A_GUESS = 0.9  # of a forecast that rests wholly on weeks which sold out


class Forecaster:
    def __init__(self, problem: Problem) -> None:
        regression = self._regression = problem.regression
        self._start = problem.calendar.start
        self._latest_start = int(self._start.max())
        self._whole_season = problem.whole_season_demand
        self._scale = regression.scale_for(compact(self._whole_season))
        self._is_borrowed = regression.fitted_size is not None
        # Table 2 stands as printed for rows like the paper's. For others it is only an analogy.
        self._by_analogy = self._is_borrowed & ((self._scale != 1) | (problem.weeks != paper.WEEKS))
        self._weekly_share = np.diff(regression.share_by)
        self._lift = Lift.of(problem)
        self._week = 0
        self._sold_out, self._least_next = np.zeros(0, dtype=np.int64), np.zeros(0)
        self._previous, self._current = np.zeros(problem.rows), np.zeros(problem.rows)
        # Kept where rows are forecast by analogy: a week's demand, and how Table 2 has fared.
        self._recent, self._missed, self._at_stake = np.zeros((3, problem.rows))
        self._guessed = np.zeros(problem.rows)  # the part of `_current` that no till recorded
        self._doubt: Floats | None = (
            None  # the least error that follows, as a share of the forecast
        )

    def observe(self, week: Week) -> None:
        """Learn from the week that has just ended."""
        demand = week.sales[:, -1]
        if self._lift:
            expected = self._ordinary_until(week.index).mean
            demand = self._lift.ordinary(demand, self._week, expected)
        rows = self._sold_out = np.flatnonzero(week.sold_out[:, -1])
        self._least_next = demand[rows] * self._carry_over()
        if rows.size:
            sales, demand = demand[rows], demand.copy()
            demand[rows] = self._demand_behind(sales, rows)
            self._guessed[rows] += demand[rows] - sales
        if self._week < self._latest_start:
            # A late starter joins the season where it stands, as if it had sold its usual share.
            usual = self._weekly_share[self._week] * self._whole_season
            demand = np.where(self._week < self._start, usual, demand)
        if self._by_analogy.any():
            forecast, wanted = self._by_regression(week.index).mean, np.maximum(demand, 0.0)
            self._recent += (wanted - self._recent) / min(week.index, 1.5)
            self._missed += np.abs(wanted - forecast)
            self._at_stake += np.maximum(wanted, forecast)
        self._previous, self._current = self._current, self._current + demand
        self._week = week.index
        if rows.size or self._doubt is not None:
            whole = np.maximum(self._current, self._guessed + 1e-9)
            self._doubt = _ERROR_OF_A_GUESS * self._guessed / whole

    @property
    def demand_so_far(self) -> Floats:
        return self._current

    def demand_until(self, end: Ints | int) -> Normal:
        """From now, or from a row's start if that is later, until week `end` opens."""
        forecast = self.demand_as_if_seen_until(end)
        if self._doubt is None:
            return forecast
        return Normal(forecast.mean, np.maximum(forecast.error, self._doubt * forecast.mean))

    def demand_as_if_seen_until(self, end: Ints | int) -> Normal:
        """The same, with an error that takes the guesses for sold-out weeks as facts."""
        forecast = self._ordinary_until(end)
        if self._lift is None:
            return forecast
        return self._lift.raised(forecast, np.maximum(self._start, self._week), end)

    def _ordinary_until(self, end: Ints | int) -> Normal:
        forecast, rows = self._until(end), self._sold_out
        if rows.size:
            looks_ahead = np.broadcast_to(end, forecast.mean.shape)[rows] > self._week
            forecast.mean[rows] = np.maximum(forecast.mean[rows], self._least_next * looks_ahead)
        if self._week >= self._latest_start:
            return forecast
        missed = self._until(np.maximum(self._start, self._week)).mean * (self._start > self._week)
        mean = np.maximum(forecast.mean - missed, 0.0)
        return Normal(mean, forecast.error * ratio(mean, forecast.mean, otherwise=1.0))

    def _demand_behind(self, sales: Floats, rows: Ints) -> Floats:
        """What these sold-out rows would have sold in the week that has just ended."""
        forecast = self._until(self._week + 1)[rows]
        if self._is_borrowed and self._week:
            # Another product's rise is not believed unseen, or each guess would feed the next.
            last = self._current[rows] - self._previous[rows]
            seen = np.where(self._current[rows] > 0, np.maximum(last, sales), np.inf)
            forecast = Normal(np.minimum(forecast.mean, seen.clip(min=0)), forecast.error)
        # A shelf that had nothing on it all week says nothing of demand.
        return np.where(sales > 0, forecast.mean_given_at_least(sales), forecast.mean)

    def _carry_over(self) -> float:
        """The share of a sold-out week's sales below which the next forecast may not fall.

        Without this floor, a store that peaks late is told that its season is over, and is
        starved. A decline is believed only if it comes from the planner's own history.
        """
        if self._is_borrowed:
            return 1.0
        ended, coming = self._weekly_share[self._week : self._week + 2]
        return float(coming / ended) if coming < ended else 1.0

    def _by_regression(self, end: Ints | int) -> Normal:
        return self._regression.forecast(
            self._week, end, self._previous, self._current, self._scale
        )

    def _until(self, end: Ints | int) -> Normal:
        forecast = self._by_regression(end)
        if self._week and self._by_analogy.any():
            return self._within_reason(forecast, end)
        return forecast

    def _within_reason(self, forecast: Normal, end: Ints | int) -> Normal:
        """Table 2's negative weights can make 0, or hundreds, of sales unlike the paper's.

        So where it has missed, it is kept near the middle of three plain forecasts, and is the
        less sure the further it had to be moved.
        """
        share_by, now = self._regression.share_by, self._week
        ahead = np.maximum(share_by[end] - share_by[now], 0.0)
        as_expected = self._whole_season * ahead
        at_this_pace = (np.maximum(self._current, 0.0) + PRIOR_SHARE * self._whole_season) * (
            ahead / (share_by[now] + PRIOR_SHARE)
        )
        as_lately = self._recent * np.maximum(end - now, 0)
        low, high = np.minimum(as_expected, at_this_pace), np.maximum(as_expected, at_this_pace)
        middle = np.clip(as_lately, low, high)
        plausible = np.clip(forecast.mean, middle * _LEAST, np.maximum(middle * _MOST, as_expected))
        least = np.minimum(low, as_lately) * _LEAST_WHILE_TRUSTED
        is_trusted = self._missed <= _MISFIT * self._at_stake
        mean = np.where(is_trusted, np.maximum(forecast.mean, least), plausible)
        moved = np.minimum(np.abs(mean - forecast.mean), mean)
        error = np.maximum(np.hypot(forecast.error, moved), np.sqrt(mean))
        return Normal(
            np.where(self._by_analogy, mean, forecast.mean),
            np.where(self._by_analogy, error, forecast.error),
        )


def one_week_forecasts(regression: Regression, whole_season: Floats, sales: Floats) -> Floats:
    """What the bare regression would have forecast for each week of `sales`, a week before."""
    sold, scale = cumulate(sales).T, regression.scale_for(whole_season)
    forecasts = [
        regression.forecast(week, week + 1, sold[max(week - 1, 0)], sold[week], scale).mean
        for week in range(sales.shape[1])
    ]
    return np.column_stack(forecasts)
