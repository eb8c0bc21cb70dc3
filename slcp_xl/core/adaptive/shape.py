"""How a season's demand spreads over its weeks, and how rows and products stray from that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slcp_xl.core.adaptive.curve_fit import fit_curves
from slcp_xl.core.adaptive.kernels import USUAL_NOISE, USUAL_VARIANCES, any_season, kernels
from slcp_xl.core.adaptive.level import unsteadiness
from slcp_xl.core.adaptive.sampling import sample_rows
from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.problem import History

_MOST_ROWS, _FEWEST_PRODUCTS = 400, 40  # of a large history, enough to fit on
_SHARED_PART = 0.3  # of a row's variance, until the history shows what a product's rows share
_SHARED_PART_WEIGHT = 5  # in pairs of rows
_ANY_SEASON_PART = 0.25  # of the variance among all seasons, between two of one business
_QUIET, _MOST_QUIET_VARIANCE = 0.01, 6.0  # a week at 1% of the mean rate has a variance of 1
_LOOSENING, _MOST_LOOSENING = 2.0, 0.5
_UNKNOWN_WEEK_VARIANCE = 0.03  # holidays and weather, where there is no history


@dataclass(frozen=True)
class Shape:
    """Log demand by week, apart from the level: a mean curve and two covariances.

    Around a rate m, a week's demand has variance `noise` × m² + `lump` × m.
    """

    curve: Floats
    own: Floats
    shared: Floats  # with the product's other retailers
    noise: float
    lump: float
    is_guessed: bool = False  # for want of a history

    @property
    def weekly_rate(self) -> Floats:
        """The expected rate in each week where the level is zero."""
        return np.exp(self.curve + np.diagonal(self.own + self.shared) / 2)

    @cached_property
    def loosening(self) -> float:
        """Variance added to the level while the weekly rates are learned.

        The forecast then applies what is known of the total to the total itself, which no model
        linear in logs can do: a store that has sold little of a well-known total has more still
        to sell. The more curves vary, the more that matters.
        """
        variance = np.average(np.diagonal(self.own + self.shared), weights=self.weekly_rate)
        return min(_LOOSENING * float(variance), _MOST_LOOSENING)

    def share_from(self, start: Ints) -> Floats:
        to_come = np.cumsum(self.weekly_rate[::-1])[::-1]
        return np.asarray(to_come[start] / to_come[0])


def learn_shape(history: History | None, weeks: int) -> Shape:
    """From a history sorted by product, with no negative cell."""
    if history is None or not history.units.any():
        return _without_history(weeks)
    history = history[history.units.sum(axis=1) > 0]
    history = history[sample_rows(history.product, _MOST_ROWS, _FEWEST_PRODUCTS)]
    fit = fit_curves(history.units)
    product = np.unique(history.product, return_inverse=True)[1]
    shared_part = _shared_part(fit.deviations @ _without_level(fit.curve).T, product)
    # One past product cannot show how seasons differ, nor which of its bumps will come again.
    # Each further product shows more.
    unseen, change = 1 / (product.max() + 1), unsteadiness(history) ** 2
    between_seasons = _SHARED_PART * (fit.smooth + fit.noise * np.eye(weeks))
    between_seasons += _ANY_SEASON_PART * change * any_season(weeks)[1]
    between_seasons += np.diag(_doubt_of_quiet_weeks(fit.curve))
    curve = fit.curve + unseen * change * (_smoothed(fit.curve) - fit.curve)
    shared = shared_part * fit.covariance + unseen * between_seasons + fit.curve_doubt
    return _shape(curve, (1 - shared_part) * fit.covariance, shared, fit.noise, fit.lump)


def _doubt_of_quiet_weeks(curve: Floats) -> Floats:
    """A week that sold next to nothing may well sell a hundred times that, and mean little."""
    rate: Floats = np.exp(curve)
    return np.asarray(np.minimum(_QUIET * rate.mean() / rate, _MOST_QUIET_VARIANCE))


def _smoothed(curve: Floats) -> Floats:
    """The mean of each three weeks. The ends stay, and so does a steady rise or decay."""
    smoothed = curve.copy()
    smoothed[1:-1] = (curve[:-2] + curve[1:-1] + curve[2:]) / 3
    return smoothed


def _without_history(weeks: int) -> Shape:
    curve, between_seasons = any_season(weeks)
    own = np.tensordot(USUAL_VARIANCES, kernels(curve), 1)
    shared = between_seasons + own + _UNKNOWN_WEEK_VARIANCE * np.eye(weeks)
    return replace(_shape(curve, own, shared, USUAL_NOISE, lump=1.0), is_guessed=True)


def _shape(curve: Floats, own: Floats, shared: Floats, noise: float, lump: float) -> Shape:
    centre = _without_level(curve)
    return Shape(curve, centre @ own @ centre.T, centre @ shared @ centre.T, noise, lump)


def _without_level(curve: Floats) -> Floats:
    """The matrix that takes from a deviation whatever it adds to the season's total."""
    share = np.exp(curve - curve.max())
    return np.asarray(np.eye(len(curve)) - share / share.sum())


def _shared_part(deviations: Floats, product: Ints) -> float:
    """The correlation between two rows of one product."""
    counts, squares = np.bincount(product), (deviations**2).sum()
    if len(counts) == 1 or squares == 0:
        return 0.0  # whatever one product's rows share is in the mean curve
    sums = np.add.reduceat(deviations, counts.cumsum() - counts)
    agreement = ((sums**2).sum() - squares) / (squares / len(product))
    weight = (counts * (counts - 1)).sum() + _SHARED_PART_WEIGHT
    return float(np.clip((agreement + _SHARED_PART * _SHARED_PART_WEIGHT) / weight, 0.0, 0.9))
