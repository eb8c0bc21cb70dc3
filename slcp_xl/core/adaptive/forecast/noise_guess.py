"""How lumpy demand is, learned from the season itself where there is no history to show it."""

from itertools import product

import numpy as np
from scipy.special import logsumexp, softmax

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.evidence import Noise
from slcp_xl.core.arrays import Bools, Floats

# Each candidate has 5 times the lumps, or 4 times the swing, of the one before. Bursts lie between.
_STEPS = np.array([*product(range(4), range(3))])
_LOG_SIZES = np.log(priors.NOISE) + _STEPS * np.log([5, 4]) @ [[1, 0.5, 0], [0, 0.5, 1]]
_SCORES = np.linspace(-4, 4, 21)[:, None]
_MOST_ROWS = 200


class NoiseGuess:
    """Bayes' rule over a few candidates, for all rows together."""

    def __init__(self) -> None:
        self._log_odds = _STEPS.sum(axis=1) * np.log(priors.ODDS_OF_MORE_NOISE)

    def after(self, sales: Floats, sold_out: Bools, mean: Floats, variance: Floats) -> Noise:
        """Take in one week, with what was expected of its log rates."""
        rows = slice(None, None, len(sales) // _MOST_ROWS + 1)
        sales, cut = sales[rows], sold_out[rows]
        log_rate = mean[rows] + np.sqrt(variance[rows]) * _SCORES
        rate = np.exp(log_rate.clip(-20, 30))
        for place, sizes in enumerate(np.exp(_LOG_SIZES)):
            noise = Noise(*sizes)
            log_chance = noise.log_chance(sales, rate)
            log_chance[:, cut] = noise.log_chance_of_at_least(sales[cut], rate[:, cut])
            self._log_odds[place] += logsumexp(log_chance - _SCORES**2 / 2, axis=0).sum()
        return Noise(*np.exp(softmax(self._log_odds) @ _LOG_SIZES))
