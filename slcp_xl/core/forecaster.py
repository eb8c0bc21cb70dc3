"""Keeps the cumulative demand that Eq. 16 needs, filling in weeks whose sales do not show it."""

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, compact, ratio
from slcp_xl.core.normal import Normal
from slcp_xl.core.policy import Week
from slcp_xl.core.problem import Problem


class Forecaster:
    def __init__(self, problem: Problem) -> None:
        self._regression = problem.regression
        self._start = problem.calendar.start
        self._latest_start = int(self._start.max())
        self._whole_season = problem.whole_season_demand
        self._scale = self._regression.scale_for(compact(self._whole_season))
        self._weekly_share = np.diff(self._regression.share_by)
        self._week = 0
        self._sold_out, self._least_next = np.zeros(0, dtype=np.int64), np.zeros(0)
        self._previous = np.zeros(problem.rows)
        self._current = np.zeros(problem.rows)

    def observe(self, week: Week) -> None:
        """Learn from the week that has just ended."""
        demand = week.sales[:, -1]
        rows = self._sold_out = np.flatnonzero(week.sold_out[:, -1])
        self._least_next = demand[rows] * self._carry_over()
        if rows.size:
            demand = demand.copy()
            demand[rows] = self._until(week.index)[rows].mean_given_at_least(demand[rows])
        if self._week < self._latest_start:
            # A late starter joins the season where it stands, as if it had sold its usual share.
            usual = self._weekly_share[self._week] * self._whole_season
            demand = np.where(self._week < self._start, usual, demand)
        self._previous, self._current = self._current, self._current + demand
        self._week = week.index

    @property
    def demand_so_far(self) -> Floats:
        return self._current

    def demand_until(self, end: Ints | int) -> Normal:
        """From now, or from a row's start if that is later, until week `end` opens."""
        forecast, rows = self._until(end), self._sold_out
        if rows.size:
            looks_ahead = np.broadcast_to(end, forecast.mean.shape)[rows] > self._week
            forecast.mean[rows] = np.maximum(forecast.mean[rows], self._least_next * looks_ahead)
        if self._week >= self._latest_start:
            return forecast
        missed = self._until(np.maximum(self._start, self._week)).mean * (self._start > self._week)
        mean = np.maximum(forecast.mean - missed, 0.0)
        return Normal(mean, forecast.error * ratio(mean, forecast.mean, otherwise=1.0))

    def _carry_over(self) -> float:
        """The share of a sold-out week's sales below which the next forecast may not fall.

        Without this floor, a store that peaks late is told that its season is over, and is
        starved. A decline is believed only if it comes from the planner's own history.
        """
        if self._regression.fitted_size is not None:
            return 1.0
        ended, coming = self._weekly_share[self._week : self._week + 2]
        return float(coming / ended) if coming < ended else 1.0

    def _until(self, end: Ints | int) -> Normal:
        return self._regression.forecast(
            self._week, end, self._previous, self._current, self._scale
        )
