"""How much each row will sell in all, as far as is known before the season."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.effects import Effects
from slcp_xl.core.adaptive.forecast.past import lineage_of
from slcp_xl.core.adaptive.forecast.shape import Shape
from slcp_xl.core.arrays import ByRow, Floats, Ints, ratio
from slcp_xl.core.problem import Problem
from slcp_xl.core.store_size import is_same_within
from slcp_xl.core.triangle import Triangle

_LEAST_VARIANCE, _MOST_VARIANCE = 0.0025, 6.0
_LEAST_TOTAL = 0.05


@dataclass(frozen=True)
class Level(ByRow):
    """The log of a row's demand from its start to the season's end: a mean and two variances."""

    mean: Floats
    own: Floats
    shared: Floats  # with the product's other retailers
    size: Floats  # the deviation of `mean`, as far as it rests on the history's retailer sizes

    @property
    def variance(self) -> Floats:
        return self.own + self.shared

    @property
    def expected_demand(self) -> Floats:
        return np.exp(self.mean + self.variance / 2)

    def bounded(self) -> "Level":
        limit = np.clip(self.variance, _LEAST_VARIANCE, _MOST_VARIANCE) / self.variance
        return Level(self.mean, self.own * limit, self.shared * limit, self.size)


@dataclass(frozen=True)
class Misjudged:
    """The odds that a product's level is misjudged, and then its variance below and above."""

    odds: float
    below: float
    above: float

    @classmethod
    def after(cls, odds: float, progress: float) -> "Misjudged":
        """With this share of the season over. Before any sale, a, b and c mean what they say."""
        variance = priors.MISJUDGED_VARIANCE * (progress > 0)
        return cls(odds, variance, variance * min(progress / priors.PROGRESS_TO_JUDGE, 1.0))

    def variance(self, deviation: Floats) -> Floats:
        return np.where(deviation > 0, self.above, self.below)


def learn_level(problem: Problem, effects: Effects | None, shape: Shape) -> Level:
    """From a, b, c where given, and otherwise from the history's totals."""
    level, product = _from_triangle(problem.prior, problem.prior_variances), problem.product
    share_left = shape.share_from(problem.calendar.start)
    if effects is not None:
        mean, own, shared, size = effects.predict(lineage_of(problem), problem.retailer)
        size = size - _mean_within(product, size)
        # One triangle for all of a product's retailers does not say which are the large ones.
        is_blanket = is_same_within(product, problem.prior.mean / share_left)
        is_blanket |= is_same_within(product, problem.prior.mean)
        level = _placed_within(level, size * is_blanket, own, product)
        given = problem.prior_is_given
        level = Level(
            np.where(given, level.mean, mean + np.log(share_left)),
            np.where(given, level.own, own),
            np.where(given, level.shared, shared),
            np.where(given, level.size, size) * effects.doubt_of_sizes,
        )
    else:
        level = replace(level, mean=level.mean + np.log(_for_own_curve(problem, share_left)))
    return level.bounded()


def _for_own_curve(problem: Problem, share_left: Floats) -> Floats:
    """With no history, late starters' parts of one figure were cut by the paper's curve. This is
    the factor that cuts them by ours."""
    product, mean, whole = problem.product, problem.prior.mean, problem.whole_season_demand
    was_cut = is_same_within(product, whole) & ~is_same_within(product, mean)
    ours = np.where(was_cut, whole * share_left, mean)
    if problem.prior_variances is not None:  # a season forecast is for all retailers together
        to_total = ratio(_mean_within(product, mean), _mean_within(product, ours))
        ours = np.where(np.isnan(problem.prior_variances[:, 0]), ours, ours * to_total)
    return ratio(ours, mean, otherwise=1.0).clip(min=1e-9)


def _from_triangle(prior: Triangle, behind_it: Floats | None) -> Level:
    a, b, c, mean = prior.low, prior.likely, prior.high, np.maximum(prior.mean, _LEAST_TOTAL)
    variance = np.log1p(((b - a) ** 2 + (c - a) ** 2 + (c - b) ** 2) / 36 / mean**2)
    variance = np.maximum(variance, _LEAST_VARIANCE)
    parts = np.outer(variance, [priors.SHARED_PART, 1 - priors.SHARED_PART])
    shared, own = (
        parts if behind_it is None else np.where(np.isnan(behind_it), parts, behind_it)
    ).T
    return Level(np.log(mean) - (own + shared) / 2, own, shared, np.zeros_like(mean))


def _placed_within(level: Level, size: Floats, unexplained: Floats, product: Ints) -> Level:
    """Spend part of a triangle's own variance on what the history says of each retailer."""
    explained = _mean_within(product, size**2)
    shrink = np.minimum(level.own / (explained + unexplained), 1.0)
    size = size * np.sqrt(shrink)
    return Level(level.mean + size, level.own - explained * shrink, level.shared, size)


def _mean_within(product: Ints, values: Floats) -> Floats:
    return ratio(np.bincount(product, values), np.bincount(product))[product]
