"""Receipts: a line for each, or a column a week."""

import numpy as np

from slcp_xl.messages import InputError, counted
from slcp_xl.settings import Scope, Setting
from slcp_xl.tables.business import Name, Number, Receipt
from slcp_xl.tables.dates.calendar import Calendar
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.lists.kinds import Field
from slcp_xl.tables.lists.listing import Listing
from slcp_xl.tables.lists.weeks import stamps_of, weeks_in
from slcp_xl.tables.spelling.cells import quoted
from slcp_xl.tables.spelling.weeks import Form, Stamps
from slcp_xl.tables.table import Table

UNITS = Setting("units", Field.UNITS.value, "units", "", scope=Scope.COLUMN, default=0)

_Line = tuple[Name | None, Cell, str, Number]  # product, week, the week's place, units


def read_receipts(listing: Listing, sales: Table) -> list[Receipt]:
    _refuse_stores(listing)
    is_long = Field.WEEK in listing.columns and Field.UNITS in listing.columns
    lines = _long(listing) if is_long else _wide(listing)
    receipts = []
    if lines:
        _, cells, places, _ = zip(*lines, strict=True)
        stamps = stamps_of(listing.reading, cells, places.__getitem__, sales.calendar)
        weeks = weeks_in(listing.reading, stamps, sales.calendar, len(sales.week_labels)).tolist()
        _warn_of_midweek(listing, stamps, sales.calendar)
        receipts = [
            Receipt(product, Number(week, place), units)
            for (product, _, place, units), week in zip(lines, weeks, strict=True)
        ]
    total = sum(receipt.units.value for receipt in receipts)
    listing.finish(f"read {counted(len(receipts), 'receipt')}, of {counted(total, 'unit')} in all")
    return receipts


def _warn_of_midweek(listing: Listing, stamps: Stamps, calendar: Calendar | None) -> None:
    if not (calendar and stamps.form is Form.DATE):
        return
    days_in = (stamps.values - calendar.opening) % 7
    if (late := np.flatnonzero((days_in > 0) & (days_in != calendar.days_in))).size:
        listing.reading.note(
            f"a date after its week has begun, as in {stamps.place(int(late[0]))}, is taken to be "
            "in time for that week's shipments. If it is not, give the week after.",
            warning=True,
        )


def _refuse_stores(listing: Listing) -> None:
    """A till's receipts, or a store's, must not become stock of the warehouse."""
    heading = listing.heading
    if (column := heading.store_column) is not None:
        raise InputError(
            f"{listing.place(heading.row, column)}: receipts are what reaches the warehouse, so "
            f"they have no {quoted(heading.text(column))}. Delete the column; or rename the "
            "sheet, if it is for something else."
        )


def _long(listing: Listing) -> list[_Line]:
    listing.require(Field.WEEK, Field.UNITS)
    when = listing.columns[Field.WEEK]
    units = listing.settings(listing.columns[Field.UNITS], UNITS)
    columns = listing.rows, listing.names(Field.PRODUCT), listing.cells(when), units
    return [
        (product, week, listing.place(row, when), number)
        for row, product, week, number in zip(*columns, strict=True)
        if number
    ]


def _wide(listing: Listing) -> list[_Line]:
    heading, products = listing.heading, listing.names(Field.PRODUCT)
    return [
        (product, heading.cells[column], listing.place(heading.row, column), number)
        for column in heading.weeks
        for product, number in zip(products, listing.settings(column, UNITS), strict=True)
        if number and number.value
    ]
