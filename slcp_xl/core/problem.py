"""All that is known before the season. It holds none of the season's own sales."""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints, Rows, compact, ratio
from slcp_xl.core.costs import Costs
from slcp_xl.core.limits import Calendar, Sizes
from slcp_xl.core.regression import Regression
from slcp_xl.core.triangle import Triangle


@dataclass(frozen=True)
class History:
    """Finished seasons, as long as the one to plan.

    A name has the same code here as in the Problem; names that it lacks have codes of their own.
    """

    units: Floats
    product: Ints
    retailer: Ints
    season: Ints | None = None  # codes that tell a product's seasons apart
    lineage: Ints | None = None  # see Problem

    @property
    def run(self) -> Ints:
        """A code for each product in each season."""
        season = np.zeros_like(self.product) if self.season is None else self.season
        return np.unique(self.product * (season.max() + 1) + season, return_inverse=True)[1]

    def __getitem__(self, rows: Rows) -> "History":
        season, lineage = (None if v is None else v[rows] for v in (self.season, self.lineage))
        return History(self.units[rows], self.product[rows], self.retailer[rows], season, lineage)


@dataclass(frozen=True)
class Events(ByRow):
    """Promotions, holidays and markdowns, by row and week. They are known in advance."""

    uplift: Floats  # the expected factor on demand; 1 in an ordinary week
    doubt: Floats  # the variance of that factor's log, which a product's rows share
    price: Floats


@dataclass(frozen=True)
class Trucks(ByRow):
    """A delivery is paid for once in a week, however many rows with its `route` ride along."""

    route: Ints
    cost: Floats


@dataclass(frozen=True)
class Problem:
    """Arrays have one entry a row, where a row is one product at one retailer.

    Codes follow the sorted names, so whatever breaks a tie by code ignores the order of rows.
    """

    weeks: int
    product: Ints
    retailer: Ints
    costs: Costs
    prior: Triangle  # a row's demand from its start to the season's end
    prior_is_given: Bools  # False where a, b, c were estimated from the history
    expected: Floats  # what the 125% rule multiplies
    history: History | None
    regression: Regression
    calendar: Calendar
    sizes: Sizes
    opening_stock: Floats
    warehouse: Floats  # by product code; inf for no limit
    alpha: float = 0.15
    last_shipment_factor: float = 1.1
    cover: Floats | None = None  # the cover rule's weeks; NaN or None where it is to be tuned
    # Beliefs about demand, and the history, are for ordinary weeks: uplifts come on top.
    events: Events | None = None
    receipts: Floats | None = None  # by product code and week, in time for that week's shipments
    trucks: Trucks | None = None
    lineage: Ints | None = None  # one code for a product's editions, here and in the history
    stock_is_paid: bool = False  # whether to decide as if a limited warehouse's stock were sunk
    # Where a, b, c are our own account of a season forecast's error, the variances of logs behind
    # them, which no triangle can hold: the product's beside the store's. NaN in other rows.
    prior_variances: Floats | None = None

    @property
    def rows(self) -> int:
        return len(self.product)

    @property
    def name_order(self) -> Ints:
        """The rows by product and retailer. Work done in this order ignores the given one."""
        return np.lexsort((self.retailer, self.product))

    @property
    def whole_season_demand(self) -> Floats:
        """The prior's mean, with the weeks that a late starter misses added back."""
        return ratio(self.prior.mean, 1 - self.regression.share_by[compact(self.calendar.start)])

    @property
    def supply(self) -> Floats:
        """By product code: all that the warehouse gets for the season."""
        return self.warehouse if self.receipts is None else self.warehouse + self.receipts.sum(1)

    def only(self, rows: Ints) -> "Problem":
        """The same season for some of the rows. Codes and the warehouse stay as they are."""
        given = {name: getattr(self, name) for name in _BY_ROW}
        return replace(self, **{name: v[rows] for name, v in given.items() if v is not None})


_BY_ROW = (
    "product",
    "retailer",
    "costs",
    "prior",
    "prior_is_given",
    "prior_variances",
    "expected",
    "calendar",
    "sizes",
    "opening_stock",
    "cover",
    "events",
    "trucks",
    "lineage",
)
