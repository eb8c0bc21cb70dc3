"""Which shelves were empty, by books that are seldom right to the unit."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, ratio
from slcp_xl.core.regression import cumulate
from slcp_xl.core.store_size import sum_within

# What theft and miscounts may hide: in any books, and of all supplied in those that are astray.
_STRAY_UNITS, _STRAY_SHARE = 2.0, 0.05
_NEAR = 0.3  # of a week's sales: in books that are astray, a balance below this stands for 0
_SIGNS, _SIGNS_A_ROW = 1, 0.15  # that true books may show, and for each row that ran out at 0
# The chance of a run with no sale, below which it is not put down to chance.
_WITH_STOCK, _WITH_NEXT_TO_NONE = 1 / 200, 1 / 10
_LEAST_CHANCE = 0.02  # of a week with no sale at any rate, as stores shut and exports fail
_UNITS_A_BUYER = 3.0
_WEEKS_OF_TRUST = 2  # in a product's share of weeks with no sale, against a row's own
_MEMORY = 0.5  # the weight that a week's sales keep a week later
_UNITS_OF_TRUST = 3.0  # in last week's pace, against this week's sales at the other stores


@dataclass(frozen=True)
class Shelves:
    """By row and week."""

    empty: Bools  # when the week ended
    stalled: Bools  # nothing sold for too long, and yet the shelf is not known to be empty
    are_books_astray: bool = False  # so that some empty shelves go unseen

    @property
    def is_empty_now(self) -> Bools:
        return np.asarray(self.empty[:, -1:].any(axis=1))

    @property
    def is_stalled_now(self) -> Bools:
        return np.asarray(self.stalled[:, -1:].any(axis=1))


def supplied_by(shipped: Floats, lead_time: Ints, opening_stock: Floats) -> Floats:
    """All that had reached each shelf by each week. The first week's shipment takes no time."""
    weeks_sent = np.maximum(np.arange(1, shipped.shape[1] + 1) - lead_time[:, None], 1)
    return opening_stock[:, None] + np.take_along_axis(cumulate(shipped), weeks_sent, axis=1)


def read_shelves(
    sales: Floats, supplied: Floats, expected: Floats, product: Ints, count: Floats | None = None
) -> Shelves:
    """`expected` is a first guess at each week's demand. NaN is an unknown supply, or no count."""
    is_known, balance = ~np.isnan(supplied), np.nan_to_num(supplied) - sales.cumsum(axis=1)
    count = np.full(len(sales), np.nan) if count is None else count
    # Once a row has sold more than it had, a balance of just 0 proves nothing.
    empty = is_known & (np.abs(balance) < 1e-9) & (balance > -1e-9).all(axis=1, keepdims=True)
    by_count = np.where(is_known, balance - balance[:, -1:] + count[:, None], np.nan)
    is_bare = is_known & (balance <= _STRAY_UNITS) | (np.abs(by_count) <= _STRAY_UNITS)
    is_low = is_bare | (balance <= _STRAY_SHARE * supplied)
    spells = _dry_spells(sales, expected, product, ~is_bare)
    looks_empty, is_near = is_bare & spells, is_low & (np.abs(balance) < _NEAR * sales)
    if are_astray := _are_astray(balance, is_near, is_low & spells):
        spells = _dry_spells(sales, expected, product, ~is_low)
        looks_empty = is_low & spells | is_near
    empty |= looks_empty & ~((count > 0)[:, None] & (balance == balance[:, -1:]))
    empty[:, -1] = np.where(np.isnan(count), empty[:, -1], count == 0)
    # A week that sold just what came began as it ended.
    for week in range(sales.shape[1] - 1, 0, -1):
        empty[:, week - 1] |= empty[:, week] & (balance[:, week - 1] == balance[:, week])
    return Shelves(empty, spells & ~empty, are_astray)


def _are_astray(balance: Floats, is_near: Bools, stopped: Bools) -> bool:
    """Whether books run out beside a balance of 0, and not just at it as true ones do.

    The signs are a row that is oversold, stops selling there, or comes down to one balance twice.
    """
    lowest = balance.min(axis=1, keepdims=True)
    twice = (is_near & (balance == lowest)).sum(axis=1) > 1
    signs = (twice | (stopped | is_near & (balance < 0)).any(axis=1)) & (lowest[:, 0] != 0)
    return bool(signs.sum() > _SIGNS + _SIGNS_A_ROW * (lowest == 0).sum())


def _dry_spells(sales: Floats, expected: Floats, product: Ints, is_stocked: Bools) -> Bools:
    """The runs of weeks with no sale that neither slow selling nor lumpy buying would explain."""
    is_dry = sales <= 0
    if not is_dry.any():
        return np.zeros(sales.shape, dtype=bool)
    is_dry, sales = np.asfortranarray(is_dry), np.maximum(sales, 0.0)
    gaps = _WEEKS_OF_TRUST * _share_of_gaps(is_dry, product, is_stocked & (expected > 0))
    weeks = np.full(len(sales), float(_WEEKS_OF_TRUST))
    sold, due = np.zeros((2, len(sales)))
    pace, level, chance = np.ones((3, len(sales)))
    spells = np.zeros_like(is_dry)
    for week, dry in enumerate(is_dry.T):
        seen = (table[:, week] * is_stocked[:, week] for table in (sales, expected))
        others_sold, others_due = (sum_within(product, each) - each for each in seen)
        pace = (others_sold + _UNITS_OF_TRUST) / (others_due + _UNITS_OF_TRUST / pace)
        usual = pace * expected[:, week]
        of_none = np.maximum(np.exp(-level * usual / _UNITS_A_BUYER), gaps / weeks)
        chance = np.where(dry, chance * np.maximum(of_none, _LEAST_CHANCE), 1.0)
        spells[:, week] = chance < np.where(is_stocked[:, week], _WITH_STOCK, _WITH_NEXT_TO_NONE)
        gaps, weeks = gaps + dry * (usual > 0), weeks + (usual > 0)
        sold, due = _MEMORY * sold + sales[:, week], _MEMORY * due + usual
        level = np.where(dry, level, ratio(sold, due))
    for week in range(sales.shape[1] - 1, 0, -1):
        spells[:, week - 1] |= spells[:, week] & is_dry[:, week - 1]
    return np.asarray(spells & (expected > 0))


def _share_of_gaps(is_dry: Bools, product: Ints, counts: Bools) -> Floats:
    """By row: how often its product's rows sell nothing in a week, having sold in an earlier one.

    Only a run's first week counts, so that the long runs in question do not excuse themselves.
    """
    follows_sale = counts[:, 1:] & ~is_dry[:, :-1]
    gaps, weeks = ((follows_sale & of).sum(axis=1) for of in (is_dry[:, 1:], True))
    return ratio(sum_within(product, gaps) - gaps, sum_within(product, weeks))
