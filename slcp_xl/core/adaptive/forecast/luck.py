"""An event's luck: how far one week's uplift misses what was expected of it.

A product's retailers share it, and it says nothing of any other week. So it is kept out of the
filter: it is taken off a week's surprise, and put on top of a forecast.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.forecast.evidence import Expected
from slcp_xl.core.adaptive.forecast.rates import Surprise
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.problem import Events

_LEAST_UPLIFT = 1e-6  # a week in which a store is shut teaches nothing, but has a log


@dataclass(frozen=True)
class WeeksEvents:
    """What one week's events are expected to do to each row. See Events."""

    uplift: Floats
    doubt: Floats

    @classmethod
    def of(cls, events: Events | None, week: int, rows: int) -> Self:
        if events is None:
            return cls(np.ones(rows), np.zeros(rows))
        return cls(np.maximum(events.uplift[:, week], _LEAST_UPLIFT), events.doubt[:, week])

    @property
    def is_open(self) -> Bools:
        return self.uplift > _LEAST_UPLIFT

    @property
    def log_median(self) -> Floats:
        return np.log(self.uplift) - self.doubt / 2

    def as_seen(self, measured: Floats, error: Floats, expected: Expected) -> Floats:
        """The uplift with its luck, once the week's log rate is measured."""
        luck = self.doubt * (measured - expected.mean) / (expected.own + expected.shared + error)
        return np.exp(self.log_median + luck)


def without_luck(surprise: Surprise, doubt: Floats, product: Ints) -> tuple[Surprise, Surprise]:
    """The rows' surprises less their product's luck, and by product that luck as one more.

    Together they tell the filter what the week says once the luck is integrated out. `doubt` is
    the variance of each row's luck, and `product` is sorted, with no code missing.
    """
    firsts, deviation = np.unique(product, return_index=True)[1], np.sqrt(doubt)
    precision = 1 + np.add.reduceat(doubt / surprise.variance, firsts)
    say = deviation / surprise.variance / precision[product]
    score = np.add.reduceat(say * surprise.residual, firsts)
    loadings = np.add.reduceat(say[:, None] * surprise.loadings, firsts)
    of_rows = Surprise(
        surprise.residual - deviation * score[product],
        (surprise.loadings - deviation[:, None] * loadings[product]).astype(np.float32),
        surprise.variance,
        doubt / precision[product],
    )
    return of_rows, Surprise(score, loadings, np.ones_like(score), np.zeros_like(score))


def luck_of_sum(shares: Floats, doubt: Floats) -> tuple[Floats, Floats]:
    """For weeks with these `shares` of a sum: the variance of its luck's log, and how many times
    a gamma's third moment that luck has. A promotion can soar far more readily than it can flop."""
    spread = shares**2 * np.expm1(doubt)
    variance, skew = spread.sum(axis=1), (spread * shares * np.expm1(doubt) * (np.exp(doubt) + 2))
    third = 1 + 3 * variance + skew.sum(axis=1)
    return np.log1p(variance), third / ((1 + variance) * (1 + 2 * variance))
