"""How an unfinished season may end, and how many units to make before it starts."""

from typing import TYPE_CHECKING

import numpy as np

from slcp_xl.messages import counted
from slcp_xl.planning import Plan, Season
from slcp_xl.report import styles
from slcp_xl.report.layout import CHART_ROWS, Layout
from slcp_xl.report.page import Page
from slcp_xl.report.table import TEXT, Column, ReportTable

if TYPE_CHECKING:
    from slcp_xl.core.adaptive.outlook import Outlook

_POINTS = ("Low", "Likely", "High")
_PALE_BLUE, _BLUE = "#9CC3E6", styles.SERIES_COLOURS[0]


def outlook_sentence(outlook: "Outlook") -> str:
    low, likely, high = outlook.cost
    text = f"The season is likely to cost {likely:,.0f} (80% range {low:,.0f} to {high:,.0f})."
    if outlook.units_to_make is not None:
        text += f" Make {counted(outlook.units_to_make.sum(), 'unit')} in all."
    return text


def outlook_page(plan: Plan, outlook: "Outlook") -> Page:
    season = plan.season
    layout = Layout("Outlook", "How the season may end")
    layout.say(outlook_sentence(outlook), styles.LEAD)
    sample = ""
    if outlook.rows_simulated < season.problem.rows:
        sample = f" They are scaled up from {outlook.rows_simulated:,} of the rows."
    layout.say(
        f"From {outlook.paths} simulated endings under the {plan.policy} policy, with demand drawn "
        f"from the adaptive policy's forecast. Low to high is an 80% range.{sample}"
    )
    ranges = np.array([outlook.cost, outlook.returns, outlook.shortages])
    names = Column("Whole season", ["Cost", "Returns", "Shortages"], TEXT)
    layout.table(ReportTable("Outlook", [names, *map(Column, _POINTS, ranges.T)]))

    top = layout.row + 1
    layout.row = top + CHART_ROWS - 1
    fan = _fan_table(season, outlook)
    layout.heading(fan.title)
    colours = [styles.NAVY] * bool(season.observed) + [_PALE_BLUE, _BLUE, _PALE_BLUE]
    layout.chart(fan.title, "line", layout.table(fan), top, ("Week", "Units"), colours=colours)
    if outlook.units_to_make is not None and season.products:
        layout.heading("Units to make")
        products = Column("Product", season.product_names, TEXT)
        layout.table(ReportTable("", [products, Column("Units", outlook.units_to_make)]))
    return layout.page()


def _fan_table(season: Season, outlook: "Outlook") -> ReportTable:
    figures = np.full((1 + len(_POINTS), season.weeks), np.nan)
    figures[0, : season.observed] = season.units.sum(axis=0)
    figures[1:, season.observed :] = outlook.weekly_demand
    sold = [Column("Sold", figures[0])] if season.observed else []
    weeks = Column("Week", np.arange(1, season.weeks + 1))
    return ReportTable(
        "Weekly demand of all rows", [weeks, *sold, *map(Column, _POINTS, figures[1:])]
    )
