"""What people type and save, read into checked tables. Each complaint names its cell."""

from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.reader import (
    inputs_from_grids,
    inputs_from_sheets,
    parse_setting,
    read_inputs,
    read_labels,
    read_table,
)

__all__ = [
    "ReadOptions",
    "inputs_from_grids",
    "inputs_from_sheets",
    "parse_setting",
    "read_inputs",
    "read_labels",
    "read_table",
]
