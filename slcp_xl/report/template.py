"""The template workbook, empty or filled with a sample."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from slcp_xl.core import paper
from slcp_xl.report.input_pages import input_pages
from slcp_xl.report.xlsx import new_workbook
from slcp_xl.settings import Value
from slcp_xl.tables import inputs_from_grids
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.table import Given, Inputs

Sample = Literal["textbooks", "week-5", "blank"]

# The publisher's 125% rule multiplied the mean of Table 1's totals.
_TEXTBOOKS: dict[str, Value] = {**paper.COSTS, **paper.DEMAND, "expected": 212.85}
_WEEK_5_LIMITS: dict[str, Value] = {"pack": 12.0, "lead_time": 1.0, "warehouse_stock": 7800.0}


def sample_inputs(sample: Sample) -> Inputs:
    """The paper's Table 1: whole, or stopped after week 5 with limits of our own, or left out."""
    observed = 5 if sample == "week-5" else paper.WEEKS
    rows: list[list[Cell]] = [["Retailer", *range(1, paper.WEEKS + 1)]]
    rows += [
        [str(n), *sales[:observed]] for n, sales in enumerate(paper.table1_sales().tolist(), 1)
    ]
    inputs = inputs_from_grids(Grid("Sales", rows))
    if sample == "blank":
        return Inputs(replace(inputs.sales, retailers=[], units=inputs.sales.units[:0]))
    values = _TEXTBOOKS | (_WEEK_5_LIMITS if sample == "week-5" else {})
    return replace(
        inputs, labels={name: Given(value, "Settings") for name, value in values.items()}
    )


def write_template(path: Path, sample: Sample = "textbooks") -> None:
    inputs = sample_inputs(sample)
    with new_workbook(path) as book:
        for page in input_pages(inputs):
            book.draw(page)
