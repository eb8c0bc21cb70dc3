"""The warehouse's stock and receipts, and the trucks that a retailer's products share."""

from collections.abc import Iterator, Sequence

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.core.problem import Problem, Trucks
from slcp_xl.core.receipts import last_useful_week
from slcp_xl.messages import InputError, Note, counted, some_of
from slcp_xl.planning.values import Values
from slcp_xl.settings import SETTINGS
from slcp_xl.tables.business import Number, Receipt


def week_within(week: Number, weeks: int, season: str = "the season") -> int:
    """Counted from 0."""
    if not 1 <= week.value <= weeks or week.value % 1:
        raise InputError(
            f"{week.place}: week {week.value:g} is outside {season}, which has "
            f"{counted(weeks, 'week')}. Count from its first week, which is 1."
        )
    return int(week.value) - 1


def read_warehouse(
    receipts: Sequence[Receipt], values: Values, product: Ints, weeks: int, notes: list[Note]
) -> tuple[Floats, Floats | None]:
    """By product code: the stock before the season, and the receipts of each week."""
    stock, roll = values.by_group("warehouse_stock", product, np.inf), values.products.roll
    if not receipts:
        return stock, None
    units = np.zeros((len(stock), weeks))
    for receipt in receipts:
        if receipt.product is None and len(stock) > 1:
            raise InputError(
                f"{receipt.units.place}: this receipt names no product, and the sales have "
                f"{len(stock):,}. Say which one it is."
            )
        units[_code(receipt, values), week_within(receipt.week, weeks)] += receipt.units.value
    if (unstated := np.isinf(stock) & units.any(axis=1)).any():
        names = some_of([roll.names[code] or "the product" for code in np.flatnonzero(unstated)])
        text = (
            f"There are receipts but no {SETTINGS['warehouse_stock'].mention} for {names}, so "
            "the warehouse is taken to start empty."
        )
        notes.append(Note(text, warning=bool((units[unstated, 0] == 0).any())))
    # What comes in time for the first shipments is simply stock.
    stock, units[:, 0] = np.where(unstated, 0.0, stock) + units[:, 0], 0.0
    return stock, units if units.any() else None


def on_late_receipts(
    receipts: Sequence[Receipt], values: Values, problem: Problem
) -> Iterator[Note]:
    last = last_useful_week(problem) + 1 if receipts else np.zeros(0)
    late = [
        receipt.units.place
        for receipt in receipts
        if receipt.week.value > last[_code(receipt, values)] and receipt.units.value
    ]
    if late:
        text = (
            f"{some_of(late)}: this comes too late to reach any shelf, given the lead times and "
            "shipping weeks. It will stay in the warehouse."
        )
        yield Note(text, warning=True)


def _code(receipt: Receipt, values: Values) -> int:
    return values.products.roll.require(receipt.product) if receipt.product else 0


def read_trucks(values: Values, retailer: Ints) -> Trucks | None:
    if not values.is_set("delivery_cost"):
        return None
    cost = values.by_group("delivery_cost", retailer, 0.0, "retailer")
    return Trucks(retailer, cost[retailer]) if cost.any() else None
