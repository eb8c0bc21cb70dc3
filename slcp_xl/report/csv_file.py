"""A table as CSV that a warehouse system can load, and that is safe to open in Excel."""

import csv
import io
from dataclasses import replace
from pathlib import Path

from slcp_xl.progress import tracked
from slcp_xl.report.page import Content
from slcp_xl.report.safe_write import replacing
from slcp_xl.report.table import TEXT, ReportTable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_csv(path: Path, table: ReportTable) -> None:
    """Comma-separated UTF-8, with the byte-order mark without which Excel garbles accents."""
    columns = [
        replace(column, values=list(map(_as_text, column.cells())))
        if column.number_format == TEXT
        else column
        for column in table.columns
    ]
    with replacing(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
        # Quoting all text keeps a semicolon in a name from splitting it in a Spanish Excel.
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(table.header)
        writer.writerows(tracked(ReportTable("", columns).stream(), "Writing", len(table)))
        text.detach()


def _as_text(cell: Content) -> Content:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
