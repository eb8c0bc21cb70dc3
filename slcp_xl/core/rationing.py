"""Sharing out a warehouse that cannot meet every request, for the most expected profit.

A fixed cost a shipment and unequal packs make this a knapsack problem. Small ones are solved
exactly. Large ones give each next case to the row where it earns most, for all products at once.
"""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, ratio
from slcp_xl.core.gain import Gain
from slcp_xl.core.limits import Sizes

MOST_ROWS_SOLVED_EXACTLY = 12
_MOST_CELLS = 4_000_000  # options x stock levels in the exact search
_HALVINGS = 12  # finds the margin of the last case to within 1/4096 of the unit margin
_PASSES = 3


@dataclass(frozen=True)
class Requests(ByRow):
    quantity: Floats  # an allowed size, above zero
    product: Ints
    retailer: Ints  # settles ties, so that the order of rows does not
    sizes: Sizes
    gain: Gain


def ration(requests: Requests, stock: Floats, solve_exactly: Bools) -> Floats:
    """Allowed shipments, none above its request. `stock` and `solve_exactly` are by product."""
    given = np.zeros_like(requests.quantity)
    # Later passes hand out what was left because the next best case did not fit.
    for _ in range(_PASSES):
        left = stock - np.bincount(requests.product, given, len(stock))
        within_reach = requests.sizes.round_down(given + left[requests.product])
        most = np.minimum(requests.quantity, within_reach)
        rows = np.flatnonzero(most > given)
        if rows.size == 0:
            break
        given[rows] = _by_margin(requests[rows], given[rows], most[rows], left)

    small = np.flatnonzero(solve_exactly[requests.product])
    small = small[np.lexsort((requests.retailer[small], requests.product[small]))]
    for rows in np.split(small, np.flatnonzero(np.diff(requests.product[small])) + 1):
        if rows.size > 1:
            best = _exactly(requests[rows], stock[requests.product[rows[0]]])
            given[rows] = given[rows] if best is None else best
    return given


def in_turn(
    wanted: Floats, product: Ints, turn: tuple[Floats | Ints, ...], stock: Floats
) -> Floats:
    """Serve each product's rows until its stock is gone, sorted by `turn`, last key first."""
    order = np.lexsort((*turn, product))
    wanted, product = wanted[order], product[order]
    totals = np.bincount(product, wanted, len(stock))
    ahead = wanted.cumsum() - wanted - (totals.cumsum() - totals)[product]
    served = np.empty_like(wanted)
    served[order] = np.clip(stock[product] - ahead, 0.0, wanted)
    return served


def _by_margin(requests: Requests, least: Floats, most: Floats, left: Floats) -> Floats:
    """Raise the margin that a unit must earn until the rows that still want more fit in `left`."""
    product, gain = requests.product, requests.gain
    too_low, enough = np.zeros_like(left), np.zeros_like(left)
    np.maximum.at(enough, product, gain.costs.understock)
    budget = left + np.bincount(product, least, len(left))
    fitting, exceeding = least.copy(), _best_between(requests, least, most, np.zeros_like(least))
    for _ in range(_HALVINGS):
        rows = np.flatnonzero(exceeding > fitting)
        open_requests = requests if rows.size == least.size else requests[rows]
        margin = (too_low + enough) / 2
        trial = fitting.copy()
        trial[rows] = _best_between(
            open_requests, fitting[rows], exceeding[rows], margin[open_requests.product]
        )
        fits = np.bincount(product, trial, len(left)) <= budget
        too_low, enough = np.where(fits, too_low, margin), np.where(fits, margin, enough)
        fitting = np.where(fits[product], trial, fitting)
        exceeding = np.where(fits[product], exceeding, trial)

    left = budget - np.bincount(product, fitting, len(left))
    rows = np.flatnonzero(exceeding > fitting)
    fitting[rows] = _last_cases(requests[rows], fitting[rows], exceeding[rows], left)
    return fitting


def _best_between(requests: Requests, least: Floats, most: Floats, margin: Floats) -> Floats:
    """The allowed size in [least, most] that earns most when each unit is charged `margin`."""
    gain, sizes = requests.gain, requests.sizes
    below = np.floor(gain.quantity_at(margin) / sizes.pack) * sizes.pack
    below = np.clip(below, np.maximum(least, sizes.smallest), most)
    above = np.minimum(below + sizes.pack, most)
    net_below, net_above = gain(below) - margin * below, gain(above) - margin * above
    worth_a_shipment = (least > 0) | (np.maximum(net_below, net_above) > 0)
    return np.where(net_above > net_below, above, below) * worth_a_shipment


def _last_cases(requests: Requests, least: Floats, most: Floats, left: Floats) -> Floats:
    """Among rows tied at the margin, serve first those whose step earns most a unit."""
    before = requests.gain(least)
    earning = ratio(requests.gain(most) - before, most - least)
    served = in_turn(most - least, requests.product, (requests.retailer, -earning), left)
    quantity = requests.sizes.round_down(least + served)
    return np.where(requests.gain(quantity) > before, quantity, least)


def _exactly(requests: Requests, stock: float) -> Floats | None:
    """Dynamic programming over the stock used, for one product; None if that is too large."""
    sizes = requests.sizes
    step = int(np.gcd.reduce(sizes.pack.astype(np.int64)))
    levels = int(stock // step) + 1
    most = np.minimum(requests.quantity, stock)
    counts = np.maximum((most - sizes.smallest) // sizes.pack + 1, 0).astype(np.int64) + 1
    if float(counts.sum()) * levels > _MOST_CELLS:
        return None
    place = np.arange(counts.max())[:, None]
    options = np.where(place > 0, sizes.smallest + (place - 1) * sizes.pack, 0.0)
    gains, steps = requests.gain(options), (options // step).astype(np.int64)

    best, choices = np.zeros(levels), []
    for row, count in enumerate(counts):
        remaining = np.arange(levels) - steps[:count, row, None]
        value = np.where(remaining >= 0, best[remaining], -np.inf) + gains[:count, row, None]
        choices.append(steps[value.argmax(axis=0), row])
        best = value.max(axis=0)
    given, level = np.zeros(len(counts)), levels - 1
    for row in reversed(range(len(counts))):
        given[row] = choices[row][level] * step
        level -= choices[row][level]
    return given
