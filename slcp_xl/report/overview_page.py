"""The first sheet: how the season is going, and what to do today."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import Floats, nearest
from slcp_xl.messages import counted
from slcp_xl.planning import Plan
from slcp_xl.planning.overview import Overview, overview_of
from slcp_xl.report import plan_tables, styles
from slcp_xl.report.diary import events_sentence, receipts_sentence
from slcp_xl.report.layout import CHART_ROWS, Layout
from slcp_xl.report.outlook_tables import leftovers_sentence, outlook_sentence, profit_sentence
from slcp_xl.report.page import Chart, Content, Page, Sparkline, Style
from slcp_xl.report.table import (
    CHANGE,
    ONE_DECIMAL,
    PERCENT,
    TEXT,
    UNITS,
    UNITS_OR_DASH,
    Column,
    ReportTable,
    shown,
)

_WARNINGS = 5
_NAMED = 4  # products in a sentence; the table has them all
_MOST_SPARKLINES = 500
_NAME_WIDTH, _SPARKLINE_WIDTH = 18, 26
_HEADROOM = 1.2  # keeps one row's sparkline from touching the next
_ROW_HEIGHT = 24.0
_CHART_SIZE = (1000, 290)


def overview_page(plan: Plan) -> Page:
    season, overview = plan.season, overview_of(plan)
    title = f"Week {season.observed + 1} of {season.weeks}"
    layout = Layout("Overview", "The season is over" if season.is_over else title)
    layout.say(plan_tables.headline(plan), styles.LEAD)
    layout.warn(plan.notes, _WARNINGS)
    diary = *events_sentence(season), *receipts_sentence(season)
    for sentence in (*_findings(plan, overview), *diary):
        layout.say(sentence, styles.FINDING)
    layout.row += 1

    order = np.lexsort((-overview.planned, -overview.expected))  # the best sellers first
    names = [name or "All" for name in season.product_names]
    has_verdicts = bool((overview.is_hit | overview.is_flop).any())
    table = _table(plan, overview, names, _runs_out(plan), has_verdicts).take(order)
    whole, width = overview.total(), len(table.columns)
    weekly = overview.weekly[order]
    layout.fit(
        [_NAME_WIDTH, *[0] * (width - 1 - len(_halves(overview))), *_sparkline_widths(overview)]
    )
    layout.header(table, total=True)
    top = layout.row
    _add_rows(layout, table, weekly, is_total=False)
    if len(order) > 1:
        _add_rows(
            layout,
            _table(plan, whole, ["Total"], [None], has_verdicts),
            whole.weekly,
            is_total=True,
        )
        weekly = np.vstack([weekly, whole.weekly])
    layout.say(_key(plan, overview))
    if plan.outlook:
        layout.say(leftovers_sentence(plan, whole))
    _add_chart(layout, whole, width)
    sparklines = _sparklines(overview, weekly[:_MOST_SPARKLINES], top, width)
    return replace(layout.page(hidden_from=width), sparklines=list(sparklines))


def _findings(plan: Plan, overview: Overview) -> Iterator[str]:
    season, whole = plan.season, overview.total()
    if season.observed:
        through = whole.sell_through[0]
        share = f", {shown(through, PERCENT)} of the stock" if through > 0 else ""
        verb = "came to" if season.is_over else "is heading for"
        yield (
            f"{counted(whole.sold[0], 'unit')} sold{share}. Demand {verb} "
            f"{whole.expected[0]:,.0f}, against a plan of {whole.planned[0]:,.0f}."
            + (f" {profit_sentence(plan.outlook)}" if plan.outlook else "")
        )
    else:
        yield f"The season has not begun. Demand is expected to reach {whole.expected[0]:,.0f}."
        if plan.outlook:
            yield f"{profit_sentence(plan.outlook)} {outlook_sentence(plan.outlook)}"

    gap = overview.demand_so_far - overview.planned_so_far
    short = (overview.reorder > 0) & ~overview.is_hit
    is_flop = overview.is_flop & ~short
    for label, products, weight in (
        ("Hit", overview.is_hit, gap),
        ("Flop", is_flop, -gap),
        ("Running short", short, overview.reorder),
    ):
        codes = np.flatnonzero(products)
        if codes.size:
            first = codes[np.argsort(-weight[codes], kind="stable")][:_NAMED].tolist()
            plural = "s" * (codes.size > 1 and products is not short)
            more = f" The table has {codes.size - _NAMED:,} more." * (codes.size > _NAMED)
            yield f"{label}{plural}: {' '.join(_remark(plan, overview, c) for c in first)}{more}"


def _remark(plan: Plan, overview: Overview, code: int) -> str:
    name = plan.season.product_names[code] or "The product"
    change, leftovers = overview.against_plan[code], counted(overview.leftovers[code], "unit")
    standing = f"{shown(abs(change), PERCENT)} {'above' if change > 0 else 'below'} plan"
    if plan.season.is_over:
        lost = counted(overview.expected[code] - overview.sold[code], "lost sale")
        return f"{name} ended {standing}, with {lost if change > 0 else f'{leftovers} left over'}."
    reorder = f"reorder {counted(overview.reorder[code], 'unit')}"
    if overview.is_hit[code]:
        advice = reorder if overview.reorder[code] else _why_no_reorder(plan, overview, code)
        return f"{name} is {standing}: {advice}."
    if overview.is_flop[code] and not overview.reorder[code]:
        return f"{name} is {standing}: expect a surplus of {leftovers}."
    return reorder.capitalize() + (f" of {name}." if plan.season.products else ".")


def _why_no_reorder(plan: Plan, overview: Overview, code: int) -> str:
    if not (week := plan.warehouse_runs_out[code]):
        return "no need to reorder"
    text = f"the warehouse runs out in week {week}"
    if not (shortfall := overview.shortfall[code]):
        return f"{text}, but the season's stock is enough for all that sells above cost"
    return (
        f"{text}, about {counted(shortfall, 'unit')} short. That is within the forecast's error, "
        "so a reorder may not sell"
    )


def _table(
    plan: Plan,
    overview: Overview,
    names: Sequence[str],
    runs_out: Sequence[Content],
    has_verdicts: bool,
) -> ReportTable:
    season = plan.season
    is_on, has_sales = not season.is_over, season.observed > 0
    is_limited = bool(np.isfinite(plan.warehouse_left).any())
    verdicts = np.select([overview.is_hit, overview.is_flop], ["Hit", "Flop"], "").tolist()

    def cover(place: str, stock: Floats) -> Column:
        weeks = overview.cover(stock)
        return Column(f"Weeks of cover in {place}", np.round(weeks, 1), ONE_DECIMAL)

    columns = [
        (True, Column("Product", names, TEXT)),
        (has_verdicts, Column("Verdict", verdicts, TEXT)),
        (is_on, Column("Ship now", overview.ship_now, UNITS_OR_DASH)),
        (has_sales, Column("Sold", overview.sold)),
        (has_sales, Column("Sell-through", overview.sell_through, PERCENT)),
        (has_sales, Column("Against plan", np.round(overview.against_plan, 2) + 0.0, CHANGE)),
        (True, Column("Season plan", overview.planned)),
        (True, Column("Season forecast" if is_on else "Season demand", overview.expected)),
        (is_on or is_limited, Column("Stock in stores", overview.in_stores)),
        (is_on, cover("stores", overview.in_stores)),
        (is_limited, Column("Stock in warehouse", overview.in_warehouse)),
        (is_on and is_limited, cover("warehouse", overview.in_warehouse)),
        (plan.still_to_arrive.any(), Column("Still to arrive", overview.to_receive, UNITS_OR_DASH)),
        (is_on and is_limited, Column("Warehouse runs out", runs_out, TEXT)),
        (True, Column("Expected leftovers" if is_on else "Leftovers", overview.leftovers)),
        (is_on and is_limited, Column("Reorder", overview.reorder, UNITS_OR_DASH)),
        *((True, Column(header, [None] * len(names), TEXT)) for header in _halves(overview)),
    ]
    return ReportTable("By product", [column for is_shown, column in columns if is_shown])


def _runs_out(plan: Plan) -> list[Content]:
    season = plan.season
    can_ship = np.bincount(season.problem.product, ~plan_tables.is_sold_out(plan)) > 0

    def when(code: int, week: int) -> str:
        is_emptied = week == season.observed + 1 or plan.warehouse_left[code] == 0
        if (due := plan.next_receipt[code]) and (is_emptied or not can_ship[code]):
            return f"Until week {due}"
        if not can_ship[code]:
            return "Sold out"
        if is_emptied:
            return "This week"
        return plan_tables.week_name(season, week - 1) if week else "Lasts"

    return [when(code, week) for code, week in enumerate(plan.warehouse_runs_out.tolist())]


def _add_rows(layout: Layout, table: ReportTable, weekly: Floats, is_total: bool) -> None:
    """Each with its weekly figures in hidden columns, for its small chart to be drawn from."""
    fill = styles.TOTAL_FILL if is_total else None
    looks = [styles.cell_style(column, fill, is_total) for column in table.columns]
    looks += [Style(UNITS)] * weekly.shape[1]
    for line, figures in zip(table.rows(), np.round(weekly, 1).tolist(), strict=True):
        verdict = styles.VERDICTS.get(str(line[1]), looks[1])
        layout.add([line + figures], [looks[0], verdict, *looks[2:]], _ROW_HEIGHT)


def _key(plan: Plan, overview: Overview) -> str:
    if plan.season.is_over:
        return (
            "Cost is the loss on leftovers in stores, the margin on lost sales, and the shipping. "
            "Policies shows what other ways of shipping would have cost."
        )
    text = "Against plan is for demand so far, lost sales included. " * (overview.observed > 0)
    text += "Stock is after today's shipments. Cover is how many weeks of the forecast it meets."
    if np.isfinite(overview.in_warehouse).any():
        text += (
            " Reorder is what the stores could still sell if it came before the warehouse runs "
            "out; order less if it comes later. It is shown where it is over a tenth of the demand "
            "to come."
        )
    return text


def _halves(overview: Overview) -> dict[str, tuple[int, int]]:
    """The first week and the end of the sales and of the forecast, where there are any."""
    observed, weeks = overview.observed, overview.weekly.shape[1]
    halves = {"Weekly sales": (0, observed), "Forecast": (observed, weeks)}
    return {header: (first, end) for header, (first, end) in halves.items() if end > first}


def _sparkline_widths(overview: Overview) -> list[float]:
    weeks = overview.weekly.shape[1]
    return [_SPARKLINE_WIDTH * (end - first) / weeks for first, end in _halves(overview).values()]


def _sparklines(overview: Overview, weekly: Floats, top: int, width: int) -> Iterator[Sparkline]:
    """Two side by side, on one scale, since one cannot have two colours."""
    halves = _halves(overview)
    for row, figures in enumerate(weekly, top):
        for column, (first, end) in enumerate(halves.values(), width - len(halves)):
            colour = styles.NAVY if end <= overview.observed else styles.PALE_BLUE
            highest = max(float(figures.max()), 1.0) * _HEADROOM
            yield Sparkline((row, column), width + first, width + end - 1, highest, colour)


def _add_chart(layout: Layout, whole: Overview, left: int) -> None:
    weekly, top = nearest(whole.weekly[0]).tolist(), layout.row
    weeks = range(len(weekly))
    lines: list[list[Content]] = [["Week", *(week + 1 for week in weeks)]]
    for header, (first, end) in _halves(whole).items():
        lines.append([header, *(weekly[week] if first <= week < end else None for week in weeks)])
    layout.add(lines, [Style(UNITS)] * len(lines[0]), left=left)
    colours = [styles.NAVY] * bool(whole.observed) + [styles.PALE_BLUE]
    area = top, left, layout.row - 1, left + len(weekly)
    size = min(layout.pixels, _CHART_SIZE[0]), _CHART_SIZE[1]
    title = f"Units sold{' and forecast' * (whole.observed < len(weekly))}, by week"
    layout.place(Chart(title, "stacked", area, (top, 0), "", "", colours, size, True))
    layout.row = top + CHART_ROWS
