"""A simulated chain in mid-season: 8 products in 20 stores, with every table in use.

Demand is Poisson around a store's size, a product's appeal and one curve. Shipments so far follow
a plain rule, so the sample does not change when a policy does.
"""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Floats
from slcp_xl.tables import inputs_from_grids
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.lists.kinds import EVENTS, PAST_EVENTS, PRODUCTS, RECEIPTS, RETAILERS, Kind
from slcp_xl.tables.table import Inputs

REMARK = "SIMULATED: this chain, its products and all its figures are invented."
WEEKS, OBSERVED = 14, 7

Rows = list[list[Cell]]


@dataclass(frozen=True)
class _Product:
    name: str
    forecast: int
    like: str
    price: float
    cost: float
    salvage: float
    pack: int
    stock: int
    appeal: float  # true demand as a share of the forecast, which no plan is told


@dataclass(frozen=True)
class _Store:
    name: str
    size: float
    delivery_cost: float = 45
    lead_time: int = 1
    start_week: int = 1
    like: str | None = None


_PRODUCTS = (
    _Product("Wool socks", 12000, "Hiking socks", 12, 4, 1.5, 12, 9000, 1.0),
    _Product("Beanie", 6000, "Bobble hat", 19, 7, 2, 12, 7800, 1.45),
    _Product("Fleece", 4200, "Zip fleece", 49, 21, 9, 6, 3300, 0.95),
    _Product("Gloves", 3600, "Mittens", 24, 9, 3, 6, 4500, 1.1),
    _Product("Scarf", 3000, "Bobble hat", 29, 11, 4, 6, 3300, 0.55),
    _Product("Parka", 1500, "Rain jacket", 159, 72, 35, 2, 1300, 1.05),
    _Product("Snow boots", 900, "Walking boots", 119, 56, 28, 2, 1060, 0.9),
    _Product("Down vest", 500, "Rain jacket", 89, 40, 18, 2, 620, 1.0),
)
_STORES = (
    *(_Store("Flagship", 6.0, 60), _Store("Central Station", 3.5), _Store("Harbour Mall", 3.0)),
    *(_Store("Airport", 2.2, 70), _Store("Old Town", 2.0), _Store("University", 1.6)),
    *(_Store("North Park", 1.4), _Store("Westgate", 1.3), _Store("Market Square", 1.2)),
    *(_Store("Lakeside", 1.0), _Store("Eastfield", 0.9), _Store("Hillcrest", 0.8)),
    *(_Store("Mill Lane", 0.7), _Store("Southbank", 0.6), _Store("Greenway", 0.5)),
    *(_Store("Castle Street", 0.45), _Store("Ferry Road", 0.35)),
    *(_Store("High Pass", 0.5, 120, 2), _Store("Island", 0.25, 150, 2)),
    _Store("Riverside", 1.1, start_week=5, like="Lakeside"),
)
_LAST_YEAR = {
    **{"Hiking socks": 11000, "Bobble hat": 5200, "Zip fleece": 4400, "Mittens": 3100},
    **{"Rain jacket": 1400, "Walking boots": 1000},
}
_RECEIPTS = (
    ("Wool socks", 6, 2400),
    ("Fleece", 8, 1500),
    ("Parka", 9, 700),
    ("Wool socks", 10, 2400),
)
# An event, its first and last week, its product, its true uplift, and its price.
_Event = tuple[str, int, int, str | None, float, float | None]
_EVENTS: tuple[_Event, ...] = (
    ("Catalogue", 4, 4, "Fleece", 0.5, None),
    ("Catalogue", 4, 4, "Parka", 0.5, None),
    ("Black Friday", 9, 9, None, 0.9, None),
    ("Markdown", 13, 14, "Scarf", 0.6, 17),
    ("Markdown", 13, 14, "Parka", 0.6, 109),
)
_PAST_EVENTS: tuple[_Event, ...] = (
    ("Catalogue", 3, 3, "Zip fleece", 0.5, None),
    ("Catalogue", 5, 5, "Walking boots", 0.5, None),
    ("Black Friday", 10, 10, None, 0.9, None),
)
_CURVE = np.array([3, 4, 5, 6, 7, 8, 8.5, 9, 9, 9, 9.5, 9, 6, 4])
_WEEKS_OF_COVER = 2


