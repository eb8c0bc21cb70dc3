"""How strongly each retailer's shoppers answer events: some hunt bargains, and some do not."""

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, floats, ratio
from slcp_xl.core.events.effects import pooled

_BETWEEN_RETAILERS = 0.01  # the power's variance, until retailers show theirs
_BETWEEN_ROWS = 0.02  # a row's events share the error of its baseline, so no row settles it alone
_SWEEPS = 8
_MOST_STRAY, _MOST_SURPLUS = 0.6, 1.5  # so that one odd week cannot brand a store


def retailers_response(
    retailer: Ints, row: Ints, log_uplift: Floats, sold: Floats, due: Floats, noise: float
) -> Floats:
    """By retailer code, the power to which it takes an uplift. The last is for any other code.

    `retailer` is by row. The others are by event in a row and week, where `due` is the row's share
    of what that event sold, and `noise` is the relative variance of a week's sales.
    """
    weight = due / (1 + noise * due)
    surplus = np.log((sold + 0.5) / (due + 0.5)).clip(-_MOST_SURPLUS, _MOST_SURPLUS)
    precision = floats(np.bincount(row, weight * log_uplift**2, len(retailer)))
    slope = ratio(np.bincount(row, weight * log_uplift * surplus, len(retailer)), precision)
    say, codes = precision / (1 + _BETWEEN_ROWS * precision), int(retailer.max()) + 2
    slope -= ratio(say @ slope, say.sum())
    pull, precision = (floats(np.bincount(retailer, each, codes)) for each in (say * slope, say))
    variance = _BETWEEN_RETAILERS
    for _ in range(_SWEEPS):
        doubt = 1 / (precision + 1 / variance)
        stray = pull * doubt
        variance = float(pooled(stray**2, precision * doubt, _BETWEEN_RETAILERS)[0])
    stray = stray.clip(-_MOST_STRAY, _MOST_STRAY)
    # One step of Newton's, so that the retailers together still sell what the events did.
    lifted = due * np.exp(stray[retailer[row]] * log_uplift)
    too_much = ratio((lifted - due) @ log_uplift, lifted @ log_uplift**2)
    return np.asarray(1 + stray - too_much * (precision > 0))
