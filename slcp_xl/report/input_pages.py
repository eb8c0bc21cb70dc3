"""The sheets that a planner fills in. A result carries them too, so it can be planned again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from slcp_xl.core.arrays import first_weeks
from slcp_xl.planning.values import Values
from slcp_xl.report import styles
from slcp_xl.report.layout import SHEET_ROWS, Layout
from slcp_xl.report.page import Block, Content, Page, Style, Validation
from slcp_xl.report.table import AS_TYPED, TEXT, Column, ReportTable
from slcp_xl.settings import (
    FORMAT,
    FORMAT_VERSION,
    GROUPS,
    LARGEST_NUMBER,
    READING,
    SETTINGS,
    THIS_WEEK,
    Kind,
    Scope,
    Setting,
)
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.options import CHOICES
from slcp_xl.tables.spelling.cells import text_of
from slcp_xl.tables.table import Given, Inputs, Table

HISTORY_SHEET = "Sales history"  # Excel keeps the name "History" for itself

_SETTINGS_TITLE = "Season settings"
_SPARE_ROWS, _SPARE_WEEKS = 12, 4
_COPIED_WIDTH = 14
_MOST_ROWS_TO_FILL_BY_HAND = 5000
_HOW_TO = (
    "1. Fill in the yellow cells below. A blank means not set; 0 is a value.",
    "2. List your retailers on Sales, with the sales so far. Later weeks stay blank.",
    '3. Press "Plan season" on the SLCP tab, or run: slcp-xl plan FILE.xlsx',
    '4. Each Monday, press "Add sales", or run slcp-xl record. Then plan again.',
    "A setting that differs by row can be a column, headed with its name, on Sales or on any "
    "Products or Retailers sheet.",
)
_GUIDES = {
    "Sales": (
        "Units sold each week",
        "Add rows below and week numbers to the right. Product, On hand (a count of the shelf) and "
        "Override (your own quantity for the coming week) may stay blank.",
    ),
    HISTORY_SHEET: (
        "Past seasons",
        "Optional. Finished seasons of similar products, a row each. Forecasts are learned from "
        "them, and so is any season demand that Settings leaves blank.",
    ),
    "Shipped": (
        "Units that really left the warehouse",
        "Recording fills this in. Or enter each shipment under the week in which it left, and a 0 "
        "for a week with none. While this is empty, the plan is assumed to have been followed.",
    ),
}


def input_pages(inputs: Inputs, remark: str = "") -> list[Page]:
    """Settings, Sales, Sales history and Shipped. A `remark` opens each."""
    values = Values(inputs)
    sales = with_weeks(inputs.sales, int(values.number("weeks", 0)))
    bare = replace(sales, columns={}, own_columns={})
    no_rows = replace(bare, retailers=[], products=None, units=sales.units[:0])
    unshipped = no_rows
    if len(sales.retailers) <= _MOST_ROWS_TO_FILL_BY_HAND:
        unshipped = replace(bare, units=np.full_like(sales.units, np.nan))
    return [
        _settings_page({**values.shared, **_choices(inputs)}, remark),
        _table_page("Sales", sales, remark, THIS_WEEK),
        _table_page(
            HISTORY_SHEET,
            replace(inputs.history, columns={}) if inputs.history else no_rows,
            remark,
        ),
        shipped_page(with_weeks(inputs.shipped or unshipped, len(sales.week_labels)), remark),
    ]


def week_heading(table: Table, week: int) -> str:
    """For a week counted from 0, whether or not the table has it yet."""
    return table.calendar.label(week) if table.calendar else str(week + 1)


def with_weeks(table: Table, weeks: int) -> Table:
    """With blank weeks added, so that it has at least that many."""
    if weeks <= table.units.shape[1]:
        return table
    units = first_weeks(table.units, weeks)
    return replace(table, units=units, week_labels=[week_heading(table, w) for w in range(weeks)])


def shipped_page(shipped: Table, remark: str = "") -> Page:
    return _table_page("Shipped", replace(shipped, columns={}, own_columns={}), remark)


def own_columns(table: Table) -> list[Column]:
    return [
        Column(heading, list(map(_content, cells)), AS_TYPED)
        for heading, cells in table.own_columns.items()
    ]


def copied_page(grid: Grid) -> Page:
    """The values of one of the planner's own sheets, in their places."""
    width = max(map(len, grid.rows), default=0)
    rows = [[*map(_content, row), *[None] * (width - len(row))] for row in grid.rows]
    block = Block(grid.top, grid.left, rows, [Style()] * width)
    return Page(grid.name, [block], [_COPIED_WIDTH] * (grid.left + width))


