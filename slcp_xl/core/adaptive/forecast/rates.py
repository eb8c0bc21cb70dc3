"""The two stages of the Kalman filter: the rows' log rates, and their products' shocks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from slcp_xl.core.adaptive.forecast.habits import Habit
from slcp_xl.core.adaptive.forecast.level import Misjudged
from slcp_xl.core.adaptive.forecast.model import Model
from slcp_xl.core.arrays import ByRow, Floats, Ints

_JITTER = 1e-6  # a covariance that keeps the total is singular, and has no Cholesky factor


@dataclass(frozen=True)
class Surprise(ByRow):
    """A week's measured log rate less the expected: `loadings` × the shocks, give or take."""

    residual: Floats
    loadings: Floats
    variance: Floats
    unsettled: Floats  # the variance of whatever estimate was taken off the residual


class Rates:
    """How far some rows' log rates lie above the curve, in the remaining periods.

    That is `mean` + `loadings` × the product's shocks, give or take `covariance`. The shocks are
    the shape's, then how far the retailers' sizes hold, then the level's. The two large
    arrays are single precision, which halves the memory.
    """

    def __init__(self, model: Model, start: Ints, pooled: bool) -> None:
        """Unless `pooled`, no product has two rows, and the shape's shocks are the row's own."""
        level, shape, count = model.level, model.shape, len(model.shape.own)
        whole_season = level.mean - np.log(shape.share_from(start) * shape.weekly_rate.sum())
        habit = model.habit or Habit(np.zeros(count), np.ones(len(start)))
        self.mean = whole_season[:, None] + habit.strays
        usual = np.linalg.cholesky(shape.shared + _JITTER * np.eye(count))
        own = shape.steadiness.factor(level.mean)[:, None, None] * shape.own
        shared, own = np.sqrt(habit.variance)[:, None, None] * usual, own + level.own[:, None, None]
        if not pooled:
            shared, own = shared[:, :, :0], own + shared @ shared.transpose(0, 2, 1)
        sizes = np.column_stack([level.size, np.sqrt(level.shared)])[:, None].repeat(count, axis=1)
        self.loadings: NDArray[Any] = np.concatenate([shared, sizes], axis=2, dtype=np.float32)
        self.covariance = own.astype(np.float32)

    def surprise(self, measured: Floats, error: Floats) -> Surprise:
        """At a measurement of the first period."""
        residual, variance = measured - self.mean[:, 0], self.covariance[:, 0, 0] + error
        return Surprise(residual, self.loadings[:, 0], variance, np.zeros_like(error))

    def learn(self, surprise: Surprise, ends_period: bool) -> None:
        later = slice(int(ends_period), None)
        across = self.covariance[:, later, 0]
        gain = (across / surprise.variance[:, None]).astype(np.float32)
        settled = across * (1 - surprise.unsettled / surprise.variance).astype(np.float32)[:, None]
        self.mean = self.mean[:, later] + gain * surprise.residual[:, None]
        self.loadings = self.loadings[:, later] - gain[:, :, None] * surprise.loadings[:, None]
        self.covariance = self.covariance[:, later, later] - gain[:, :, None] * settled[:, None]


@dataclass(frozen=True)
class Pooled(ByRow):
    """Some rows' rates, given their products' shocks as far as those are known."""

    mean: Floats
    loadings: Floats  # on standard normals that are still unknown
    wildness: (
        Floats  # a factor on every variance: how far the season strays, over how far it should
    )


class Shocks:
    """What each product's rows share: independent standard normals, until sales say more.

    Wherever `product` is an argument, it is sorted.
    """

    def __init__(self, level_variance: Floats, count: int, trust: float) -> None:
        self.shape, self._trust = (len(level_variance), count), trust
        self._precision = np.tile(np.eye(count), (len(level_variance), 1, 1))
        self._pull = np.zeros(self.shape)  # the precision times the mean
        self._level_variance = level_variance

    def learn(self, product: Ints, surprise: Surprise) -> None:
        present, firsts = np.unique(product, return_index=True)
        weighed = surprise.loadings / surprise.variance[:, None]
        squares = weighed[:, :, None] * surprise.loadings[:, None]
        self._precision[present] += np.add.reduceat(squares, firsts)
        self._pull[present] += np.add.reduceat(weighed * surprise.residual[:, None], firsts)

    def applied_to(self, rates: Rates, product: Ints, misjudged: Misjudged) -> Pooled:
        present, product = slice(product[0], product[-1] + 1), product - product[0]
        root = np.linalg.inv(np.linalg.cholesky(self._precision[present])).transpose(0, 2, 1)
        known = (self._pull[present, None] @ root)[:, 0]
        wider = np.maximum(misjudged.variance(known[:, -1]) / self._level_variance[present], 1.0)
        root[:, :, -1] *= _reconsider(root[:, -1, -1], known, wider, misjudged.odds)
        seen = ((root[:, :-2] @ known[:, :, None]) ** 2).sum(axis=(1, 2))
        expected = np.maximum(self.shape[1] - 2 - (root[:, :-2] ** 2).sum(axis=(1, 2)), 0.0)
        loadings = rates.loadings @ root.astype(np.float32)[product]
        mean = rates.mean + (loadings @ known.astype(np.float32)[product, :, None])[:, :, 0]
        return Pooled(mean, loadings, ((self._trust + seen) / (self._trust + expected))[product])


def _reconsider(deviation: Floats, known: Floats, if_misjudged: Floats, odds: float) -> Floats:
    """One row far from its level is luck; all of a product's at once show a misjudged one.

    The level's shock is a mixture of the two cases. This moves its score in `known` to the
    mixture's mean, and returns the factor on its deviation.
    """
    score = known[:, -1]
    wider = 1 / np.maximum(1 - deviation**2 * (1 - 1 / if_misjudged), 1e-9)
    evidence = (np.log(wider / if_misjudged) + score**2 * (wider - 1)) / 2
    chance = expit(np.log(odds) + evidence)
    shift = score * (wider - 1)
    factor = np.sqrt(1 + chance * (wider - 1 + (1 - chance) * shift**2))
    known[:, -1] = (score + chance * shift) / factor
    return np.asarray(factor[:, None])
