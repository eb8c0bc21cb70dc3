"""Every setting, declared once. Flags, labels, checks, template rows and docs follow from here."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from slcp_xl.core.policies import POLICY_NAMES

FORMAT_VERSION = 2
LISTS_VERSION = 2  # before it, a sheet called Products or Events was the planner's own
MAX_WEEKS = 260
LARGEST_NUMBER = 1e12
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

Value = float | str


class Kind(Enum):
    MONEY = auto()
    NUMBER = auto()
    WHOLE = auto()
    SHARE = auto()  # 0.95 or 95%
    CHOICE = auto()
    TEXT = auto()


class Scope(Enum):
    SEASON = auto()  # one value for the whole table: a flag or a label
    PRODUCT = auto()  # may also be a column, with one value for each product
    ROW = auto()  # may also be a column, with a value for each row
    COLUMN = auto()  # makes sense row by row only: no flag and no label


@dataclass(frozen=True)
class Setting:
    """`name`, `label`, `symbol` and each of `aliases` all name the setting in a table."""

    name: str
    label: str
    unit: str
    help: str
    kind: Kind = Kind.WHOLE
    scope: Scope = Scope.ROW
    symbol: str = ""
    aliases: tuple[str, ...] = ()
    default: Value | None = None
    minimum: float = 0
    maximum: float = LARGEST_NUMBER
    choices: tuple[str, ...] = ()

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def mention(self) -> str:
        """How a message names the setting, so that it can be found in a workbook or a shell."""
        return f'"{self.label}"' + ("" if self.scope is Scope.COLUMN else f" ({self.flag})")

    @property
    def full_help(self) -> str:
        return self.help if self.default is None else f"{self.help} Blank: {self.default}."

    @property
    def rule(self) -> str:
        """What a valid value is, to follow 'must be'."""
        if self.kind is Kind.CHOICE:
            return "one of " + ", ".join(self.choices)
        noun = "a whole number" if self.kind is Kind.WHOLE else "a number"
        if self.maximum < LARGEST_NUMBER:
            return f"{noun} from {self.minimum:g} to {self.maximum:g}"
        return noun if self.minimum < 0 else f"{noun}, {self.minimum:g} or more"

    def check(self, value: Value) -> Value:
        """The value as the engine takes it. Raises ValueError with the cause; add the place."""
        if self.kind is Kind.TEXT:
            return str(value)
        if self.kind is Kind.CHOICE:
            choice = str(value).strip().lower()
            if choice in self.choices:
                return choice
        elif (
            not isinstance(value, str | bool)
            and math.isfinite(value)
            and self.minimum <= value <= self.maximum
            and (self.kind is not Kind.WHOLE or value == int(value))
        ):
            return float(value)
        shown = f"{value:.15g}" if isinstance(value, float) else repr(value)
        rule = self.rule
        if not isinstance(value, str) and self.maximum == LARGEST_NUMBER < abs(value):
            rule = f"at most {self.maximum:,.0f}" if value > 0 else f"at least {self.minimum:,.0f}"
        raise ValueError(f"{self.mention} must be {rule}, not {shown}")


# fmt: off
COSTS = (
    Setting("price", "Price", "money a unit", "What the final customer pays.",
            Kind.MONEY, symbol="p", aliases=("selling price", "sale price", "unit price", "precio",
                                             "precio de venta", "pvp")),
    Setting("cost", "Unit cost", "money a unit", "What a unit costs to make and put on the shelf.",
            Kind.MONEY, symbol="v", aliases=("variable cost", "costo", "coste", "costo unitario",
                                             "coste unitario")),
    Setting("salvage", "Salvage value", "money a unit",
            "What an unsold unit is worth after the season; negative if disposal costs money.",
            Kind.MONEY, symbol="s", minimum=-LARGEST_NUMBER,
            aliases=("salvamento", "valor de salvamento", "valor residual", "valor de rescate")),
    Setting("shipping_cost", "Shipping cost", "money a shipment",
            "The fixed cost of one shipment to one retailer, whatever its size.",
            Kind.MONEY, symbol="A0", aliases=("fixed shipping cost", "fixed cost", "costo de envío",
                                              "coste de envío", "costo de despacho")),
)
DELIVERY = Setting("delivery_cost", "Delivery cost", "money a delivery",
                   "Paid once for each retailer and week with any shipment, however many products "
                   "ride along. It is on top of the shipping cost.",
                   Kind.MONEY, aliases=("truck cost", "costo de entrega", "coste de entrega"),
                   default=0)
DEMAND = (
    Setting("low", "Lowest demand", "units a retailer", "The least that the season could sell.",
            Kind.NUMBER, symbol="a",
            aliases=("low demand", "minimum demand", "pessimistic", "demanda mínima", "pesimista")),
    Setting("likely", "Likely demand", "units a retailer", "What the season most likely sells.",
            Kind.NUMBER, symbol="b",
            aliases=("most likely", "most likely demand", "demanda probable", "más probable")),
    Setting("high", "Highest demand", "units a retailer", "The most that the season could sell.",
            Kind.NUMBER, symbol="c",
            aliases=("high demand", "maximum demand", "optimistic", "demanda máxima", "optimista")),
    Setting("expected", "Expected demand", "units a retailer",
            "The season demand that the 125% rule multiplies. Blank: the mean of the three above.",
            Kind.NUMBER, aliases=("demanda esperada",)),
)
SEASON = (
    Setting("policy", "Policy", "", "How shipments are decided.", Kind.CHOICE, Scope.SEASON,
            aliases=("política",), default="heuristic", choices=POLICY_NAMES),
    Setting("weeks", "Season length", "weeks", "Blank: as many weeks as the sales table has.",
            scope=Scope.SEASON, aliases=("season weeks", "semanas"), minimum=1, maximum=MAX_WEEKS),
    Setting("through_week", "Sales through week", "week number",
            "The last week with sales; 0 before the season. Blank: the last week filled in.",
            scope=Scope.SEASON, aliases=("hasta la semana",), maximum=MAX_WEEKS),
)
LIMITS = (
    Setting("lead_time", "Lead time", "weeks",
            "From warehouse to shelf. The first shipment is in place when the season opens.",
            symbol="L", aliases=("plazo de entrega", "tiempo de entrega"), default=0,
            maximum=MAX_WEEKS),
    Setting("review_interval", "Review interval", "weeks", "Weeks between chances to ship.",
            symbol="R", aliases=("review period", "intervalo de revisión"), default=1, minimum=1,
            maximum=MAX_WEEKS),
    Setting("pack", "Case pack", "units a case", "Shipments are whole cases.",
            aliases=("pack size", "case size", "units per case", "unidades por caja"), default=1,
            minimum=1),
    Setting("moq", "Minimum shipment", "units", "The least that one shipment may hold.",
            aliases=("minimum order", "minimum order quantity", "pedido mínimo", "envío mínimo"),
            default=0),
    Setting("capacity", "Retailer capacity", "units",
            "The most that a retailer may have on hand and in transit. Blank: no limit.",
            aliases=("shelf capacity", "capacidad")),
    Setting("last_ship_week", "Last shipping week", "week number",
            "Nothing leaves the warehouse after this week. Blank: the season's last.",
            aliases=("última semana de envío",), minimum=1, maximum=MAX_WEEKS),
    Setting("service_level", "Minimum service level", "share",
            "The least chance of not running out before the next delivery, such as 0.95.",
            Kind.SHARE, aliases=("nivel de servicio",), maximum=0.9999),
    Setting("warehouse_stock", "Warehouse stock", "units a product",
            "What there is before any shipment; Receipts come on top. "
            "Blank: no limit, or 0 for a product with receipts.",
            scope=Scope.PRODUCT, aliases=("stock en bodega", "stock en almacén")),
    Setting("stock_is_paid", "Stock is paid for", "",
            "yes: what stays in a limited warehouse is salvaged too, so adaptive ships whatever "
            "adds profit, even in a markdown below cost. Blank: no; it ships for the least cost.",
            Kind.CHOICE, Scope.SEASON, choices=("yes", "no")),
    Setting("start_week", "Start week", "week number", "The week in which a retailer first sells.",
            aliases=("semana de inicio",), default=1, minimum=1, maximum=MAX_WEEKS),
    Setting("opening_stock", "Opening stock", "units",
            "What a retailer holds before any shipment.", Kind.NUMBER,
            aliases=("initial stock", "stock inicial", "inventario inicial"), default=0),
)
THIS_WEEK = (
    Setting("on_hand", "On hand", "units",
            "Stock counted at the end of the last week with sales. It wins over computed stock.",
            Kind.NUMBER, Scope.COLUMN,
            aliases=("counted on hand", "stock on hand", "counted stock", "existencias")),
    Setting("override", "Override", "units", "Ship exactly this in the coming week.",
            scope=Scope.COLUMN, aliases=("ship override", "envío manual")),
)
METHOD = (
    Setting("alpha", "Single-shipment margin", "share",
            "Ship once where the first of several shipments comes within this share of Q*.",
            Kind.SHARE, Scope.SEASON, symbol="α", default=0.15, maximum=100),  # noqa: RUF001
    Setting("last_shipment_factor", "Last-shipment factor", "ratio",
            "Ship for the rest of the season where that is less than this many economic lots.",
            Kind.NUMBER, Scope.SEASON, default=1.1, minimum=0.01, maximum=100),
    Setting("cover", "Weeks of cover", "weeks",
            "How many weeks of sales the policy cover keeps at a retailer. "
            "Blank: tuned by replaying the history.",
            Kind.NUMBER, aliases=("semanas de cobertura",), minimum=0.01, maximum=MAX_WEEKS),
    Setting("observe", "Policies observe", "",
            "In a replay: the table's full figure, or only what the stock could have sold. "
            "Blank: demand, unless real stock is recorded.",
            Kind.CHOICE, Scope.SEASON, choices=("demand", "sales")),
    Setting("stockout_correction", "Correct for stock-outs", "",
            "Raise the forecast for weeks that are known to have sold out.",
            Kind.CHOICE, Scope.SEASON, default="yes", choices=("yes", "no")),
)


def _reading(name: str, label: str, help: str, *choices: str) -> Setting:
    kind = Kind.CHOICE if choices else Kind.TEXT
    return Setting(name, label, "", help, kind, Scope.SEASON, choices=choices)


# Answers to the reader's questions. They shape the tables, not the plan, so are in no group.
READING = (
    _reading("sheet", "Sales sheet", "The sheet that holds the sales."),
    _reading("history_sheet", "History sheet", "The sheet that holds past seasons."),
    _reading("shipped_sheet", "Shipped sheet", "The sheet that holds what was shipped."),
    _reading("retailer_column", "Retailer column", "The heading of the retailers."),
    _reading("product_column", "Product column", "The heading of the products."),
    _reading("season_column", "Season column", "In a history, the heading of the seasons."),
    _reading("week_column", "Week column", "In a list of lines, the heading of the weeks or days."),
    _reading("units_column", "Units column", "The heading of the units."),
    _reading("returns_column", "Returns column", "The heading of units to take off the sales."),
    _reading("ignore_columns", "Columns to ignore",
             "Headings that make no difference, with commas between. Their lines are added up."),
    _reading("count_as_sales", "Count as sales",
             "Statuses, types or names whose lines count, such as: Open, Type=7."),
    _reading("count_as_returns", "Count as returns", "Those whose lines count against the sales."),
    _reading("leave_out", "Leave out", "Those whose lines do not count."),
    _reading("outer_rows", "Outer rows", "What the names above a pivot's lines are.",
             "retailers", "products", "groups"),
    _reading("decimal", "Decimal mark", "Of numbers held as text.", "point", "comma"),
    _reading("date_order", "Date order", "Of dates held as text.", "dmy", "mdy"),
    _reading("week_start", "Weeks start on", "For adding up days. Blank: mon.", *WEEKDAYS),
    _reading("encoding", "Text encoding", "Of a text file, such as cp1250 or shift_jis."),
)
# Workbooks carry this label so that an older release refuses a newer layout. It has no flag.
FORMAT = Setting("format_version", "Format version", "", "Set by slcp-xl; leave it as it is.",
                 scope=Scope.SEASON, minimum=1)
# fmt: on

GROUPS = {
    "Costs": (*COSTS, DELIVERY),
    "Season demand": DEMAND,
    "Season": SEASON,
    "Limits and stock": LIMITS,
    "This week": THIS_WEEK,
    "Method": METHOD,
}
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}
