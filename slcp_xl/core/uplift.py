"""What past events did to demand, and so what the next one of each name may do.

An occurrence is one event, for one product, in one week of one season. Its uplift is what it sold
over what an ordinary week would have. The log of that is the event's mean, times the product's
responsiveness to events of any name, plus an effect of the two together, plus chance. Each effect
is drawn toward none as far as the evidence for it is weak.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, floats, ratio
from slcp_xl.core.baseline import ordinary_demand, runs_of
from slcp_xl.core.problem import Events, History
from slcp_xl.core.response import retailers_response

_SWEEPS = 8
# First guesses at variances, which count for this many observations. The first two are of logs.
_BETWEEN_TIMES, _BETWEEN_PRODUCTS, _OF_RESPONSIVENESS, _GUESS_COUNTS_AS = 0.05, 0.02, 0.05, 3
_MOST_BELIEF = 0.99  # in one occurrence, so that one which sold nothing has a log
_VAGUE = 4.0  # the variance of an event's mean before any is seen
_STEADY_PART = 0.4  # of the variance between times; the rest grows with a product's responsiveness
_ERROR_OF_A_GIVEN_UPLIFT = 0.35  # of its log
_MOST_DOUBT_OF_A_GIVEN_UPLIFT = 0.25
_FEWEST_WEEKS_AFTER, _LEAST_EFFECT_AFTER, _CLEAR = 10, 0.05, 3  # the last in standard errors
# Doubt raises a mean, so without bounds a few stray sales could order a flood.
_MOST_FACTOR, _MOST_DOUBT, _MOST_DOUBT_OF_A_MEAN = 50.0, 2.0, 0.3
_LEAST_FACTOR = 0.05  # below it a week says too little of the ordinary demand behind it


@dataclass(frozen=True)
class Marks(ByRow):
    """An entry for each event in each row and week that it touches."""

    row: Ints
    week: Ints
    name: Ints
    factor: Floats  # on demand; NaN where it is to be learned

    def within(self, rows: Bools) -> "Marks":
        """For a table of only these `rows`."""
        kept = self[rows[self.row]]
        return replace(kept, row=(rows.cumsum() - 1)[kept.row])

    def with_weeks_after(self, weeks: int, name: int) -> "Marks":
        """With an event of this `name` in each ordinary week after one whose uplift is learned."""
        cells = (self.row * weeks + self.week)[self.factor != 1]
        is_followed = np.isnan(self.factor) & (self.week + 1 < weeks)
        after = np.setdiff1d((self.row * weeks + self.week + 1)[is_followed], cells)
        row, week = np.divmod(after, weeks)
        return Marks(
            np.append(self.row, row),
            np.append(self.week, week),
            np.append(self.name, np.full(len(after), name)),
            np.append(self.factor, np.full(len(after), np.nan)),
        )

    def product_of(self, factors: Floats, shape: tuple[int, ...]) -> Floats:
        """By row and week. Events that fall together multiply."""
        table = np.ones(shape)
        np.multiply.at(table, (self.row, self.week), factors)
        return table

    def sum_of(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        table = np.zeros(shape)
        np.add.at(table, (self.row, self.week), values)
        return table


@dataclass(frozen=True)
class Teachers:
    """By row: the codes of the product and of the retailer whose past events it learns from."""

    product: Ints
    retailer: Ints


@dataclass(frozen=True)
class Lessons:
    """By event name and product code. The last column is for a product that never had it."""

    factor: Floats
    doubt: Floats  # the variance of the next occurrence's log
    occurrences: Ints  # by name
    week_after: int | None = None  # its code as a name, where events reach into it
    response: Floats = field(default_factory=lambda: np.ones(1))  # see retailers_response

    @classmethod
    def none(cls, names: int) -> "Lessons":
        return cls(np.ones((names, 1)), np.zeros((names, 1)), np.zeros(names, dtype=np.int64))

    def of(self, marks: Marks, teachers: Teachers) -> tuple[Floats, Floats]:
        """Each mark's factor and doubt."""
        place = marks.name, np.minimum(teachers.product[marks.row], self.factor.shape[1] - 1)
        response = self.response.take(teachers.retailer[marks.row], mode="clip")
        return self.factor[place] ** response, self.doubt[place]

    def applied_to(self, marks: Marks, teachers: Teachers, price: Floats) -> Events:
        if self.week_after is not None:
            marks = marks[~np.isnan(marks.factor) | (self.occurrences[marks.name] > 0)]
            marks = marks.with_weeks_after(price.shape[1], self.week_after)
        learned, learned_doubt = self.of(marks, teachers)
        is_given = ~np.isnan(marks.factor)
        factor = np.where(is_given, marks.factor, learned)
        guessed = (_ERROR_OF_A_GIVEN_UPLIFT * np.log(np.maximum(factor, _LEAST_FACTOR))) ** 2
        guessed = np.minimum(guessed, _MOST_DOUBT_OF_A_GIVEN_UPLIFT)
        doubt = marks.sum_of(np.where(is_given, guessed, learned_doubt), price.shape)
        return Events(marks.product_of(factor, price.shape), doubt, price)


@dataclass(frozen=True)
class Hindsight:
    lessons: Lessons
    uplift: Floats  # what the events were to be expected to do, by row and week of the history
    ordinary: Floats  # the history's units, had there been no events