def chain_inputs() -> Inputs:
    sales, shipped, history = _simulated()
    header: list[Cell] = ["Retailer", "Product", *range(1, WEEKS + 1)]
    products: Rows = [
        [p.name, p.forecast, p.like, p.price, p.cost, p.salvage, p.pack, p.stock] for p in _PRODUCTS
    ]
    stores: Rows = [[s.name, s.like, s.delivery_cost, s.lead_time, s.start_week] for s in _STORES]
    of_events = "Event,Week,Last week,Product,Uplift,Price"
    lists: dict[Kind, tuple[str, Rows]] = {
        PRODUCTS: ("Product,Season forecast,Like,p,v,s,Case pack,Warehouse stock", products),
        RETAILERS: ("Retailer,Like,Delivery cost,Lead time,Start week", stores),
        RECEIPTS: ("Product,Week,Units", [[*receipt] for receipt in _RECEIPTS]),
        EVENTS: (of_events, _as_known(_EVENTS)),
        PAST_EVENTS: (of_events, _as_known(_PAST_EVENTS)),
    }
    return inputs_from_grids(
        Grid("Sales", [header, *(row[: 2 + OBSERVED] for row in sales)]),
        Grid("Sales history", [header, *history]),
        Grid("Shipped", [header, *shipped]),
        Grid(
            "Settings", [["Policy", "adaptive"], ["Shipping cost", 2], ["Stock is paid for", "yes"]]
        ),
        lists={
            kind: Grid(kind.sheet, [headings.split(","), *rows])
            for kind, (headings, rows) in lists.items()
        },
    )


def next_export() -> Rows:
    """The coming week's sales. Nothing that is shipped now arrives in time to change them."""
    lines: Rows = [[*row[:2], OBSERVED + 1, row[-1]] for row in _simulated()[0]]
    return [["Store", "Product", "Week", "Units"], *lines]


def _as_known(events: tuple[_Event, ...]) -> Rows:
    """Only a markdown's uplift is given. The others are left to be learned."""
    return [
        [name, first, last, product, uplift if price else None, price]
        for name, first, last, product, uplift, price in events
    ]


def _shares(product: str, events: tuple[_Event, ...]) -> Floats:
    """Of a season of ordinary weeks."""
    weekly = _CURVE / _CURVE.sum()
    for _, first, last, named, uplift, _ in events:
        weekly[first - 1 : last] *= 1 + uplift * (named in (None, product))
    return np.asarray(weekly)


def _simulated() -> tuple[Rows, Rows, Rows]:
    """Sales through the coming week, shipments before it, and last year's sales."""
    random = np.random.RandomState(14)  # its stream is the same in every numpy
    total = sum(store.size for store in _STORES)

    def demand(mean: Floats) -> list[int]:
        taste, weather = random.gamma(25, 1 / 25), random.gamma(30, 1 / 30, WEEKS)
        return [int(units) for units in random.poisson(mean * taste * weather)]

    history: Rows = [
        [store.name, name, *demand(units * store.size / total * _shares(name, _PAST_EVENTS))]
        for store in _STORES
        if not store.like
        for name, units in _LAST_YEAR.items()
    ]
    sales: Rows = []
    shipped: Rows = []
    for store in _STORES:
        for product in _PRODUCTS:
            part = product.forecast * store.size / total
            wanted = demand(part * product.appeal * _shares(product.name, _EVENTS))
            sold, sent = _lived(store, product.pack, part * _shares(product.name, ()), wanted)
            sales.append([store.name, product.name, *sold])
            shipped.append([store.name, product.name, *sent])
    return sales, shipped, history


def _lived(
    store: _Store, pack: int, planned: Floats, demand: list[int]
) -> tuple[list[int | None], list[int]]:
    """Each week it is topped up to some ordinary weeks of its plan, scaled by its sales so far."""
    start, lead = store.start_week - 1, store.lead_time
    sold: list[int | None] = []
    sent, arriving, shelf, total = [0] * OBSERVED, [0] * WEEKS, 0, 0
    for week in range(OBSERVED + 1):
        if start - lead <= week < OBSERVED:
            pace = (total + 10) / (planned[start:week].sum() + 10)
            wanted = pace * planned[max(week, start) : week + lead + _WEEKS_OF_COVER + 1].sum()
            sent[week] = pack * max(round((wanted - shelf - sum(arriving[week:])) / pack), 0)
            arriving[week + lead * (week > 0)] += sent[week]
        shelf += arriving[week]
        units = min(demand[week], shelf) * (week >= start)
        shelf, total = shelf - units, total + units
        sold.append(units if week >= start else None)
    return sold, sent
