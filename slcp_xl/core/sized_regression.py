"""Eq. 16 for a chain of unlike rows: the intercept and the error are in proportion to each row.

Ordinary least squares gives a kiosk the intercept and the error of a flagship store, and its
slopes can turn good sales into a forecast of none. Here only earlier sales may lower a
forecast, as they do where all seasons end alike, and only so far.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, floats, ratio
from slcp_xl.core.normal import Normal
from slcp_xl.core.regression import Regression, cumulate

# An error grows as this power of its forecast: between counting noise (1/2) and proportion (1).
_ERROR_POWER = 0.75
_ERROR_PER_MISS = np.sqrt(np.pi / 2)  # a normal's deviation, from its mean absolute error
_LEAST_KEPT = 0.25  # of what the size and the last week forecast, whatever sold before
_LEAST_ERROR = 0.1  # of the forecast
PRIOR_SHARE = 0.1  # a row's size counts as much as this share of a season's sales
# A steady history puts its weight on size, and has seen no flop. So the size is at most this many
# times what sales show, where it counts itself as this share of a season.
_MOST_OVER_SALES, _TRUST = 2.0, 0.03
# A history's rows share their luck, and may be few. So imagined seasons join them, which follow
# the same curve, and whose size, drift over a season, and single weeks each vary by 30%.
_IMAGINED, _IMAGINED_SPREAD = 200, 0.3
_IMAGINED_COUNT_AS_ROWS, _IMAGINED_COUNT_AS_SHARE = 3, 0.1
_SUBSETS = floats(list(product([0, 1], repeat=3))[1:])


@dataclass(frozen=True)
class SizedRegression(Regression):
    """`intercept` is for a usual season of one unit, and `error` for a forecast of one."""

    def scale_for(self, season_demand: Floats) -> Floats:
        return season_demand

    def forecast(
        self, week: int, until: Ints | int, previous: Floats, current: Floats, scale: Floats
    ) -> Normal:
        shown = (np.maximum(current, 0.0) + _TRUST * scale) / (self.share_by[week] + _TRUST)
        scale = np.minimum(scale, _MOST_OVER_SALES * shown)
        on_last = self.current[week][until] - 1
        lately = np.maximum(self.intercept[week][until] * scale + on_last * (current - previous), 0)
        mean = _with_earlier(lately, (self.previous[week][until] + on_last) * previous)
        return Normal(mean, self.error_of(mean, week, until))

    def error_of(self, mean: Floats, week: int, until: Ints | int) -> Floats:
        error = np.maximum(self.error[week][until] * mean**_ERROR_POWER, _LEAST_ERROR * mean)
        return floats(np.maximum(error, np.sqrt(mean)))


def mean_curve(units: Floats) -> Floats:
    """Each week's share of a season. Large rows count for more, but do not drown the others."""
    curve = ratio(units, np.sqrt(units.sum(axis=1, keepdims=True))).sum(axis=0)
    return ratio(curve, curve.sum(), otherwise=1 / len(curve))


def fit_sized_regression(units: Floats, size: Floats) -> SizedRegression:
    """From past seasons, and the total that was expected of each before it began."""
    units = np.maximum(units, 0.0)
    curve, weeks = mean_curve(units), units.shape[1]
    units, size, count = _with_imagined(units, size, curve)
    sold, share_by = cumulate(units), cumulate(curve)
    weights, error = np.zeros((3, weeks, weeks + 1)), np.zeros((weeks, weeks + 1))
    for week in range(weeks):
        before = sold[:, max(week - 1, 0)]
        known = np.column_stack([size, before, sold[:, week] - before])
        level = (sold[:, week] + PRIOR_SHARE * size) / (share_by[week] + PRIOR_SHARE)
        weighted = known.T * ratio(count, level ** (2 * _ERROR_POWER))
        weekly = _least_squares(weighted @ known, weighted @ units[:, week:])
        ahead = weights[:, week, week + 1 :] = (
            weekly.cumsum(axis=1) if week else np.outer([1, 0, 0], share_by[1:])
        )
        forecast = _with_earlier(known[:, ::2] @ ahead[::2], np.outer(before, ahead[1]))
        miss = np.abs(sold[:, week + 1 :] - sold[:, week, None] - forecast)
        say = ratio(count, level**_ERROR_POWER)
        error[week, week + 1 :] = ratio(say @ miss, say @ forecast**_ERROR_POWER)
    on_size, on_earlier, on_last = weights
    return SizedRegression(on_size, on_earlier - on_last, 1 + on_last, _ERROR_PER_MISS * error)


def _with_earlier(lately: Floats, earlier: Floats) -> Floats:
    return np.maximum(lately + earlier, _LEAST_KEPT * lately)


def _with_imagined(units: Floats, size: Floats, curve: Floats) -> tuple[Floats, Floats, Floats]:
    """The rows with the imagined ones after them, their sizes, and what each row counts for."""
    draws = np.random.default_rng(0).normal(0, _IMAGINED_SPREAD, (3, _IMAGINED, len(curve)))
    luck = np.exp(draws[0, :, :1] + draws[1].cumsum(axis=1) / np.sqrt(len(curve)) + draws[2])
    usual = np.full(_IMAGINED, size.mean())
    imagined = usual[:, None] * curve * luck / luck.mean(axis=0)
    each = (_IMAGINED_COUNT_AS_ROWS + _IMAGINED_COUNT_AS_SHARE * len(units)) / _IMAGINED
    count = np.append(np.ones(len(units)), np.full(_IMAGINED, each))
    return np.vstack([units, imagined]), np.append(size, usual), count


def _least_squares(gram: Floats, cross: Floats) -> Floats:
    """For each column of `cross`, the best fit whose first and last slopes are 0 or more."""
    masks = _SUBSETS[:, :, None] * _SUBSETS[:, None, :]
    slopes = np.linalg.pinv(gram * masks, rcond=1e-10, hermitian=True) @ cross
    slopes *= _SUBSETS[:, :, None]
    explained = np.where((slopes[:, ::2] >= 0).all(axis=1), (slopes * cross).sum(axis=1), -np.inf)
    return floats(slopes[explained.argmax(axis=0), :, np.arange(cross.shape[1])].T)
