"""Charts like the paper's Figures 2 to 5, with the figures that they are drawn from."""

from typing import Literal

import numpy as np

from slcp_xl.core.arrays import Floats, Ints
from slcp_xl.planning import Plan, Season
from slcp_xl.report.layout import CHART_ROWS, Layout
from slcp_xl.report.page import Page
from slcp_xl.report.styles import SERIES_COLOURS
from slcp_xl.report.table import Column, ReportTable


def charts_page(plan: Plan) -> Page:
    season = plan.season
    rows = _spread_by_size(season.units.sum(axis=1))
    single = season.run("single", season.problem, season.units)
    figures: list[tuple[str, Literal["line", "column"], Floats]] = [
        ("Weekly sales", "line", season.units),
        ("Shipments", "column", plan.shipments),
        ("Stock under this plan", "line", plan.replay.stock),
        ("Stock under a single shipment", "line", single.stock),
    ]
    layout = Layout("Charts", "Sales, shipments and stock")
    if len(rows) < season.problem.rows:
        layout.say(f"{len(rows)} of the rows, from the largest seller to the smallest.")
    top = layout.row
    layout.row += 2 * CHART_ROWS
    layout.new_printed_page()
    for number, (title, kind, units) in enumerate(figures):
        weeks = Column("Week", np.arange(1, units.shape[1] + 1))
        series = [Column(_label(season, row), units[row]) for row in rows]
        layout.heading(title)
        area = layout.table(ReportTable(title, [weeks, *series]))
        down, beside = divmod(number, 2)
        layout.chart(title, kind, area, top + down * CHART_ROWS, ("Week", "Units"), beside)
    return layout.page()


def _spread_by_size(totals: Floats) -> Ints:
    places = np.linspace(0, len(totals) - 1, min(len(SERIES_COLOURS), len(totals)))
    return np.argsort(-totals, kind="stable")[places.round().astype(np.int64)]


def _label(season: Season, row: int) -> str:
    retailer = season.retailers[row]
    if season.products:
        return f"{season.products[row]} at {retailer}"
    return f"Retailer {retailer}" if retailer.isdigit() else retailer
