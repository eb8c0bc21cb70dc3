"""Which value each setting has: a column of the sales, Retailers, Products, a flag or a label."""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core import paper
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.costs import Costs
from slcp_xl.messages import InputError, Note, some_of
from slcp_xl.planning.listing import Listing, layered
from slcp_xl.planning.names import products_of, retailers_of
from slcp_xl.settings import COSTS, SETTINGS
from slcp_xl.tables.table import Given, Inputs

# A row sells only once its store is open and its product is out, and ships until either ends.
_BOTH_HOLD: dict[str, np.ufunc] = {"start_week": np.greater, "last_ship_week": np.less}


class Values:
    def __init__(self, inputs: Inputs) -> None:
        self._sales = inputs.sales
        self.shared: dict[str, Given] = {**inputs.labels, **inputs.sales.labels, **inputs.flags}
        business = inputs.business
        self.products = Listing(business.products, products_of(inputs.sales, business))
        self.retailers = Listing(business.retailers, retailers_of(inputs.sales))
        self.columns = dict(self.products.columns)
        for columns in (self.retailers.columns, inputs.sales.columns):
            for name, column in columns.items():
                under = self.columns.get(name)
                is_stricter = _BOTH_HOLD.get(name) if columns is self.retailers.columns else None
                self.columns[name] = layered(column, under, is_stricter) if under else column

    @property
    def corrects_stockouts(self) -> bool:
        return self.choice("stockout_correction") == "yes"

    def notes(self) -> Iterator[Note]:
        yield from self.products.notes()
        yield from self.retailers.notes()
        for name, column in self.retailers.columns.items():
            other = None if name in _BOTH_HOLD else self.products.columns.get(name)
            if other and (rows := np.flatnonzero(np.abs(column.values - other.values) > 0)).size:
                text = (
                    f"{SETTINGS[name].mention} is given both for a retailer "
                    f"({column.place(int(rows[0]))}) and for a product "
                    f"({other.place(int(rows[0]))}). The retailer's wins."
                )
                yield Note(text, warning=True)

    def apart_from_products(self, name: str) -> Floats:
        """By row: what the sales or Retailers give, and else NaN."""
        values = np.full(len(self._sales.retailers), np.nan)
        for columns in (self._sales.columns, self.retailers.columns):
            if name in columns:
                values = np.where(np.isnan(values), columns[name].values, values)
        return values

    def is_set(self, name: str) -> bool:
        return name in self.shared or name in self.columns

    def number(self, name: str, otherwise: float = np.nan) -> float:
        value = self.shared[name].value if name in self.shared else SETTINGS[name].default
        return otherwise if value is None else float(value)

    def choice(self, name: str) -> str:
        """The chosen word, or "" where there is none and no default."""
        value = self.shared[name].value if name in self.shared else SETTINGS[name].default
        return str(value or "")

    def by_row(self, name: str, otherwise: float = np.nan) -> Floats:
        shared = self.number(name, otherwise)
        if name not in self.columns:
            return np.full(len(self._sales.retailers), shared)
        return np.where(self.in_column(name), self.columns[name].values, shared)

    def whole_by_row(self, name: str, otherwise: int = 0) -> Ints:
        return self.by_row(name, otherwise).astype(np.int64)

    def in_column(self, name: str) -> Bools:
        if name not in self.columns:
            return np.zeros(len(self._sales.retailers), dtype=bool)
        return ~np.isnan(self.columns[name].values)

    def place(self, name: str, row: int = 0) -> str:
        """Where a row's value was given, or else the blank cell where it should have been."""
        if name in self.columns and (self.in_column(name)[row] or name not in self.shared):
            return self.columns[name].place(row)
        return self.shared[name].place if name in self.shared else self._sales.name

    def require_order(self, lesser: str, greater: str) -> None:
        small, large = self.by_row(lesser), self.by_row(greater)
        if (wrong := np.flatnonzero(small > large)).size:
            row = int(wrong[0])
            raise InputError(
                f"{self.place(lesser, row)}: {SETTINGS[lesser].mention} is {small[row]:.15g}, "
                f"above {SETTINGS[greater].mention}, {large[row]:.15g} "
                f"({self.place(greater, row)}). It must not be higher: correct one of the two."
            )

    def by_group(self, name: str, group: Ints, otherwise: float, noun: str = "product") -> Floats:
        """A value for each product's or retailer's code. Any of its rows may give it."""
        values = np.full(int(group.max()) + 1, self.number(name, otherwise))
        for columns in (self.products.columns, self.retailers.columns, self._sales.columns):
            if name not in columns:
                continue
            given = columns[name].values
            rows = np.flatnonzero(~np.isnan(given))
            codes, first = np.unique(group[rows], return_index=True)
            values[codes] = given[rows[first]]
            if (clashes := rows[given[rows] != values[group[rows]]]).size:
                row = int(clashes[0])
                raise InputError(
                    f"{columns[name].place(row)}: {SETTINGS[name].mention} is {given[row]:.15g} "
                    f"here but {values[group[row]]:.15g} on an earlier row of the same {noun}. "
                    f"Give one figure for each {noun}."
                )
        return values

    def costs(self, notes: list[Note]) -> Costs:
        missing = [setting for setting in COSTS if not self.is_set(setting.name)]
        if len(missing) == len(COSTS):
            example = ", ".join(f"{s.label.lower()} {paper.COSTS[s.name]:g}" for s in COSTS)
            text = (
                f"NO COSTS WERE GIVEN, so this uses the paper's example: {example}. "
                "Give your own costs before you ship anything."
            )
            notes.insert(0, Note(text, warning=True))
            return Costs(*(self.by_row(s.name, paper.COSTS[s.name]) for s in COSTS))
        if missing:
            given = next(setting for setting in COSTS if setting not in missing)
            raise InputError(
                f"{self.place(given.name)}: {given.mention} is given, but not "
                f"{some_of([setting.mention for setting in missing])}. "
                "Give all four costs; 0 counts as a value."
            )
        columns = [self.by_row(setting.name) for setting in COSTS]
        for setting, column in zip(COSTS, columns, strict=True):
            if (blank := np.flatnonzero(np.isnan(column))).size:
                places = [self.columns[setting.name].place(int(row)) for row in blank[:5]]
                cells = list(dict.fromkeys(places))  # a line of Products stands for many rows
                count = blank.size if cells == places else None
                raise InputError(
                    f"{some_of(cells, count)}: {setting.mention} is blank. "
                    "Fill it in, or give one value for all the rows that have none."
                )
        self.require_order("salvage", "cost")
        return Costs(*columns)
