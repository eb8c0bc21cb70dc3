"""What past events did to demand.

An occurrence is one event, for one product, in one week of one season. Its uplift is what it sold
over what an ordinary week would have.
"""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Floats, floats, ratio
from slcp_xl.core.events.baseline import ordinary_demand
from slcp_xl.core.events.effects import EventEffects
from slcp_xl.core.events.lessons import LEAST_FACTOR, MOST_FACTOR, Lessons
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.events.response import retailers_response
from slcp_xl.core.problem import History

_SWEEPS = 8
_FEWEST_WEEKS_AFTER, _LEAST_EFFECT_AFTER, _CLEAR = 10, 0.05, 3  # the last in standard errors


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
        baseline, noise = ordinary_demand(history, extended)
        if _clearly_differs(history, extended[is_after], baseline):
            hindsight = measure(history, extended, names + 1, baseline, noise)
            return replace(hindsight, lessons=replace(hindsight.lessons, week_after=names))
    return measure(history, marks, names, *ordinary_demand(history, marks))


def _clearly_differs(history: History, marks: Marks, baseline: Floats) -> bool:
    """Whether these weeks sold more, or less, than their `baseline`, beyond chance."""
    cells, weeks = (marks.row, marks.week), history.units.shape[1]
    occurrence = np.unique(history.run[marks.row] * weeks + marks.week, return_inverse=True)[1]
    sold, due = (np.bincount(occurrence, table[cells]) for table in (history.units, baseline))
    surplus = ((sold - due) / (due + 1))[due > 0].clip(-1, 1)  # one huge week proves nothing
    if len(surplus) < _FEWEST_WEEKS_AFTER:
        return False
    error = surplus.std(ddof=1) / np.sqrt(len(surplus))
    return bool(abs(surplus.mean()) > max(_CLEAR * error, _LEAST_EFFECT_AFTER))


def measure(
    history: History, marks: Marks, names: int, baseline: Floats, noise: float
) -> Hindsight:
    """Against what `ordinary_demand` gives."""
    sales, shape = np.maximum(history.units, 0.0), history.units.shape
    key = (marks.name * len(sales) + history.run[marks.row]) * shape[1] + marks.week
    _, first, occurrence = np.unique(key, return_index=True, return_inverse=True)
    name, product = marks.name[first], history.product[marks.row[first]]
    cells, is_given = (marks.row, marks.week), ~np.isnan(marks.factor)
    factor = np.where(is_given, marks.factor, 1.0)
    expected = np.ones(len(first))

    def total(values: Floats) -> Floats:
        return floats(np.bincount(occurrence, values, len(first)))

    effects = EventEffects(name, product, names, int(history.product.max()) + 2)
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
    log_uplift = np.log(np.where(is_given, 1.0, seen[occurrence].clip(LEAST_FACTOR, MOST_FACTOR)))
    response = retailers_response(history.retailer, marks.row, log_uplift, sold, due, noise)
    factor **= np.where(is_given, 1.0, response[history.retailer[marks.row]])
    uplift = marks.product_of(factor, shape)
    luck = np.exp(is_measured * effects.luck_beyond(noise)[occurrence] / np.bincount(cell)[cell])
    lifted = uplift * marks.product_of(luck, shape)
    ordinary = np.where(uplift > LEAST_FACTOR, ratio(history.units, lifted), baseline)
    return Hindsight(replace(effects.lessons, response=response), uplift, ordinary)
