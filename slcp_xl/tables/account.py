"""What was read, for a planner to check against their own report; and whether it can be units."""

import numpy as np

from slcp_xl.core.arrays import Floats, weeks_filled
from slcp_xl.messages import Note, counted
from slcp_xl.tables.table import Inputs, Table

# A hit sells a few times what was expected. Money or cases taken for units are further out.
_FAR = 6
_FEWEST_UNITS = 30  # below which a shortfall may be chance


def account_of(inputs: Inputs) -> list[Note]:
    """Needs the flags, so it comes after the reading."""
    tables = [table for table in (inputs.sales, inputs.history, inputs.shipped) if table]
    notes = [Note(summary(table)) for table in tables if table.account]
    if notes and (doubt := _out_of_line(inputs)):
        text = (
            f"{inputs.sales.name}: {doubt}. Check that these are units, not money or cases, and "
            "that no total is read as a retailer."
        )
        notes.append(Note(text, warning=True))
    return notes


def summary(table: Table) -> str:
    sizes = [counted(len(set(table.retailers)), "retailer")]
    if table.bare_products:
        sizes.append(counted(len(set(table.bare_products)), "product"))
    if table.seasons:
        sizes.append(counted(len(set(table.seasons)), "season"))
    weeks = np.flatnonzero(~np.isnan(table.units).all(axis=0))
    if len(weeks):
        total = f"{np.nansum(table.units):,.2f}".rstrip("0").rstrip(".")
        span = " to ".join(dict.fromkeys(table.week_labels[weeks[end]] for end in (0, -1)))
        sizes.append(f"{total} units in {counted(weeks[-1] - weeks[0] + 1, 'week')} ({span})")
    return f"Read from {table.name}: {', '.join(sizes)}. {table.account}"


def _setting(inputs: Inputs, name: str) -> Floats:
    """By row, and NaN where not set."""
    given = {**inputs.labels, **inputs.sales.labels, **inputs.flags}.get(name)
    values = np.full(len(inputs.sales.units), float(given.value) if given else np.nan)
    column = inputs.sales.columns.get(name)
    return np.where(np.isnan(column.values), values, column.values) if column else values


def _out_of_line(inputs: Inputs) -> str | None:
    units = inputs.sales.units
    weeks = weeks_filled(~np.isnan(units))
    if not weeks:
        return None
    sold = float(np.nansum(units)) / len(units)
    found = f"a row sold {sold:,.0f} on average in {counted(weeks, 'week')}"
    passed = min(weeks / np.nan_to_num(_setting(inputs, "weeks")[0], nan=units.shape[1]), 1)
    low, high = (float(_setting(inputs, name).mean()) for name in ("low", "high"))
    if sold > high * min(_FAR * passed, 2):
        return f"{found}, where the highest demand of the whole season is {high:,.0f}"
    # Many seasons open slowly, hence the square.
    if _FAR * sold < low * passed**2 > _FEWEST_UNITS / len(units):
        return f"{found}, where the lowest demand of the whole season is {low:,.0f}"
    if inputs.history:
        past = float(np.nansum(inputs.history.units[:, :weeks])) / len(inputs.history.units)
        if max(sold, past) > max(_FAR * min(sold, past), _FEWEST_UNITS / len(units)):
            return f"{found}, where a row of the history sold {past:,.0f}"
    head, price = np.nan_to_num(units[:1000]), _setting(inputs, "price")[:1000, None]
    if (price > 2).all() and (price != _setting(inputs, "pack")[:1000, None]).any():
        times = head / price
        is_telling = len(np.unique(times[times > 0].round())) > 2 and (times > 0).sum() > 3
        if is_telling and np.allclose(times, times.round(), rtol=0, atol=1e-4):
            return "every figure is a multiple of the price"
    return None
