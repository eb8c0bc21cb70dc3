"""How much each row will sell in all, as far as is known before the season."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, ratio
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.triangle import Triangle

# Weak priors. Variances are of log totals, so 0.01 is about ±10%.
_ONE_ROW_VARIANCE = 0.25  # worth one row of history
_SEASON_VARIANCE = 0.4  # the most by which a whole season is expected to differ from the last
_HALF_UNSTEADY = 0.5  # the variance between rows at which half of that is expected
_UNREPEATED_VARIANCE = 0.1  # the part of a row's total taken as chance, until repeats say otherwise
_PAIR_PERSISTENCE = 0.5  # how much of one product's luck at one retailer comes again
_SHARED_PART_OF_TRIANGLE = 0.3
_LEAST_VARIANCE, _MOST_VARIANCE = 0.0025, 6.0
_LEAST_TOTAL = 0.05
_SWEEPS = 15


@dataclass(frozen=True)
class Level(ByRow):
    """The log of a row's demand from its start to the season's end: a mean and two variances."""

    mean: Floats
    own: Floats
    shared: Floats  # with the product's other retailers

    @property
    def variance(self) -> Floats:
        return self.own + self.shared

    @property
    def expected_demand(self) -> Floats:
        return np.exp(self.mean + self.variance / 2)


def learn_level(problem: Problem, share_left: Floats) -> Level:
    """From a, b, c where given, and otherwise from the history's totals.

    `share_left` is the part of a whole season's demand that falls after each row's start.
    """
    level = _from_triangle(problem.prior)
    if problem.history is not None:
        past, retailer_effect = _from_history(problem.history, problem.product, problem.retailer)
        # One triangle for all of a product's retailers does not say which are the large ones.
        is_blanket = _is_same_within(problem.product, problem.prior.mean / share_left)
        is_blanket |= _is_same_within(problem.product, problem.prior.mean)
        level = _placed_within(level, retailer_effect * is_blanket, past, problem.product)
        given = problem.prior_is_given
        level = Level(
            np.where(given, level.mean, past.mean + np.log(share_left)),
            np.where(given, level.own, past.own),
            np.where(given, level.shared, past.shared),
        )
    limit = np.clip(level.variance, _LEAST_VARIANCE, _MOST_VARIANCE) / level.variance
    return Level(level.mean, level.own * limit, level.shared * limit)


def unsteadiness(history: History) -> float:
    """From 0 to 1: how far to expect the new season to differ from the history as a whole.

    A history cannot show that directly, so the guide is how far its own rows differ, beyond their
    count noise.
    """
    totals, variance = _log_totals(history)
    unlike = max(variance - np.exp(-totals).mean(), 0.0)
    return float(unlike / (unlike + _HALF_UNSTEADY))


def _log_totals(history: History) -> tuple[Floats, float]:
    totals = np.log(np.maximum(history.units.sum(axis=1), 0.5))
    return totals, float(totals.var() + _ONE_ROW_VARIANCE / len(totals))


def _from_triangle(prior: Triangle) -> Level:
    a, b, c, mean = prior.low, prior.likely, prior.high, np.maximum(prior.mean, _LEAST_TOTAL)
    variance = np.log1p(((b - a) ** 2 + (c - a) ** 2 + (c - b) ** 2) / 36 / mean**2)
    variance = np.maximum(variance, _LEAST_VARIANCE)
    shared = _SHARED_PART_OF_TRIANGLE * variance
    return Level(np.log(mean) - variance / 2, variance - shared, shared)


def _placed_within(level: Level, effect: Floats, past: Level, product: Ints) -> Level:
    """Spend part of a triangle's own variance on what the history says of each retailer."""
    effect = effect - _mean_within(product, effect)
    explained = _mean_within(product, effect**2)
    shrink = np.minimum(level.own / (explained + past.own), 1.0)
    return Level(
        level.mean + effect * np.sqrt(shrink), level.own - explained * shrink, level.shared
    )


def _from_history(history: History, product: Ints, retailer: Ints) -> tuple[Level, Floats]:
    """Crossed random effects of product and retailer, fitted by EM; and each retailer's effect."""
    totals, variance = _log_totals(history)
    count, mean = len(totals), totals.mean()
    unexplained = min(variance / 2, _UNREPEATED_VARIANCE)
    products = _Effects(history.product, product, variance - unexplained)
    retailers = _Effects(history.retailer, retailer, variance - unexplained)
    left = totals - mean
    for _ in range(_SWEEPS):
        left = products.refit(retailers.refit(left, unexplained), unexplained)
        mean, left = mean + left.mean(), left - left.mean()
        squares = left**2 + products.doubt[history.product] + retailers.doubt[history.retailer]
        unexplained = (squares.sum() + min(variance, _UNREPEATED_VARIANCE)) / (count + 1)

    luck, is_repeat = _by_pair(history, left, product, retailer)
    effect = retailers.mean[retailer] + _PAIR_PERSISTENCE * luck
    own = retailers.doubt[retailer] + unexplained * (1 - _PAIR_PERSISTENCE**2 * is_repeat)
    shared = products.doubt[product] + _SEASON_VARIANCE * unsteadiness(history)
    return Level(mean + products.mean[product] + effect, own, shared), effect


class _Effects:
    """One factor's effects by code. A code that the history lacks keeps the whole variance."""

    def __init__(self, past: Ints, planned: Ints, variance: float) -> None:
        self._codes = past
        self._counts = np.bincount(past, minlength=int(planned.max()) + 1)
        self._variance = variance if np.count_nonzero(self._counts) > 1 else 0.0
        self.mean = np.zeros(len(self._counts))
        self.doubt = np.zeros(len(self._counts))

    def refit(self, left: Floats, unexplained: float) -> Floats:
        """Take this factor's part of the residuals `left`, and return the new residuals."""
        left = left + self.mean[self._codes]
        self.doubt = self._variance / (1 + self._counts * self._variance / unexplained)
        self.mean = self.doubt * np.bincount(self._codes, left, len(self._counts)) / unexplained
        self._variance = float((self.mean**2 + self.doubt)[self._counts > 0].mean())
        return np.asarray(left - self.mean[self._codes])


def _by_pair(
    history: History, values: Floats, product: Ints, retailer: Ints
) -> tuple[Floats, Bools]:
    """The mean of `values` over each planned row's own past rows, and whether it has any."""
    width = max(history.retailer.max(), retailer.max()) + 1
    pairs = np.concatenate([history.product * width + history.retailer, product * width + retailer])
    past, planned = np.split(np.unique(pairs, return_inverse=True)[1], [len(values)])
    counts = np.bincount(past, minlength=len(pairs))[planned]
    return ratio(np.bincount(past, values, len(pairs))[planned], counts), counts > 0


def _mean_within(product: Ints, values: Floats) -> Floats:
    return ratio(np.bincount(product, values), np.bincount(product))[product]


def _is_same_within(product: Ints, values: Floats) -> Bools:
    differs = ~np.isclose(values, _mean_within(product, values))
    return np.asarray(np.bincount(product, differs)[product] == 0)
