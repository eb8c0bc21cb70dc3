"""One row far from its level is luck. All of a product's rows at once show a misjudged product."""

import numpy as np
from scipy.special import expit

from slcp_xl.core.adaptive.level import Level
from slcp_xl.core.arrays import Floats

_VARIANCE = 0.3  # of the log level of a misjudged product; a wider level allows for that already
_ODDS_MISJUDGED = 0.3
_ODDS_WORTHLESS = 0.005  # that the level is so far off that sales alone are the better guide


def reconsider(level: Level, offset: Floats, error: Floats) -> tuple[Level, Floats]:
    """The product seems to sell `offset` above `level`, in logs, give or take a variance `error`.

    Returns the level with the mean and variance of the mixture of "right" and "misjudged", and
    the chance that it should be set aside altogether.
    """
    extra = np.maximum(_VARIANCE - level.shared, 0.0)
    if_right = level.shared + error
    if_wrong = if_right + extra
    evidence = (np.log(if_right / if_wrong) + offset**2 * (1 / if_right - 1 / if_wrong)) / 2
    chance = expit(np.log(_ODDS_MISJUDGED) + evidence)
    shift, doubt = offset * extra / if_wrong, extra * if_right / if_wrong
    shared = level.shared + chance * (doubt + (1 - chance) * shift**2)
    worthless = expit(np.log(_ODDS_WORTHLESS) + evidence) * (extra > 0)
    return Level(level.mean + chance * shift, level.own, shared), worthless
