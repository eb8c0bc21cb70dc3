"""An uplift as people type it: 50%, +50%, 0.5, x1.5; or 50 under "Uplift %"."""

import math
import re

from slcp_xl.tables.business import Number
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.lists.heading import is_drawn_by_us
from slcp_xl.tables.lists.kinds import Field
from slcp_xl.tables.lists.listing import Listing
from slcp_xl.tables.spelling.cells import error_in, quoted, text_of
from slcp_xl.tables.spelling.numbers import DASHES, both_ways

MOST = 1000  # times the demand
_TIMES = re.compile(r"[x×] ?(.+)|(.+?) ?[x×]", re.IGNORECASE)
_IN_PERCENT = re.compile("%|percent|pct|porcent", re.IGNORECASE)
_SURELY_PERCENT = 5  # a whole number from here up is hardly meant as a share


def read_uplifts(listing: Listing) -> list[Number | None]:
    """A spreadsheet holds 150% as 1.5, so a bare number is a share unless it cannot well be."""
    if (column := listing.columns.get(Field.UPLIFT)) is None:
        return [None] * len(listing.rows)
    mark, is_ours = listing.mark, is_drawn_by_us(listing.reading.grid, listing.kind)
    bare = [abs(n) for cell in set(listing.cells(column)) if (n := _number(cell, mark))]
    has_sign = _IN_PERCENT.search(listing.heading.text(column))
    is_in_percent = bool(has_sign and bare and min(bare) >= 1 and max(bare) >= _SURELY_PERCENT)
    doubtful: list[Cell] = []

    def parse(cell: Cell) -> float | None:
        text = text_of(cell)
        if error := error_in(cell):
            raise ValueError(error.removesuffix("."))
        if text in DASHES:
            return None
        if times := _TIMES.fullmatch(text):
            return _checked(cell, (_number(times[1] or times[2], mark) or math.nan) - 1)
        number = _number(text.removesuffix("%") if text.endswith("%") else cell, mark)
        if number is None or text.endswith("%") or is_in_percent:
            return _checked(cell, math.nan if number is None else number / 100)
        if number >= 1 and not (is_ours and not isinstance(cell, str)):  # ours shows percentages
            if number >= 2 * _SURELY_PERCENT and number % 1 == 0:
                raise ValueError(
                    f"an uplift of {quoted(cell)} could be {number:g}% or {number:.0%}. Type it as "
                    f"{number:g}%, or as x{number + 1:g} for that many times the demand"
                )
            doubtful.append(cell)
        return _checked(cell, number)

    uplifts = listing.numbers(column, parse)
    if doubtful and (share := _number(doubtful[0], mark)):
        listing.reading.note(
            f"an uplift of {share:g} is read as {share:.0%}, which is {share + 1:g} times the "
            f"demand. For {share:g} times the demand, type x{share:g}.",
            warning=True,
        )
    return uplifts


def _number(cell: Cell, mark: str | None) -> float | None:
    """No uplift needs a thousands separator, so "0.125" and "1,250" have decimals."""
    numbers = [number for number in both_ways(cell) if math.isfinite(number)]
    if len(numbers) == 2 and mark:
        return numbers[mark == ","]
    return min(numbers, key=abs, default=None)


def _checked(cell: Cell, uplift: float) -> float:
    if math.isnan(uplift):
        raise ValueError(
            f"{quoted(cell)} is not an uplift. Type 50% for 1.5 times the demand, or clear the "
            "cell to have it learned"
        )
    if not -1 < uplift < MOST:
        raise ValueError(
            f"an uplift must be above -100% and below {MOST:,.0%}, not {uplift:,.0%}. Type -20% "
            "for a fifth less demand, or -99% for a week in which a store is shut"
        )
    return uplift
