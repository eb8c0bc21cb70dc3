"""Finds the header among titles, settings and empty rows. It may take two rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.spelling.cells import filled_cells, key_of, text_of
from slcp_xl.tables.spelling.numbers import is_number
from slcp_xl.tables.spelling.weeks import is_week, week_number
from slcp_xl.tables.spelling.words import Part, part_named, setting_named

SEARCHED_ROWS = 500

Line = dict[int, Cell]  # the filled cells of a row, by column


@dataclass(frozen=True)
class Header:
    """Rows `top` to `bottom` of the grid, and the heading that they give each column."""

    top: int
    bottom: int
    headings: Line
    rows: dict[int, int]  # where a heading is not in the bottom row

    def row_of(self, column: int) -> int:
        return self.rows.get(column, self.bottom)


def named_columns(options: ReadOptions) -> dict[Part, str]:
    named = {
        Part.RETAILER: options.retailer_column,
        Part.PRODUCT: options.product_column,
        Part.SEASON: options.season_column,
        Part.WEEK: options.week_column,
        Part.UNITS: options.units_column,
    }
    return {part: heading for part, heading in named.items() if heading}


def part_of(heading: Cell, options: ReadOptions) -> tuple[Part, int] | None:
    """The part and its rank. A column that the planner named outranks every guess."""
    text = text_of(heading)
    for part, name in named_columns(options).items():
        if key_of(name) == key_of(text):
            return part, -1
    return part_named(text)


def find_header(grid: Grid, options: ReadOptions) -> Header | None:
    """The first row that is surely a header, or else the likeliest."""
    best, best_merit = None, 0
    above: list[Line] = []
    for header in _candidates(grid, options):
        parts = _parts(header.headings, options)
        weeks = _week_columns(header.headings)
        is_long = bool(parts & {Part.WEEK, Part.DATE}) and len(header.headings) > 2
        if Part.RETAILER in parts and (len(weeks) > 1 or is_long):
            return header
        merit = 0
        if _counts_up(header.headings) and not _is_under_headings(weeks, above, header):
            merit = 4
        elif is_long and parts & {Part.UNITS, Part.SHIPPED}:
            merit = 3
        elif Part.RETAILER in parts:
            merit = 2 if weeks else 1
        if merit > best_merit or (merit == best_merit == 2 and _is_label_line(best)):
            best, best_merit = header, merit
        above.append(header.headings)
    return best


def _is_label_line(header: Header | None) -> bool:
    """As in "Stores | 34", above the real header."""
    return header is not None and 1 not in map(week_number, header.headings.values())


def _candidates(grid: Grid, options: ReadOptions) -> Iterator[Header]:
    count = min(len(grid.rows), SEARCHED_ROWS)
    previous: Line = {}
    line = filled_cells(grid.rows[0]) if count else {}
    for row in range(count):
        following = filled_cells(grid.rows[row + 1]) if row + 1 < len(grid.rows) else {}
        if line and _continues(line, following, options):
            yield _joined(row, line, following)
        elif line and _completes(previous, line, options):
            yield _joined(row - 1, previous, line)
        elif line:
            yield Header(row, row, line, {})
        previous, line = line, following


def _parts(line: Line, options: ReadOptions) -> set[Part]:
    return {found[0] for cell in line.values() if (found := part_of(cell, options))}


def _week_columns(line: Line) -> list[int]:
    return [column for column, cell in line.items() if is_week(cell)]


def _counts_up(line: Line) -> bool:
    """Whether the row reads as successive weeks, and not as figures that could be weeks."""
    weeks = [line[column] for column in _week_columns(line)]
    numbers = [week_number(cell) for cell in weeks]
    return len(weeks) > 1 and (
        not any(map(is_number, weeks))
        or all(
            one is not None and (other == one + 1 or (one >= 52 and other == 1))
            for one, other in pairwise(numbers)
        )
    )


def _is_under_headings(weeks: list[int], above: list[Line], header: Header) -> bool:
    """Figures that happen to run 1, 2, 3 have a full row somewhere above them."""
    rows = above[:-1] if header.top < header.bottom else above
    return any(all(column in line for column in [*weeks, min(header.headings)]) for line in rows)


def _continues(upper: Line, lower: Line, options: ReadOptions) -> bool:
    """Whether "Retailer" is in the upper row, and the lower one is no row of figures."""
    names = [
        column for column, cell in upper.items() if Part.RETAILER in _parts({0: cell}, options)
    ]
    if not names or not lower or lower.get(names[0], upper[names[0]]) != upper[names[0]]:
        return False
    weeks = _week_columns(upper)
    if not _counts_up(upper) and _week_columns(lower):
        return _counts_up(lower) or (not weeks and _parts(upper, options) >= {Part.WEEK})
    if _counts_up(lower) and len(_week_columns(lower)) > len(weeks):
        return True
    below_weeks = [lower[column] for column in weeks if column in lower]
    return bool(below_weeks) and all(
        _is_measure(cell) or (is_week(cell) and not is_number(cell)) for cell in below_weeks
    )


def _completes(upper: Line, lower: Line, options: ReadOptions) -> bool:
    """Whether "Retailer" is in the lower row, and the upper one holds headings and no settings."""
    if not upper or Part.RETAILER not in _parts(lower, options):
        return False
    if _counts_up(upper):
        return True
    has_values = any(is_number(cell) or ":" in text_of(cell) for cell in upper.values())
    return not has_values and any(column > min(lower) for column in upper.keys() - lower.keys())


def _is_measure(cell: Cell) -> bool:
    found = part_named(text_of(cell))
    return found is not None and found[0] in (Part.UNITS, Part.SHIPPED)


def _joined(top: int, upper: Line, lower: Line) -> Header:
    """The lower row heads a column, unless the upper one says more."""

    def says_more(column: int) -> bool:
        if column not in lower:
            return True
        if is_week(upper[column]):
            return _is_measure(lower[column]) or (weeks_above and is_week(lower[column]))
        return bool(setting_named(text_of(upper[column]))) and _is_measure(lower[column])

    weeks_above = _counts_up(upper) and _week_columns(upper) == _week_columns(lower)
    weeks_above &= None not in (week_number(upper[column]) for column in _week_columns(upper))
    raised = {column: cell for column, cell in upper.items() if says_more(column)}
    return Header(top, top + 1, dict(sorted((lower | raised).items())), dict.fromkeys(raised, top))
