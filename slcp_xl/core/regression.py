"""Eq. 16: cumulative demand to a later week, from cumulative sales to this week and the last."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, floats, ratio
from slcp_xl.core.normal import Normal

_FEWEST_ROWS = 6
# What a thin history is blended with: three imagined seasons that follow its mean curve, with
# sizes, and single weeks, that vary by 30%.
_IMAGINED_ROWS = 3
_IMAGINED_SPREAD = 0.3
_COLLINEAR = 1e-10
_SIMILAR_SIZE = 1.25


@dataclass(frozen=True)
class Regression:
    """After j weeks, X(m) = intercept[j, m] + previous[j, m] X(j-1) + current[j, m] X(j).

    The paper needs m = j + 1 and m = N; a lead time needs those between.
    """

    intercept: Floats
    previous: Floats
    current: Floats
    error: Floats
    fitted_size: float | None = None  # set where it was borrowed from a product of this size

    @property
    def weeks(self) -> int:
        return len(self.error)

    @cached_property
    def share_by(self) -> Floats:
        """The share of a typical season that has sold after 0, 1, ... N weeks."""
        curve = np.maximum.accumulate(self.intercept[0])
        return curve / curve[-1] if curve[-1] > 0 else np.linspace(0, 1, len(curve))

    def scale_for(self, season_demand: Floats) -> Floats:
        """What multiplies a borrowed regression's units for rows of a clearly different size."""
        if self.fitted_size is None:
            return np.ones_like(season_demand)
        scale = season_demand / self.fitted_size
        return np.where((scale > _SIMILAR_SIZE) | (scale < 1 / _SIMILAR_SIZE), scale, 1.0)

    def forecast(
        self, week: int, until: Ints | int, previous: Floats, current: Floats, scale: Floats
    ) -> Normal:
        """Demand after `week` weeks and up to `until`, from X(week - 1) and X(week)."""
        mean = (self.current[week][until] - 1) * current
        mean += self.previous[week][until] * previous
        mean += self.intercept[week][until] * scale
        return Normal(mean.clip(min=0.0, out=mean), self.error[week][until] * scale)


def cumulate(units: Floats) -> Floats:
    """X(0) = 0, X(1), ... X(N) along the last axis."""
    return np.concatenate([np.zeros_like(units[..., :1]), units.cumsum(axis=-1)], axis=-1)


def stretching(weeks: int, to_weeks: int) -> Floats:
    """The matrix that redraws a cumulative curve over a season of another length."""
    places = np.linspace(0, weeks, to_weeks + 1)
    return floats(np.maximum(1 - np.abs(places[:, None] - np.arange(weeks + 1)), 0.0))


def stretch(units: Floats, to_weeks: int) -> Floats:
    """Weekly units over `to_weeks` weeks, with each row's total and shape kept."""
    return np.diff(cumulate(units) @ stretching(units.shape[1], to_weeks).T)


def is_thin(history: Floats) -> bool:
    """Whether the rows are too few, or too alike, for least squares to measure an error."""
    if len(history) < _FEWEST_ROWS:
        return True
    spreads = np.linalg.eigvalsh(np.atleast_2d(np.cov(history, rowvar=False)))
    directions = int((spreads > _COLLINEAR * max(spreads[-1], 1.0)).sum())
    return directions < min(2, history.shape[1])


def fit_regression(history: Floats) -> Regression:
    """Least squares on past seasons, with a row for each and a column for each week."""
    curves = cumulate(history)
    mean = curves.mean(axis=0)
    scatter = (curves - mean).T @ (curves - mean)
    freedom = len(history) - 1
    if not is_thin(history):
        return from_moments(mean, scatter / freedom, freedom)
    imagined = _IMAGINED_SPREAD**2 * np.outer(mean, mean) + weekly_noise(mean, _IMAGINED_SPREAD)
    return from_moments(mean, (scatter + _IMAGINED_ROWS * imagined) / (freedom + _IMAGINED_ROWS))


def weekly_noise(mean_curve: Floats, spread: float) -> Floats:
    """The covariance of X that counting noise, and a relative `spread`, add week by week."""
    weekly = np.abs(np.diff(mean_curve))
    variance = cumulate(weekly + (spread * weekly) ** 2)
    return floats(np.minimum.outer(variance, variance))


def from_moments(mean: Floats, covariance: Floats, freedom: int | None = None) -> Regression:
    """The regressions implied by the mean and covariance of X(0) ... X(N).

    With a sample's degrees of `freedom`, the errors are the usual standard errors. Where X(j) and
    X(j - 1) are collinear, the pseudo-inverse shares the weight between them.
    """
    week = np.arange(len(mean) - 1)
    known = np.stack([np.maximum(week - 1, 0), week], axis=1)
    among_known = covariance[known[:, :, None], known[:, None, :]]
    inverse = np.linalg.pinv(among_known, rcond=_COLLINEAR, hermitian=True)
    slopes = inverse @ covariance[known]
    variance = np.maximum(np.diag(covariance) - (slopes * covariance[known]).sum(axis=1), 0.0)
    if freedom is not None:
        rank = np.rint(np.trace(inverse @ among_known, axis1=1, axis2=2))
        variance *= ratio(freedom, freedom - rank)[:, None]
    intercept = mean - (slopes * mean[known][:, :, None]).sum(axis=1)
    return Regression(intercept, slopes[:, 0], slopes[:, 1], np.sqrt(variance))
