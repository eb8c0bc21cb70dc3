"""The template's "Formulas" sheet: live examples, saved with the values that they will give."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from slcp_xl import udfs
from slcp_xl.core import paper
from slcp_xl.excel.formulas.arguments import NUMBERS
from slcp_xl.excel.formulas.lambdas import LAMBDAS
from slcp_xl.report import styles
from slcp_xl.report.layout import Layout
from slcp_xl.report.page import Content, Page, Style
from slcp_xl.report.table import AS_TYPED, MONEY, TEXT, UNITS, Column, ReportTable
from slcp_xl.report.xlsx import Book
from slcp_xl.tables.grid import column_letters

_ARGUMENTS = ("a", "b", "c", "p", "v", "s", "A0")
_CHANGES: tuple[dict[str, float], ...] = ({}, {"shipping_cost": 150}, {"price": 25})
_EXAMPLES = [paper.DEMAND | paper.COSTS | change for change in _CHANGES]
_RESULTS = {"QSTAR": MONEY, "Q0": UNITS, "SUBMODEL": AS_TYPED, "PROFIT": MONEY}
# Whole columns, with room for the longest season, so that nothing typed later is left out.
_PLAN_RANGES = {"Settings": "$A:$B", "Sales": "$A:$KZ", "History": "$A:$KZ", "Shipped": "$A:$KZ"}
_PLAN_ORDER = ("Sales", "Settings", "History", "Shipped")

Spill = tuple[int, int, str, list[list[Any]], Style]  # top, left, formula, values, style


def add_formulas_sheet(book: Book, input_pages: Sequence[Page]) -> None:
    """Also defines the named LAMBDAs. `input_pages` are the sheets that the plan refers to."""
    for function in LAMBDAS:
        book.workbook.define_name(function.name, function.stored)

    layout = Layout("Formulas", "Formulas")
    layout.say(
        "The SLCP_ formulas need the add-in and Excel for Windows, and show an error without them. "
        "No other sheet depends on this one."
    )
    layout.heading("One retailer's season, with the add-in")
    layout.say("Change the yellow cells. Each formula takes all three rows at once, and spills.")
    spills = _closed_forms(layout, "SLCP_")
    layout.heading("The same without the add-in")
    layout.say("These are defined in this workbook, and work in Microsoft 365 on any computer.")
    spills += _closed_forms(layout, "SLCP.")
    layout.heading("The whole plan")
    plan = _plan(layout, {page.name: page for page in input_pages})

    sheet = book.draw(layout.page())
    for spill in (*spills, plan):
        _write(sheet, book, *spill)
    # A conditional format, since the spill widens week by week.
    header = {"type": "no_blanks", "format": book.format(styles.HEADER)}
    sheet.conditional_format(plan[0], 0, plan[0], 300, header)


def _closed_forms(layout: Layout, prefix: str) -> list[Spill]:
    given = {name: [case[NUMBERS[name].name] for case in _EXAMPLES] for name in _ARGUMENTS}
    columns = [
        Column(f"{NUMBERS[name].label} ({name})", values, AS_TYPED, is_editable=True)
        for name, values in given.items()
    ]
    columns += [Column(prefix + name, [None] * len(_EXAMPLES)) for name in _RESULTS]
    header, _, bottom, _ = layout.table(ReportTable("", columns))

    def cells(column: int) -> str:
        return f"{column_letters(column)}{header + 2}:{column_letters(column)}{bottom + 1}"

    spills = []
    for left, (name, number_format) in enumerate(_RESULTS.items(), len(_ARGUMENTS)):
        count = len(_ARGUMENTS) - (name == "QSTAR")
        arguments = [cells(column) for column in range(count)]
        if prefix == "SLCP.":  # a LAMBDA has no optional arguments
            whole_qstar = f"ROUND({cells(len(_ARGUMENTS))},0)"
            arguments += {"SUBMODEL": ["0.15"], "PROFIT": [whole_qstar]}.get(name, [])
        lists = ([[value] for value in values] for values in list(given.values())[:count])
        values = getattr(udfs, f"SLCP_{name}")(*lists)
        style = replace(styles.CELL, number_format=number_format, align="right")
        spills.append((header + 1, left, f"={prefix}{name}({','.join(arguments)})", values, style))
    return spills


def _plan(layout: Layout, pages: dict[str, Page]) -> Spill:
    ranges = ",".join(f"{name}!{_PLAN_RANGES[name]}" for name in _PLAN_ORDER)
    formula = f"=SLCP_PLAN({ranges})"
    layout.say(formula, replace(styles.PROSE, number_format=TEXT))
    grids = {name: _cells(pages[name]) for name in _PLAN_ORDER}
    grids["Settings"] = [row[:2] for row in grids["Settings"]]
    values = udfs.SLCP_PLAN(*grids.values(), places="".join(f"{name}:1:1/" for name in grids))
    if isinstance(values[0][0], int):  # a blank template should open with the reason, not an error
        formula = f'=IFERROR({formula[1:]},"")'
        values = [["", reason] for _, reason in values]
    return layout.row, 0, formula, values, Style()


def _cells(page: Page) -> list[list[Content]]:
    rows: list[list[Content]] = []
    for block in page.blocks:
        rows += [[None] for _ in range(block.top - len(rows))]
        rows += [[*[None] * block.left, *row] for row in block.rows]
    return rows


def _write(
    sheet: Any, book: Book, top: int, left: int, formula: str, values: list[list[Any]], style: Style
) -> None:
    look, bottom, right = book.format(style), top + len(values) - 1, left + len(values[0]) - 1
    sheet.write_dynamic_array_formula(top, left, bottom, right, formula, look, values[0][0])
    for row, cells in enumerate(values, top):
        for column, cell in enumerate(cells, left):
            if (row, column) != (top, left):
                write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                write(row, column, cell, look)
