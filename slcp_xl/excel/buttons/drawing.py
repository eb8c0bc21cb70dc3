"""A Page drawn on a live sheet: a call for each block and each run of like columns."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from xlwings import Range, Sheet

from slcp_xl.excel.buttons import macros
from slcp_xl.excel.buttons.live import area, write_rows
from slcp_xl.report.layout import SHEET_ROWS
from slcp_xl.report.page import Block, Chart, Page, Style

_T = TypeVar("_T")
_PLAIN = Style()
_POINTS_A_PIXEL = 0.75


def draw_cells(sheet: Sheet, page: Page) -> None:
    """On an empty sheet. Validations are left out: the reader checks all that is typed."""
    for first, last, width in _runs(page.widths):
        area(sheet, 0, first, 0, last).column_width = width
    for column, style in page.column_styles.items():
        _apply(area(sheet, 0, column, SHEET_ROWS - 1, column), style)
    for block in page.blocks:
        if block.rows:
            _draw_block(sheet, block)


def draw_chart(sheet: Sheet, chart: Chart, name: str) -> None:
    top, left, bottom, right = chart.area
    drawn = sheet.charts.add(
        name=name,
        chart_type="line" if chart.kind == "line" else "column_clustered",
        # Without the categories, since Excel would take week numbers for one more series.
        source=area(sheet, top, left + 1, bottom, right),
        plot_by="columns",
        anchor=area(sheet, *chart.anchor, *chart.anchor),
        width=chart.size[0] * _POINTS_A_PIXEL,
        height=chart.size[1] * _POINTS_A_PIXEL,
    )
    drawn.set_x_axis_values(area(sheet, top + 1, left, bottom, left))
    drawn.title = chart.title
    drawn.category_axis.title = chart.x_title
    drawn.value_axis.title = chart.y_title
    if right - left > 1:
        drawn.legend.position = "bottom"
    else:
        drawn.legend.visible = False
    for series, colour in zip(drawn.series, chart.colours, strict=False):
        if chart.kind == "line":
            series.set(line_color=colour, marker_style="circle", marker_size=4)
            series.set(marker_foreground_color=colour, marker_background_color=colour)
        else:
            series.fill_color = colour


def set_up_view(sheet: Sheet, page: Page) -> None:
    sheet.visible = True
    macros.freeze(sheet, *page.frozen)
    sheet.show_gridlines = False
    macros.set_up_print(sheet, page.header_row, page.page_breaks)


def _draw_block(sheet: Sheet, block: Block) -> None:
    bottom = block.top + len(block.rows) - 1
    for first, last, style in _runs(block.styles):
        right = block.left + last + block.span - 1
        _apply(area(sheet, block.top, block.left + first, bottom, right), style)
    write_rows(sheet, block.top, block.left, block.rows)
    across = area(sheet, block.top, block.left, bottom, block.left + block.span - 1)
    if block.span > 1:
        across.merge(across=True)
    if block.height:
        across.row_height = block.height


def _apply(cells: Range, style: Style) -> None:
    """Only what differs from an empty sheet, since each setting is a round trip to Excel."""
    if style.number_format != _PLAIN.number_format:
        cells.number_format = style.number_format
    if style.bold:
        cells.font.bold = True
    if style.italic:
        cells.font.italic = True
    if style.size != _PLAIN.size:
        cells.font.size = style.size
    if style.colour != _PLAIN.colour:
        cells.font.color = style.colour
    if style.fill:
        cells.color = style.fill
    if style.align:
        cells.horizontal_alignment = style.align
    if style.wrap:
        cells.wrap_text = True
    if style.border:
        cells.borders.set(line_style="continuous", color=style.border)
    if style.border or style.fill:
        cells.vertical_alignment = "center"


def _runs(values: Sequence[_T]) -> Iterator[tuple[int, int, _T]]:
    """The first index, last index and value of each run of equal values."""
    first = 0
    for value, run in groupby(values):
        count = len(list(run))
        yield first, first + count - 1, value
        first += count
