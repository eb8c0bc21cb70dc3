"""From what each occurrence of an event did, to what the next one may do.

The log of an occurrence's uplift is the event's mean, times the product's responsiveness to events
of any name, plus an effect of the two together, plus chance. Each effect is drawn toward none as
far as the evidence for it is weak.
"""

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, floats, ratio
from slcp_xl.core.events.lessons import LEAST_FACTOR, MOST_FACTOR, Lessons

# First guesses at variances, which count for this many observations. The first two are of logs.
_BETWEEN_TIMES, _BETWEEN_PRODUCTS, _OF_RESPONSIVENESS, _GUESS_COUNTS_AS = 0.05, 0.02, 0.05, 3
_MOST_BELIEF = 0.99  # in one occurrence, so that one which sold nothing has a log
_VAGUE = 4.0  # the variance of an event's mean before any is seen
_STEADY_PART = 0.4  # of the variance between times; the rest grows with a product's responsiveness
_MOST_DOUBT, _MOST_DOUBT_OF_A_MEAN = 2.0, 0.3  # bounded, because doubt raises a mean


class EventEffects:
    """Of the occurrences with these `name` and `product` codes. Tables are by name and product."""

    def __init__(self, name: Ints, product: Ints, names: int, products: int) -> None:
        self._name, self._pair, self._shape = name, name * products + product, (names, products)
        self._between_times = np.full((names, 1), _BETWEEN_TIMES)
        self._between_products = np.full((names, 1), _BETWEEN_PRODUCTS)
        self._responsiveness, self._its_variance = np.ones(products), _OF_RESPONSIVENESS
        self._expected, self._volatility = np.ones(len(name)), np.ones(products)
        self._luck, self._times = np.zeros((2, len(name)))
        self.lessons = Lessons.none(names)

    def weigh(self, seen: Floats, chance: Floats) -> Floats:
        """What was to be expected of each occurrence, given all that were `seen`.

        `chance` is the relative variance of `seen` that is mere noise in its sales.
        """
        pair, times = self._pair, np.minimum(self._between_times * self._volatility, _MOST_DOUBT)
        weight = 1 / (times.ravel()[pair] + chance)
        belief = np.minimum(times.ravel()[pair] * weight, _MOST_BELIEF)
        # The log of `seen` where sales are many. Where they are few, and may be 0, its tangent.
        surprise = np.log1p(belief * (seen / self._expected - 1))
        logs = np.log(self._expected) + ratio(surprise, belief)
        self._luck, self._times = surprise, times.ravel()[pair]
        mean, doubt = self._refit(self._by_pair(weight), self._by_pair(weight * logs))
        mean = mean.clip(np.log(LEAST_FACTOR), np.log(MOST_FACTOR))

        self._expected = np.exp(mean + times / 2).ravel()[pair]
        # MacKay's update: squares over the number of values that the data really determine.
        squares = (belief * (logs - mean.ravel()[pair])) ** 2
        free = belief * (1 - (weight * doubt.ravel()[pair]).clip(max=1))
        squares, free = self._by_pair(squares), self._by_pair(free)
        self._between_times = pooled(squares, free * self._volatility, _BETWEEN_TIMES)
        guess = _STEADY_PART + (1 - _STEADY_PART) * self._responsiveness[:, None] ** 2
        self._volatility = pooled((squares / self._between_times).T, free.T, guess)[:, 0]
        occurrences = self._by_pair(1.0 * (weight > 0)).sum(axis=1).astype(np.int64)
        doubt = (np.minimum(doubt, _MOST_DOUBT_OF_A_MEAN) + times) * (occurrences > 0)[:, None]
        self.lessons = Lessons(np.exp(mean + doubt / 2), doubt, occurrences)
        return floats(self._expected)

    def luck_beyond(self, noise: float) -> Floats:
        """In logs: each occurrence's luck, less as much as an ordinary week with this `noise` has.

        Taking all of it out would leave a history calmer than any season to come.
        """
        return floats(self._luck * (1 - np.sqrt(noise / (noise + self._times))))

    def _refit(self, precision: Floats, weighted_logs: Floats) -> tuple[Floats, Floats]:
        """The mean log uplift of each name and product, and the variance of that estimate."""
        own, between = ratio(weighted_logs, precision), self._between_products
        say = precision / (between * precision + 1)
        trust, response = between * say, self._responsiveness
        event_doubt = 1 / (say @ response**2 + 1 / _VAGUE)[:, None]
        event = ((say * own) @ response)[:, None] * event_doubt
        response_doubt = 1 / ((say * event**2).sum(axis=0) + 1 / self._its_variance)
        stray = (say * event * (own - event)).sum(axis=0) * response_doubt
        # An average product's is 1 by definition, or the events' means would creep upward.
        free = 1 - response_doubt / self._its_variance
        stray -= free * ratio(stray.sum(), free.sum())
        response = self._responsiveness = np.maximum(1 + stray, 0.0)

        usual, usual_doubt = event * response, event_doubt * response**2 + response_doubt * event**2
        effect = trust * (own - usual)
        free_pairs = trust * (1 - (say * usual_doubt).clip(max=1))
        self._between_products = pooled(effect**2, free_pairs, _BETWEEN_PRODUCTS)
        self._its_variance = float(pooled(stray**2, free, _OF_RESPONSIVENESS)[0])
        return usual + effect, (1 - trust) * between + (1 - trust) ** 2 * usual_doubt

    def _by_pair(self, values: Floats) -> Floats:
        return floats(np.bincount(self._pair, values, np.prod(self._shape))).reshape(self._shape)


def pooled(squares: Floats, counts: Floats, guess: Floats | float) -> Floats:
    """A variance from the entries along the last axis, and a first guess."""
    total, count = (part.sum(axis=-1, keepdims=True) for part in (squares, counts))
    return floats((total + _GUESS_COUNTS_AS * guess) / (count + _GUESS_COUNTS_AS))
