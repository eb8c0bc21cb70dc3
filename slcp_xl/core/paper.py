"""The facts of Rodríguez and Vidal's (2009) textbook case: its settings, Table 1 and Table 2."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from slcp_xl.core.arrays import Floats
from slcp_xl.core.regression import Regression, from_moments, stretching, weekly_noise

WEEKS = 12
COSTS = {"price": 45.0, "cost": 20.0, "salvage": 10.0, "shipping_cost": 20.0}
DEMAND = {"low": 143.0, "likely": 189.0, "high": 311.0}
_SIZE = sum(DEMAND.values()) / 3


def table1_sales() -> Floats:
    """Weekly sales of retailers 1 to 34 in the 2006 season."""
    return _read("table1_sales.csv")


@cache
def table2_regression(weeks: int = WEEKS) -> Regression:
    """Table 2 itself for 12 weeks; for another length, the same season run faster or slower."""
    table = _read("table2_regression.csv")
    to_season_end, to_next_week = table[:, :4], table[:, 4:]
    mean, covariance = _chain(to_season_end[0], to_next_week)
    if weeks != WEEKS:
        redraw = stretching(WEEKS, weeks)
        mean, covariance = redraw @ mean, redraw @ covariance @ redraw.T
        # Without noise of their own, weeks cut from one of Table 2's would predict each other.
        covariance = covariance + weekly_noise(mean, spread=0.0)
    regression = from_moments(mean, covariance)
    regression.intercept[0] *= _SIZE / mean[-1]
    if weeks == WEEKS:
        week = np.arange(1, WEEKS)
        parts = regression.error, regression.intercept, regression.previous, regression.current
        for column, part in enumerate(parts):
            part[week, week + 1] = to_next_week[:, column]
            part[week, WEEKS] = to_season_end[:, column]
    return replace(regression, fitted_size=_SIZE)


def _chain(first_to_season_end: Floats, to_next_week: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of X(0) ... X(12) if each week follows its one-week regression."""
    mean, shocks = np.zeros(WEEKS + 1), np.zeros((WEEKS + 1, WEEKS + 1))
    # Table 2 starts after week 1. Take the count for that week which forecasts a typical season.
    _, intercept, _, slope = first_to_season_end
    mean[1] = (_SIZE - intercept) / slope
    shocks[1, 1] = np.sqrt(mean[1])
    for week, (error, intercept, previous, current) in enumerate(to_next_week, start=1):
        mean[week + 1] = intercept + previous * mean[week - 1] + current * mean[week]
        shocks[week + 1] = previous * shocks[week - 1] + current * shocks[week]
        shocks[week + 1, week + 1] = error
    return mean, shocks @ shocks.T


def _read(name: str) -> Floats:
    lines = (Path(__file__).parents[1] / "data" / name).read_text(encoding="utf-8").splitlines()
    return np.loadtxt(lines, delimiter=",", skiprows=1)[:, 1:]
