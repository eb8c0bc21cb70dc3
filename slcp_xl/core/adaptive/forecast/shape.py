"""How a season's demand spreads over its weeks, and how rows and products stray from that."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.curve_fit import fit_curves
from slcp_xl.core.adaptive.forecast.evidence import Noise
from slcp_xl.core.adaptive.forecast.habits import Habit, Habits
from slcp_xl.core.adaptive.forecast.kernels import (
    Steadiness,
    any_season,
    by_period,
    kernels,
    periods,
    without_level,
)
from slcp_xl.core.adaptive.forecast.past import Past
from slcp_xl.core.arrays import Bools, Floats, Ints

_MOST_ROWS = 400  # of a large history, enough to fit on


@dataclass(frozen=True)
class Shape:
    """Log demand apart from the level: a mean curve by week, and two covariances by period."""

    curve: Floats
    own: Floats
    shared: Floats  # with the product's other retailers
    noise: Noise
    steadiness: Steadiness = field(default_factory=Steadiness)
    habits: tuple[Habits, Habits] | None = None  # the retailers' and the products'

    @cached_property
    def period(self) -> Ints:
        return periods(len(self.curve))

    @cached_property
    def weekly_rate(self) -> Floats:
        """The expected rate in each week where the level is zero."""
        return np.exp(self.curve + np.diagonal(self.own + self.shared)[self.period] / 2)

    @cached_property
    def excess(self) -> float:
        """The variance that straying still adds to the log total, as rates are not linear in it."""
        share = by_period(self.weekly_rate) / self.weekly_rate.sum()
        return max(float(np.log(share @ np.exp(self.own + self.shared) @ share)), 0.0)

    @cached_property
    def noise_of_total(self) -> Noise:
        share, weekly = self.weekly_rate / self.weekly_rate.sum(), self.noise
        return replace(
            weekly, bursts=weekly.bursts * (share**1.5).sum(), swing=weekly.swing * share @ share
        )

    def habit(self, product: Ints, retailer: Ints) -> Habit | None:
        """Each row's, which keeps its total. The variance is of what a product's rows share."""
        if self.habits is None:
            return None
        own, rate = self.habits[1].of(product), by_period(self.weekly_rate)
        strays = own.strays + self.habits[0].of(retailer).strays
        factor = np.exp(strays + np.outer(own.variance - 1, np.diagonal(self.shared)) / 2)
        return Habit(strays - np.log(factor @ rate / rate.sum())[:, None], own.variance)

    def share_from(self, start: Ints) -> Floats:
        to_come = np.cumsum(self.weekly_rate[::-1])[::-1]
        return np.asarray(to_come[start] / to_come[0])


def learn_shape(past: Past | None, weeks: int) -> Shape:
    if past is None or not past.units.any():
        return _without_history(weeks)
    sample, weight = past[_in_runs_that_sold(past)].sample(_MOST_ROWS)
    if not sample.units.any():
        sample, weight = past[past.units.sum(axis=1) > 0].sample(_MOST_ROWS)
    rows = _in_runs_that_sold(sample)
    sample, weight = sample[rows], weight[rows]
    _, firsts, run = np.unique(sample.run, return_index=True, return_inverse=True)
    fit = fit_curves(sample.units, run, past.unsteadiness, weight)
    # One past run cannot show how seasons differ, nor which of its bumps will come again.
    # Each further run shows more.
    unseen, change = 1 / past.runs, past.unsteadiness**2
    rate = by_period(np.exp(fit.curve))
    between_seasons = priors.ANY_SEASON_PART * change * any_season(weeks)[1]
    # A week that sold next to nothing may well sell a hundred times that, and mean little.
    quiet = np.sqrt(priors.QUIET * rate.mean() / rate)
    between_seasons += np.outer(quiet, quiet) * (1 + np.eye(len(rate))) / 2
    curve = fit.curve + unseen * change * (_smoothed(fit.curve) - fit.curve)
    shared = (fit.shared + fit.curve_doubt) / (1 + priors.RUNS_TO_TRUST_SHARED * unseen)
    shared += unseen * between_seasons
    cases = sample.retailer, sample.product[firsts]
    retailers, products = (
        Habits.learn(*each, rate / rate.sum()) for each in zip(cases, fit.strays, strict=True)
    )
    shape = _shape(curve, fit.own, shared, fit.noise)
    return replace(shape, steadiness=fit.steadiness, habits=(retailers, products))


def _in_runs_that_sold(past: Past) -> Bools:
    """The others have no shape."""
    return np.bincount(past.run, past.units.sum(axis=1))[past.run] > 0


def _smoothed(curve: Floats) -> Floats:
    """The mean of each three weeks. The ends stay, and so does a steady rise or decay."""
    smoothed = curve.copy()
    smoothed[1:-1] = (curve[:-2] + curve[1:-1] + curve[2:]) / 3
    return smoothed


def _without_history(weeks: int) -> Shape:
    curve, between_seasons = any_season(weeks)
    ways = kernels(by_period(np.exp(curve)))
    own = np.tensordot(priors.OWN_WAYS, ways[:-1], 1)
    shared = between_seasons + np.tensordot(priors.SHARED_WAYS, ways, 1)
    return _shape(curve, own, shared, Noise(*priors.NOISE))


def _shape(curve: Floats, own: Floats, shared: Floats, noise: Noise) -> Shape:
    rate = median = by_period(np.exp(curve))
    for _ in range(6):  # the weights are the mean rates, which depend on the answer
        rate = np.sqrt(rate * median * np.exp(np.diagonal(without_level(own + shared, rate)) / 2))
    return Shape(curve, without_level(own, rate), without_level(shared, rate), noise)
