"""A simulated chain with a season forecast, receipts, promotions, a markdown and shared trucks.

Its tables are lists of dicts, by column, so that they can be written to a workbook as they are.
"""

from dataclasses import dataclass, replace

import numpy as np

from slcp_xl.planning import build_season, plan_season
from tests.support import business, inputs, table

# An event's usual factor on demand, and its price as a share of the usual one.
EVENTS = {"Flyer": (2.0, 0.9), "Holiday": (1.5, None), "Markdown": (1.6, 0.65)}


@dataclass(frozen=True)
class BusinessChain:
    demand: np.ndarray  # this season's, by row and week
    products: list  # by row
    retailers: list  # by row
    history: object  # a Table of last season's products
    tables: dict  # products, retailers, receipts, events and past_events

    def without(self, *tables):
        return replace(self, tables={k: v for k, v in self.tables.items() if k not in tables})

    def in_its_first_season(self):
        """With no history, and each event's usual uplift given in its place."""
        events = [line | {"uplift": EVENTS[line["event"]][0] - 1} for line in self.tables["events"]]
        retailers = [line | {"like": None} for line in self.tables["retailers"]]
        tables = self.without("past_events").tables | {"events": events, "retailers": retailers}
        return replace(self, history=None, tables=tables)

    def inputs(self, units=None, **settings):
        units = self.demand if units is None else units
        rows = {"products": self.products, "retailers": self.retailers}
        settings = {"weeks": self.demand.shape[1], "history": self.history} | settings
        return inputs(units, business=business(**self.tables), **rows, **settings)

    def season(self, units=None, **settings):
        return build_season(self.inputs(units, **settings))

    def lived_under(self, policy, **settings):
        """The replay, in which each week's decision saw only what had been sold until then."""
        return plan_season(self.season(policy=policy, observe="sales", **settings)).replay


def business_chain(
    seed, products=8, stores=25, weeks=14, size=60, delivery_cost=40, supply=1.15, store_spread=0.8
):
    """New products in last season's stores, of which one has closed and one is new.

    `size` is a typical row's season, and `supply` what is bought, as a multiple of the forecast.
    """
    random, week = np.random.default_rng(seed), np.arange(weeks)
    store_names = [f"Store {store + 1:02}" for store in range(stores + 1)]
    store_size = np.exp(random.normal(0, store_spread, stores + 1))
    store_size[-1] = store_size[1] * np.exp(random.normal(0, 0.2))
    price = random.choice([19.0, 29.0, 45.0, 69.0], products)

    def draw(names, open_stores, holiday):
        """A season's demand, its events, and each product's ordinary size."""
        level = size * np.exp(random.normal(0, 0.8, (products, 1, 1)))
        peak = weeks * random.normal(0.4, 0.08, (products, 1, 1))
        curve = np.exp(-0.5 * ((week - peak) / (weeks / 3)) ** 2)
        rate = level * store_size[open_stores, None] * curve / curve.sum(axis=2, keepdims=True)
        ordinary = rate.sum(axis=(1, 2))
        luck = random.normal(0, 0.1, (products, 1, weeks))
        luck = luck + random.normal(0, 0.25, (products, stores, 1))
        rate = rate * np.exp(luck + random.normal(0, 0.05, rate.shape).cumsum(axis=2))

        lines = [{"week": holiday + 1, "event": "Holiday"}]
        rate[:, :, holiday] *= EVENTS["Holiday"][0] * np.exp(random.normal(0, 0.1, (products, 1)))
        for product, name in enumerate(names):
            flyers = random.choice(week[1:-3], min(2, weeks - 4), replace=False)
            dates = {"Flyer": sorted(flyers), "Markdown": week[-3:] if product % 2 else []}
            for event, event_weeks in dates.items():
                factor, share = EVENTS[event]
                factor *= np.exp(random.normal(0, 0.15))
                for when in map(int, event_weeks):
                    rate[product, :, when] *= factor * np.exp(random.normal(0, 0.15))
                    offer = round(share * float(price[product]))
                    lines.append(
                        {"week": when + 1, "event": event, "product": name, "price": offer}
                    )
        units = random.poisson(rate * random.gamma(12, 1 / 12, rate.shape)).reshape(-1, weeks)
        rows = [store_names[store] for store in open_stores] * products, np.repeat(names, stores)
        return 1.0 * units, rows[0], rows[1].tolist(), lines, ordinary

    old, new = ([f"{age} {number + 1}" for number in range(products)] for age in ("Past", "Style"))
    *past, past_events, _ = draw(old, np.arange(stores), weeks // 2 - 1)
    demand, retailers, by_row, events, ordinary = draw(new, np.arange(1, stores + 1), weeks // 2)

    forecast = np.round(ordinary * np.exp(random.normal(0, 0.3, products)), -1).clip(min=10)
    bought = np.round(1.25 * supply * forecast, -1)  # events add about a quarter
    later = np.round(bought * random.choice([0, 0.4, 0.6], products), -1)
    tables = {
        "products": [
            {
                "product": name,
                "price": float(price[product]),
                "cost": round(0.45 * float(price[product]), 2),
                "salvage": round(0.15 * float(price[product]), 2),
                "shipping_cost": 2,
                "pack": (1, 2, 4)[product % 3],
                "season_forecast": float(forecast[product]),
                "warehouse_stock": float(bought[product] - later[product]),
            }
            for product, name in enumerate(new)
        ],
        "retailers": [
            {
                "retailer": store_names[store],
                "lead_time": 2 if store % 5 == 0 else 1,
                "delivery_cost": delivery_cost * (1.5 if store % 5 == 0 else 1),
                "like": store_names[1] if store == stores else None,
            }
            for store in range(1, stores + 1)
        ],
        "receipts": [
            {"product": name, "week": weeks // 3 + product % 3, "units": float(later[product])}
            for product, name in enumerate(new)
            if later[product]
        ],
        "events": events,
        "past_events": [{**line, "price": None} for line in past_events],
    }
    return BusinessChain(demand, by_row, retailers, table("History", *past), tables)
