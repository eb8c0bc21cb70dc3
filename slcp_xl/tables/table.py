"""What the reader hands on: checked values that still know which cell they came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from slcp_xl.core.arrays import Floats
from slcp_xl.messages import Note
from slcp_xl.settings import Value
from slcp_xl.tables.business import Business
from slcp_xl.tables.dates.calendar import Calendar
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.options import NO_OPTIONS, ReadOptions


@dataclass(frozen=True)
class Given:
    """One value of a setting, and its place: a cell's address, a flag or an argument's name."""

    value: Value
    place: str


@dataclass(frozen=True)
class SettingColumn:
    """A setting's value for each row of a table, NaN where blank, and each row's cell."""

    values: Floats
    place: Callable[[int], str]


@dataclass(frozen=True)
class Table:
    """Units by row and week. Column 0 is the season's first week, and NaN is a blank."""

    name: str
    retailers: Sequence[str]
    products: Sequence[str] | None
    units: Floats
    week_labels: Sequence[str]
    place: Callable[[int, int], str]  # the cell of units[row, week]
    labels: Mapping[str, Given] = field(default_factory=dict)
    columns: Mapping[str, SettingColumn] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    calendar: Calendar | None = None  # None where the table has no weeks
    seasons: Sequence[str] | None = None  # of each row, in a history of several
    # Where each of those lay in the year; None where its products each have their own start.
    season_calendars: Mapping[str, Calendar | None] = field(default_factory=dict)
    account: str = ""  # which column was taken for what, and what was left out
    is_plain: bool = True  # whether each figure is one cell, read with no choice, so can be edited
    # The planner's own columns, such as Region, by heading: a cell for each row, None if blank.
    own_columns: Mapping[str, Sequence[Cell]] = field(default_factory=dict)

    @cached_property
    def bare_products(self) -> Sequence[str] | None:
        """As they were typed. In a history of several seasons, `products` also name the season."""
        if not (self.products and self.seasons):
            return self.products
        pairs = zip(self.products, self.seasons, strict=True)
        names = [name.removesuffix(f" ({season})") * (name != season) for name, season in pairs]
        return names if any(names) else None


@dataclass(frozen=True)
class Inputs:
    """All that a planner gave us.

    `shipped` has the rows of `sales`, in their order, and starts in the same week; it may have
    fewer weeks or more. `labels` come from a settings sheet or range.

    `history_shipped` has the rows and weeks of `history`; a row whose shipments are unknown is
    NaN. Its columns are lead_time, opening_stock, start_week and on_hand, NaN where not set.
    """

    sales: Table
    history: Table | None = None
    shipped: Table | None = None
    labels: Mapping[str, Given] = field(default_factory=dict)
    flags: Mapping[str, Given] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    history_shipped: Table | None = None
    options: ReadOptions = NO_OPTIONS  # the flags and the workbook's own choices together
    source: Path | None = None  # the file of the sales
    unread_sheets: Sequence[str] = ()  # the planner's own in that workbook, hidden ones too
    business: Business = field(default_factory=Business)
    list_sources: Mapping[str, str] = field(default_factory=dict)  # each list's sheet or file