def settings_edits(grid: Grid, inputs: Inputs) -> dict[tuple[int, int], Content] | None:
    """What a Settings sheet lacks of the settings in force. None if it has no place for that."""
    given, choices = Values(inputs).shared, _choices(inputs)
    lacking = [name for name in given if given[name] != inputs.labels.get(name)]
    lacking += [name for name in choices if name not in inputs.options.kept]
    given |= choices
    labels = [text_of(grid.cell(row, 0)) for row in range(len(grid.rows))]
    if lacking and (labels[:1] != [_SETTINGS_TITLE] or grid.top or grid.left):
        return None
    edits: dict[tuple[int, int], Content] = {}
    for name in lacking:
        if (label := (SETTINGS | CHOICES)[name].label) not in labels:
            if name in inputs.labels:  # under another of its names
                return None
            edits[len(labels), 0] = label
            labels.append(label)
        edits[labels.index(label), 1] = given[name].value
    return edits


def _choices(inputs: Inputs) -> dict[str, Given]:
    """How the tables were read, for next week's export."""
    return {s.name: Given(v, s.flag) for s in READING if (v := getattr(inputs.options, s.name))}


def _content(cell: Cell) -> Content:
    is_kept = isinstance(cell, str | float | int | None) and not isinstance(cell, bool)
    return cell if is_kept else text_of(cell)  # type: ignore[return-value]


def _settings_page(given: Mapping[str, Given], remark: str) -> Page:
    layout = Layout("Settings", _SETTINGS_TITLE)
    if remark:
        layout.say(remark, styles.LEAD)
    for line in _HOW_TO:
        layout.say(line)
    text = replace(styles.CELL, number_format=TEXT, wrap=True)
    aside, value = replace(text, colour=styles.GREY), replace(styles.INPUT, align="right")
    validations = []

    def describe(setting: Setting, content: Content, style: Style) -> None:
        row = [setting.label, content, setting.symbol, setting.unit, setting.full_help]
        layout.add([row], [text, style, replace(aside, align="center"), aside, aside])

    for group, settings in (GROUPS | {"Reading an export, if asked": READING}).items():
        shared = [setting for setting in settings if setting.scope is not Scope.COLUMN]
        if shared:
            layout.heading(f"{group}:")
        for setting in shared:
            if setting.kind is not Kind.TEXT:
                validations.append(validation_of(setting, (layout.row, 1, layout.row, 1)))
            describe(setting, given[setting.name].value if setting.name in given else None, value)
    describe(FORMAT, FORMAT_VERSION, styles.CELL)
    layout.fit([25, 13, 8, 18, 92])
    return replace(layout.page(), validations=validations)


def _table_page(name: str, table: Table, remark: str, always: Sequence[Setting] = ()) -> Page:
    title, guide = _GUIDES[name]
    count = len(table.retailers)
    settings = [*(s for s in SETTINGS.values() if s.name in table.columns and s not in always)]
    settings += always
    blank = np.full(count, np.nan)
    names = [
        Column("Retailer", table.retailers, TEXT),
        Column("Product", table.bare_products or [None] * count, TEXT),
        *([Column("Season", table.seasons, TEXT)] if table.seasons else []),
        *own_columns(table),
    ]
    numbers = [
        Column(s.label, table.columns[s.name].values if s.name in table.columns else blank)
        for s in settings
    ]
    first_week = len(names) + len(numbers)
    numbers += [Column(label, table.units[:, week]) for week, label in enumerate(table.week_labels)]
    numbers += [Column("", blank)] * _SPARE_WEEKS
    columns = [*names, *(replace(column, number_format=AS_TYPED) for column in numbers)]
    columns = [replace(column, is_editable=True) for column in columns]

    layout = Layout(name, title)
    layout.say(f"{remark} {guide}".strip())
    layout.row += 1
    top, _, _, right = layout.table(ReportTable(title, columns))
    spare = min(_SPARE_ROWS if count else 3 * _SPARE_ROWS, SHEET_ROWS - layout.row)
    layout.add([[None] * len(columns)] * spare, [styles.cell_style(column) for column in columns])

    below, last = top + 1, SHEET_ROWS - 1
    validations = [
        validation_of(setting, (below, place, last, place))
        for place, setting in enumerate(settings, start=len(names))
    ]
    weekly = Validation(
        (below, first_week, last, right),
        "Enter the units sold, or leave a future week blank. Customer returns are negative.",
        minimum=-LARGEST_NUMBER,
        maximum=LARGEST_NUMBER,
    )
    if name == "Shipped":
        weekly = replace(weekly, message="Enter whole units, 0 or more.", whole=True, minimum=0)
    return replace(
        layout.page(frozen_columns=1),
        validations=[*validations, weekly],
        column_styles=dict.fromkeys(range(2), Style(TEXT)),  # so that 00123 stays 00123
    )


def validation_of(setting: Setting, area: tuple[int, int, int, int]) -> Validation:
    return Validation(
        area,
        f"{setting.label} must be {setting.rule}.",
        setting.kind is Kind.WHOLE,
        setting.minimum,
        setting.maximum,
        setting.choices,
    )
