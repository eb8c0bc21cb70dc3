"""Puts the rows of a shipped table in the order of the sales."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Ints
from slcp_xl.messages import some_of
from slcp_xl.tables.reading import Reading
from slcp_xl.tables.spelling.cells import quoted
from slcp_xl.tables.table import Table

Key = tuple[str, ...]


def aligned(reading: Reading, shipped: Table, sales: Table) -> Table:
    source = _source_rows(reading, shipped, sales)
    missing = np.flatnonzero(source < 0)
    units = shipped.units[source]
    units[missing] = np.nan
    if len(missing):
        keys = _keys(sales, by_product=True)
        listed = some_of([_shown(keys[row]) for row in missing[:5]], len(missing))
        reading.note(f"there is no row, and so no shipment, for {listed}.", warning=True)
    name, place = shipped.name, shipped.place
    return replace(
        shipped,
        retailers=sales.retailers,
        products=sales.products,
        units=units,
        place=lambda row, week: place(int(source[row]), week) if source[row] >= 0 else name,
        notes=reading.notes,
    )


def _keys(table: Table, by_product: bool) -> list[Key]:
    columns = (
        [table.retailers, table.products] if by_product and table.products else [table.retailers]
    )
    return list(zip(*columns, strict=True))


def _shown(key: Key) -> str:
    return " with ".join(map(quoted, key))


def _source_rows(reading: Reading, shipped: Table, sales: Table) -> Ints:
    """For each row of the sales, its row in `shipped`, or -1."""
    by_product = bool(shipped.products and sales.products)
    wanted, given = _keys(sales, by_product), _keys(shipped, by_product)
    row_of = {key: row for row, key in enumerate(wanted)}
    if len(row_of) < len(wanted) or (shipped.products and len(set(given)) < len(given)):
        having, lacking = (sales, shipped) if sales.products else (shipped, sales)
        raise reading.error(
            f'{having.name} has several products, so {lacking.name} needs a "Product" column too.'
        )
    targets = np.array([row_of.get(key, -1) for key in given], np.int64)
    has_figures = ~np.isnan(shipped.units).all(axis=1)
    strangers = np.flatnonzero((targets < 0) & has_figures)
    if len(strangers):
        _refuse_strangers(reading, shipped, given, strangers, wanted)
    source = np.full(len(wanted), -1)
    source[targets[targets >= 0]] = np.flatnonzero(targets >= 0)
    return source


def _refuse_strangers(
    reading: Reading, shipped: Table, given: Sequence[Key], strangers: Ints, wanted: Sequence[Key]
) -> None:
    def loosely(key: Key) -> Key:
        return tuple(name.casefold().lstrip("0") for name in key)

    alike = {loosely(key): key for key in wanted}

    def fault(row: int) -> str:
        meant = alike.get(loosely(given[row]))
        remedy = (
            f"Write it as there, {_shown(meant)}" if meant else "Correct the name, or add it there"
        )
        week = int(np.isnan(shipped.units[row]).argmin())
        return f"{shipped.place(row, week)}: {_shown(given[row])} is not in the sales. {remedy}."

    reading.complain_of(strangers, fault)
    reading.stop_if_faulty()
