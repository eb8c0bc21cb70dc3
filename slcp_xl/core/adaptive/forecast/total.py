"""Keeping the forecast to what is known of the season's total.

Weeks that stray in logs add up to more uncertain totals than the level allows, so the filter alone
would take a product's best week for the start of a season without end. This puts the level's own
odds on each total in place of the filter's.
"""

import numpy as np

from slcp_xl.core.adaptive.forecast.level import Level, Misjudged
from slcp_xl.core.adaptive.forecast.weeks import Forecast, Window
from slcp_xl.core.arrays import Floats

_SCORES = np.linspace(-4.5, 4.5, 19, dtype=np.float32)[:, None]


def kept_to_total(
    forecast: Forecast, so_far: Floats, level: Level, excess: Floats, misjudged: Misjudged
) -> Forecast:
    """`excess` is the variance that the filter adds to the log total."""
    rest = forecast.window(forecast.rate)
    return forecast.with_score(rest, *_score_of_rest(so_far, rest, level, excess, misjudged))


def _score_of_rest(
    so_far: Floats, rest: Window, level: Level, excess: Floats, misjudged: Misjudged
) -> tuple[Floats, Floats]:
    """The mean and variance of the normal score of the demand to come."""
    log_rest = rest.log_median + np.sqrt(rest.doubt) * _SCORES
    deviation = np.log(so_far + np.exp(log_rest) + 0.01) - level.mean
    squares = deviation**2

    def log_density(added: Floats | float) -> Floats:
        right = level.variance + added
        density = -(squares / right + np.log(right)) / 2
        wrong = np.maximum(level.variance, level.own + misjudged.variance(deviation)) + added
        if_wrong = np.log(misjudged.odds) - (squares / wrong + np.log(wrong)) / 2
        return np.asarray(np.logaddexp(density, if_wrong))

    weight = log_density(0.0) - log_density(excess) - _SCORES**2 / 2
    weight = np.exp(weight - weight.max(axis=0))
    weight /= weight.sum(axis=0)
    mean = (weight * _SCORES).sum(axis=0)
    # A total that is known better than the scores are spaced still has the level's own doubt.
    least = level.variance / (level.variance + excess + rest.doubt)
    return mean, np.maximum((weight * (_SCORES - mean) ** 2).sum(axis=0), least)
