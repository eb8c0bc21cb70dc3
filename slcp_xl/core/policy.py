"""What a policy is shown each week, and what it answers."""

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import Protocol, Self

from numpy.typing import ArrayLike

from slcp_xl.core.arrays import Bools, Floats, Ints, Rows


class Demand(Protocol):
    """A probability distribution of demand for each row."""

    @property
    def mean(self) -> Floats: ...

    def quantile(self, probability: ArrayLike) -> Floats: ...

    def chance_above(self, stock: Floats) -> Floats: ...

    def expected_sales(self, stock: Floats) -> Floats:
        """E[min(demand, stock)]."""

    def __getitem__(self, rows: Rows) -> Self: ...


class Reason(IntEnum):
    """Why a row gets what it gets."""

    # From a policy
    ENOUGH_STOCK = 0
    FIRST_OF_SEVERAL = auto()
    ONLY_SHIPMENT = auto()
    TOP_UP = auto()
    LAST_SHIPMENT = auto()
    NOT_WORTH_SHIPPING = auto()
    WORTH_WAITING = auto()
    HELD_BACK = auto()
    SHIPS_ONCE = auto()
    # From the limits
    NO_MARGIN = auto()
    NOT_STARTED = auto()
    NOT_REVIEW_WEEK = auto()
    SHIPPING_CLOSED = auto()
    ARRIVES_TOO_LATE = auto()
    SERVICE_LEVEL = auto()
    BELOW_MINIMUM = auto()
    CAPACITY = auto()
    RATIONED = auto()
    OVERRIDE = auto()
    RECORDED = auto()
    # More exact, for one policy or for the planner's eyes
    TARGET_MET = auto()
    TRUCK_DOES_NOT_PAY = auto()
    RIDES_ALONG = auto()
    KEEPS_AHEAD = auto()
    NONE_LEFT = auto()
    PRICE_TOO_LOW = auto()


@dataclass(frozen=True)
class Week:
    """The start of week `index`, counted from 0. Its tables have a column for each past week."""

    index: int
    sales: Floats  # negative where customers returned more than they bought
    sold_out: Bools  # where demand may have been higher than `sales`
    shipped: Floats
    on_hand: Floats
    in_transit: Floats
    warehouse: Floats  # what is left, by product code

    @cached_property
    def position(self) -> Floats:
        return self.on_hand + self.in_transit


@dataclass(frozen=True)
class Proposal:
    """What a policy would ship, and the forecasts by which limits round or ration that."""

    quantity: Floats  # whole units
    reason: Ints
    cover: Demand  # from now until the next shipment after this one can arrive
    rest: Demand  # from now to the season's end
    before_arrival: Floats  # the part of `rest` expected before this shipment arrives


class Policy(Protocol):
    """Made from a Problem, then asked once for each week, in order, from week 0.

    It is asked even where records say what was shipped, so it may learn as it goes, but it must
    not assume that its proposals were followed.
    """

    def propose(self, week: Week) -> Proposal: ...
