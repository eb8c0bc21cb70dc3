"""The history as the policies get it: demand in ordinary weeks, under this season's names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.events.lessons import Lessons, Teachers
from slcp_xl.core.events.study import study
from slcp_xl.core.problem import History
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.editions import explain_editions, lineages
from slcp_xl.planning.events import Diary, event_names
from slcp_xl.planning.listing import Listing
from slcp_xl.planning.names import (
    Codes,
    Roll,
    bare_product_names,
    product_names,
    products_of,
    retailers_of,
)
from slcp_xl.planning.oddities import on_late_stores, on_spikes, on_unlisted_events
from slcp_xl.planning.stockouts import with_lost_sales
from slcp_xl.planning.timeline import finished_seasons, redrawn
from slcp_xl.planning.values import Values
from slcp_xl.tables.table import Inputs


@dataclass(frozen=True)
class Past:
    history: History | None
    by_name: History | None  # the same, where a product has one code in all of its seasons
    lessons: Lessons
    likes: tuple[dict[int, int], dict[int, int]]  # the products' and the retailers': see _likes
    lineage: Ints  # by product code
    demand: Floats | None = None  # the table's rows with their lost sales, where there were any

    def teachers(self, product: Ints, retailer: Ints) -> Teachers:
        def taught(codes: Ints, likes: dict[int, int]) -> Ints:
            return np.array([likes.get(code, code) for code in range(codes.max() + 1)])[codes]

        return Teachers(*map(taught, (product, retailer), self.likes))


def without_past(inputs: Inputs, products: Codes, notes: list[Note]) -> Past:
    business = inputs.business
    cells = [entry.like for entry in (*business.products, *business.retailers) if entry.like]
    cells += [event.name for event in business.past_events[:1]]
    if cells and inputs.history is None:
        places = some_of([cell.place for cell in cells])
        text = f"{places}: there is no history, so Like and past events are not used."
        notes.append(Note(text, warning=True))
    lessons = Lessons.none(len(event_names(business)))
    return Past(None, None, lessons, ({}, {}), lineages(products.names))


def read_past(
    inputs: Inputs, values: Values, codes: tuple[Codes, Codes], weeks: int, notes: list[Note]
) -> Past:
    """`codes` are the products' and the retailers'."""
    table, business, (products, retailers) = inputs.history, inputs.business, codes
    assert table
    units, kept = finished_seasons(table, notes)
    history = History(
        units,
        products.of(product_names(table))[kept],
        retailers.of(table.retailers)[kept],
        Codes([]).of(table.seasons)[kept] if table.seasons else None,
    )
    bare_names = bare_product_names(table)
    bare = products.of(bare_names)[kept] if table.seasons else history.product
    marks, names = None, len(event_names(business))
    if business.past_events:
        diary = Diary(business.past_events, table, table.units.shape[1], business, "the history")
        marks = diary.marks.within(kept)
        marks = marks[marks.week < units.shape[1]]
        notes += diary.notes()
    elif business.events:
        notes += on_unlisted_events(history)
    notes += on_spikes(table, units, history.run, marks, kept)
    demand = None
    if inputs.history_shipped is not None and values.corrects_stockouts:
        uplift = np.ones(units.shape)
        if marks:
            uplift = study(replace(history, product=bare), marks, names).uplift
        history = with_lost_sales(history, inputs.history_shipped, kept, uplift, notes)
        demand = None if history.units is units else history.units
    lessons = Lessons.none(names)
    if marks:
        hindsight = study(replace(history, product=bare), marks, names)
        history, lessons = replace(history, units=hindsight.ordinary), hindsight.lessons
        notes.append(Note("Past events are taken out of the history before it is learned from."))
    if table.bare_products:  # a product that comes back has its own past, whatever the season
        own = np.where(bare < len(products.planned), bare, history.product)
        history = replace(history, product=own)
    history = replace(history, units=redrawn(history.units, weeks, notes))

    like_product = _likes(
        values.products, products_of(table, business), bare_names, products, notes
    )
    like_retailer = _likes(values.retailers, retailers_of(table), table.retailers, retailers, notes)
    notes += _explain_stores(history, like_retailer, retailers)
    if like_product:
        rows, bare, is_copy = _borrowed(bare, like_product, len(products.planned))
        history = replace(history[rows], product=np.where(is_copy, bare, history.product[rows]))
    if like_retailer:
        rows, retailer, _ = _borrowed(history.retailer, like_retailer, len(retailers.planned))
        history, bare = replace(history[rows], retailer=retailer), bare[rows]
    from_start = retailers.of(inputs.sales.retailers)[values.whole_by_row("start_week") == 1]
    notes += on_late_stores(history, from_start, retailers.names)
    lineage = lineages(products.names, apart=like_product)
    notes += explain_editions(products, lineage, bare)
    history, likes = replace(history, lineage=lineage[bare]), (like_product, like_retailer)
    return Past(history, replace(history, product=bare), lessons, likes, lineage, demand)


def _likes(
    listing: Listing, past: Roll, spelt: Sequence[str], codes: Codes, notes: list[Note]
) -> dict[int, int]:
    """The code whose history each planned code takes. `spelt` has the past rows' own names."""
    likes = {code: entry.like for code, entry in listing.entries.items() if entry.like}
    if not likes:
        return {}
    code_of = np.zeros(len(past.names), dtype=np.int64)
    code_of[past.codes] = codes.of(spelt)
    pairs = [f"{listing.roll.names[new]} that of {like.text}" for new, like in likes.items()]
    notes.append(Note(f"Like gives a {past.noun} the history of another: {some_of(pairs)}."))
    return {new: int(code_of[past.require(like)]) for new, like in likes.items()}


def _borrowed(codes: Ints, likes: dict[int, int], planned: int) -> tuple[Ints, Ints, Bools]:
    """Each lender's rows are copied under the borrower's code, in place of any that it had.

    Returns the rows, their new codes, and which of them are copies.
    """
    order = codes.argsort(kind="stable")
    spans = np.searchsorted(codes[order], np.add.outer(list(likes.values()), [0, 1]))
    counts = spans[:, 1] - spans[:, 0]
    borrowers = np.repeat(list(likes), counts)
    # A lender that is not planned itself would otherwise count twice.
    retired = [lender for lender in likes.values() if lender >= planned]
    own = np.flatnonzero(~np.isin(codes, np.append(borrowers, retired)))
    rows = np.concatenate([own, *(order[begin:end] for begin, end in spans)])
    return rows, np.append(codes[own], borrowers), np.arange(len(rows)) >= len(own)


def _explain_stores(history: History, likes: dict[int, int], retailers: Codes) -> Iterator[Note]:
    """Only where the history is of this chain, and not of other stores altogether."""
    planned, past = np.arange(len(retailers.planned)), np.unique(history.retailer)
    if not np.isin(planned, past).any():
        return
    names = retailers.names

    def listed(codes: Ints) -> str:
        shown = some_of([names[code] for code in codes[:5]], codes.size)
        return f"{counted(codes.size, 'retailer')} ({shown})"

    if (new := np.setdiff1d(planned, np.append(past, list(likes)))).size:
        yield Note(
            f"The history lacks {listed(new)}, taken as new and of average size. Under Like in "
            "the Retailers table, you can name a similar one."
        )
    if (closed := np.setdiff1d(past, np.append(planned, list(likes.values())))).size:
        yield Note(f"The sales lack {listed(closed)} of the history, taken as closed.")
