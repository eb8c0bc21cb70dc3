"""How far a history's counts scatter around their rates."""

from dataclasses import astuple

import numpy as np

from slcp_xl.core.adaptive import priors
from slcp_xl.core.adaptive.forecast.evidence import Noise, Posterior
from slcp_xl.core.arrays import Floats

_FEWEST_LONE_SALES, _LEAST_SHARE_OF_LONE_SALES = 10, 0.03


def first_guess(units: Floats) -> Noise:
    """A sale between two weeks of none is mostly one buyer's, and a small one is one lot."""
    middle = units[:, 1:-1]
    lone = middle[(middle > 0) & (units[:, :-2] == 0) & (units[:, 2:] == 0)]
    if lone.size < _FEWEST_LONE_SALES + _LEAST_SHARE_OF_LONE_SALES * np.count_nonzero(units):
        return Noise(*priors.NOISE)
    return Noise(*priors.NOISE, lot=max(float(np.quantile(lone, 0.25)), 1.0))


def refit(noise: Noise, units: Floats, posterior: Posterior, weight: Floats) -> Noise:
    """One step up the likelihood in the logs of the noise's three sizes."""
    rate = np.exp(posterior.log_rates.clip(-25, 32))
    sizes = np.array(astuple(noise)[:3])
    slope = noise.slope_of_log_chance(units, rate)
    scores = sizes[:, None] * [
        posterior.expected(slope * part) for part in (1, np.sqrt(rate), rate)
    ]
    firmness = 0.3  # of the prior
    curvature = (scores * weight) @ scores.T + firmness * np.eye(3)
    pull = scores @ weight - firmness * np.log(sizes / priors.NOISE)
    step = np.linalg.solve(curvature, pull)
    lump, bursts, swing = sizes * np.exp(step / max(abs(step).max() / 1.2, 1))
    return Noise(lump, bursts, swing, noise.lot)