def study(history: History, marks: Marks, names: int) -> Hindsight:
    """Given factors are taken as facts, and the others are measured.

    Shoppers who stocked up may stay away a week, and an offer may overlap the next week. Where
    the history clearly shows either, the week after an event is learned as one more event.
    """
    marks = marks[marks.factor != 1]
    extended = marks.with_weeks_after(history.units.shape[1], names)
    if (is_after := extended.name == names).any():
        hindsight, baseline = measure(history, extended, names + 1)
        if _clearly_differs(history, extended[is_after], baseline):
            return replace(hindsight, lessons=replace(hindsight.lessons, week_after=names))
    return measure(history, marks, names)[0]


def _clearly_differs(history: History, marks: Marks, baseline: Floats) -> bool:
    """Whether these weeks sold more, or less, than their `baseline`, beyond chance."""
    cells, weeks = (marks.row, marks.week), history.units.shape[1]
    occurrence = np.unique(runs_of(history)[marks.row] * weeks + marks.week, return_inverse=True)[1]
    sold, due = (np.bincount(occurrence, table[cells]) for table in (history.units, baseline))
    surplus = ((sold - due) / (due + 1))[due > 0].clip(-1, 1)  # one huge week proves nothing
    if len(surplus) < _FEWEST_WEEKS_AFTER:
        return False
    error = surplus.std(ddof=1) / np.sqrt(len(surplus))
    return bool(abs(surplus.mean()) > max(_CLEAR * error, _LEAST_EFFECT_AFTER))


def measure(
    history: History, marks: Marks, names: int, is_seen: Bools | bool = True
) -> tuple[Hindsight, Floats]:
    """And the ordinary demand that the events were measured against, from the weeks `is_seen`."""
    sales, shape = np.maximum(history.units, 0.0), history.units.shape
    is_ordinary = np.full(shape, is_seen)
    is_ordinary[marks.row, marks.week] = False
    baseline, noise = ordinary_demand(history, is_ordinary)
    key = (marks.name * len(sales) + runs_of(history)[marks.row]) * shape[1] + marks.week
    _, first, occurrence = np.unique(key, return_index=True, return_inverse=True)
    name, product = marks.name[first], history.product[marks.row[first]]
    cells, is_given = (marks.row, marks.week), ~np.isnan(marks.factor)
    factor = np.where(is_given, marks.factor, 1.0)
    expected = np.ones(len(first))

    def total(values: Floats) -> Floats:
        return floats(np.bincount(occurrence, values, len(first)))

    effects = _Effects(name, product, names, int(history.product.max()) + 2)
    ordinary, sold, is_measured = baseline[cells], sales[cells], ~is_given
    cell = marks.row * shape[1] + marks.week
    shared = np.flatnonzero(np.bincount(cell)[cell] > 1)
    together = np.unique(cell[shared], return_inverse=True)[1]
    for _ in range(_SWEEPS):
        logs = np.log(np.maximum(factor[shared], 1e-9))
        due = ordinary.copy()
        due[shared] *= np.exp(np.bincount(together, logs)[together] - logs)
        due_in_all = total(due)
        counted = total(is_measured * due) / expected + noise * total(is_measured * due**2)
        seen = ratio(total(np.where(is_given, due * factor, sold)), due_in_all)
        expected = effects.weigh(seen, ratio(counted, due_in_all**2, otherwise=np.inf))
        before, factor = factor[shared], np.where(is_given, factor, expected[occurrence])
        # Events that fall together each go part of the way, or each would take all the credit.
        factor[shared] = (
            before * ratio(factor[shared], before) ** (1 / np.bincount(together))[together]
        )
    due *= seen[occurrence]
    log_uplift = np.log(np.where(is_given, 1.0, seen[occurrence].clip(_LEAST_FACTOR, _MOST_FACTOR)))
    response = retailers_response(history.retailer, marks.row, log_uplift, sold, due, noise)
    factor **= np.where(is_given, 1.0, response[history.retailer[marks.row]])
    uplift = marks.product_of(factor, shape)
    luck = np.exp(is_measured * effects.luck_beyond(noise)[occurrence] / np.bincount(cell)[cell])
    lifted = uplift * marks.product_of(luck, shape)
    ordinary = np.where(uplift > _LEAST_FACTOR, ratio(history.units, lifted), baseline)
    return Hindsight(replace(effects.lessons, response=response), uplift, ordinary), baseline


class _Effects:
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
        mean = mean.clip(np.log(_LEAST_FACTOR), np.log(_MOST_FACTOR))

        self._expected = np.exp(mean + times / 2).ravel()[pair]
        # MacKay's update: squares over the number of values that the data really determine.
        squares = (belief * (logs - mean.ravel()[pair])) ** 2
        free = belief * (1 - (weight * doubt.ravel()[pair]).clip(max=1))
        squares, free = self._by_pair(squares), self._by_pair(free)
        self._between_times = _pooled(squares, free * self._volatility, _BETWEEN_TIMES)
        guess = _STEADY_PART + (1 - _STEADY_PART) * self._responsiveness[:, None] ** 2
        self._volatility = _pooled((squares / self._between_times).T, free.T, guess)[:, 0]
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
        self._between_products = _pooled(effect**2, free_pairs, _BETWEEN_PRODUCTS)
        self._its_variance = float(_pooled(stray**2, free, _OF_RESPONSIVENESS)[0])
        return usual + effect, (1 - trust) * between + (1 - trust) ** 2 * usual_doubt

    def _by_pair(self, values: Floats) -> Floats:
        return floats(np.bincount(self._pair, values, np.prod(self._shape))).reshape(self._shape)


def _pooled(squares: Floats, counts: Floats, guess: Floats | float) -> Floats:
    """A variance from the entries along the last axis, and a first guess."""
    total, count = (part.sum(axis=-1, keepdims=True) for part in (squares, counts))
    return floats((total + _GUESS_COUNTS_AS * guess) / (count + _GUESS_COUNTS_AS))
