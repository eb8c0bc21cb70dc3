"""The words, in English and Spanish, that name a column, a setting or a total."""

import re
from enum import Enum
from functools import lru_cache

from slcp_xl.settings import FORMAT, SETTINGS, Setting
from slcp_xl.tables.spelling.cells import key_of


def phrases(listed: str) -> frozenset[str]:
    return frozenset(key_of(phrase) for phrase in listed.split(","))


class Part(Enum):
    """What a column can be."""

    RETAILER = "retailer"
    PRODUCT = "product"
    SEASON = "season"
    YEAR = "year"
    WEEK = "week"
    DATE = "date"
    UNITS = "units"
    SHIPPED = "shipped"


# The sure words of each part, and then those that count only where there is no sure one.
_HEADINGS = {
    Part.RETAILER: (
        "retailer, store, shop, outlet, branch, bookstore, bookshop, tienda, detallista, "
        "minorista, sucursal, librería, punto de venta, point of sale, establecimiento",
        "customer, client, account, location, site, dealer, door, ship to, cliente, local, "
        "almacén, comercio",
        "row labels, etiquetas de fila, rótulos de fila",
    ),
    Part.PRODUCT: (
        "product, sku, isbn, isbn13, isbn 13, ean, ean13, upc, gtin, item, article, producto, "
        "artículo",
        "title, book, style, material, título, libro, referencia",
    ),
    Part.SEASON: ("season, campaign, temporada, campaña",),
    Part.YEAR: ("year, iso year, fiscal year, calendar year, año, anio, ejercicio",),
    Part.WEEK: (
        "week, wk, iso week, year week, yearweek, calendar week, fiscal week, season week, "
        "week of year, sales week, weeknum, week ending, week end, week start, week starting, "
        "week beginning, week commencing, week of, semana, sem, semana iso",
        "period, periodo",
    ),
    Part.DATE: (
        "date, sale date, sales date, ship date, shipping date, shipment date, invoice date, "
        "transaction date, order date, datetime, timestamp, fecha, fecha de venta, fecha venta, "
        "fecha de envío",
        "day, día",
    ),
    Part.UNITS: (
        "units, quantity, qty, units sold, sold, qty sold, quantity sold, sold units, sold qty, "
        "unit sales, sales units, sales qty, sales quantity, net units, copies, pieces, pcs, "
        "unidades, uds, cantidad, unidades vendidas, cantidad vendida, vendido, ejemplares",
        "sales, demand, weekly sales, volume, ventas, venta, demanda",
    ),
    Part.SHIPPED: (
        "shipped, units shipped, shipped units, qty shipped, shipped qty, quantity shipped, sent, "
        "shipment, enviado, envío, unidades enviadas, cantidad enviada, despachado",
    ),
}
_PARTS = {
    phrase: (part, rank)
    for part, ranks in _HEADINGS.items()
    for rank, listed in enumerate(ranks)
    for phrase in phrases(listed)
}
_QUALIFIERS = phrases("id, code, name, no, nr, nro, n, num, number, código, cod, nombre, número")
_LINKS = phrases("of, de, del, la")

_ALL_SETTINGS = (*SETTINGS.values(), FORMAT)
_SETTING_NAMES = {
    key_of(name): setting
    for setting in _ALL_SETTINGS
    for name in (setting.symbol, setting.name, setting.label, *setting.aliases)
    if name
}
# What may follow a setting's name without changing its meaning. "days" and "cases" would.
_HARMLESS = phrases(
    "per, in, each, unit, units, week, weeks, value, por, en, unidad, unidades, uds, semana, "
    "semanas, usd, eur, gbp, cop, mxn, clp, ars, pen, cad, aud, chf, us, dollars, euros, pesos"
)

_TOTAL = "(?:total|totals|totales)"
_OF_WHAT = (
    "(?:general|result|resultado|overall|all|units|sales|sold|shipped|season|stores|shops|"
    "retailers|products|weeks|week|weekly|company|unidades|ventas|temporada|tiendas|detallistas|"
    "productos|semana|semanal|semanas|de|las|los|of|for|per|by|por)"
)
_SURE_TOTAL = re.compile(
    rf"(?:(?:grand|gran|suma|sum|{_OF_WHAT}) )?{_TOTAL}(?: {_OF_WHAT})*|sum|suma|overall result"
    rf"|(?:.* )?sub ?{_TOTAL}(?: .*)?|all (?:stores|shops|retailers)|todas las tiendas"
)
_MAYBE_TOTAL = re.compile(rf"(?:grand )?{_TOTAL} (.+)|(.+) {_TOTAL}")
_STATISTICS = phrases("average, avg, mean, median, std dev, standard deviation, promedio")
_FORECASTS = phrases("forecast, plan, budget, estimate, target, previsión, pronóstico, presupuesto")
# Every name of a total or a statistic holds one of these.
SUMMARY_STEMS = ("total", "sum", "all ", "todas", "av", "mean", "medi", "dev")


@lru_cache(maxsize=4096)
def part_named(heading: str) -> tuple[Part, int] | None:
    """The part and its rank, 0 being the surest. 'Store no.' and 'Código de tienda' are stores."""
    for text in (heading, re.split(r"[/\\(]", heading)[0]):
        key = key_of(text)
        core = " ".join(word for word in key.split() if word not in _QUALIFIERS | _LINKS)
        for phrase in (key, core):
            if found := _PARTS.get(phrase) or (len(phrase) > 4 and _PARTS.get(phrase.rstrip("s"))):
                return found
    return None


@lru_cache(maxsize=4096)
def setting_named(text: str) -> Setting | None:
    """By any of its names, also with its symbol or unit: 'Price (p)', 'Lead time, weeks'."""
    words = key_of(text).split()
    for length in range(min(len(words), 6), 0, -1):
        if setting := _SETTING_NAMES.get(" ".join(words[:length])):
            own = key_of(f"{setting.symbol} {setting.label} {setting.unit}").split()
            if all(word in _HARMLESS or word in own for word in words[length:]):
                return setting
    return None


def setting_like(text: str) -> Setting | None:
    """The setting that `text` may be meant for, though it is none of its names."""
    import difflib  # few tables need it

    key = key_of(text)
    names = [name for name in _SETTING_NAMES if len(name) > 2]
    close = difflib.get_close_matches(key, names, n=1, cutoff=0.75)
    within = sorted((name for name in names if f" {name} " in f" {key} "), key=len, reverse=True)
    return _SETTING_NAMES[(close + within)[0]] if close or within else None


def is_total(text: str) -> bool:
    return bool(_SURE_TOTAL.fullmatch(key_of(text)))


def is_statistic(text: str) -> bool:
    return key_of(text) in _STATISTICS


def is_forecast(text: str) -> bool:
    return key_of(text) in _FORECASTS


def totalled_in(text: str) -> str | None:
    """'north' for 'North Total'. Also 'sports' for 'Total Sports', which may be a retailer."""
    match = _MAYBE_TOTAL.fullmatch(key_of(text))
    return (match[1] or match[2]) if match else None
