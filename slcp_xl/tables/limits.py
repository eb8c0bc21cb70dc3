"""Sizes far above real use, past which we refuse before memory or time is spent."""

from slcp_xl.messages import InputError

MAX_ROWS = 2_000_000  # retailers times products
MAX_FIGURES = 60_000_000  # rows times weeks
MAX_LINES = 10_000_000  # of a text file
MAX_COLUMNS = 16_384
MAX_FILE_MB = 500
MAX_UNPACKED_MB = 1_000
MAX_SHEET_CELLS = 40_000_000  # from A1 to the last value


def refuse_above(limit: int, count: float, place: str, what: str) -> None:
    if count > limit:
        raise InputError(
            f"{place} has {count:,.0f} {what}, and the limit is {limit:,}. "
            "Delete what is not needed, or split it by product."
        )


def check_table_size(name: str, rows: int, weeks: int) -> None:
    refuse_above(MAX_ROWS, rows, name, "rows")
    refuse_above(MAX_FIGURES, rows * weeks, name, "weekly figures")


def check_sheet_size(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(
            f'Sheet "{name}" has values as far as row {rows:,} and column {columns:,}, and the '
            f"limit is {MAX_SHEET_CELLS:,} cells. Delete stray cells far from the table "
            "(Ctrl+End finds the last), or save the sheet as CSV."
        )
