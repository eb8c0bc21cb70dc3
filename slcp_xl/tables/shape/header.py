"""Finds the header among titles, settings and empty rows. It may take two rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.spelling.cells import Line, filled_cells, key_of, text_of
from slcp_xl.tables.spelling.numbers import is_number
from slcp_xl.tables.spelling.values import is_amount
from slcp_xl.tables.spelling.weeks import is_week, week_number
from slcp_xl.tables.spelling.words import Part, part_named, setting_named

SEARCHED_ROWS = 500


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


class _Merit(IntEnum):
    """How surely a row is the header. A line such as "Stores | 34" has some merit too."""

    NONE = 0
    RETAILER = 1
    RETAILER_AND_NUMBER = 2
    RETAILER_AND_TIME = 3
    WEEKS = 4
    SURE = 5


def find_header(grid: Grid, options: ReadOptions) -> Header | None:
    """The first row that is surely a header, or else the first of the likeliest."""
    best, best_merit = None, _Merit.NONE
    above: list[Line] = []
    for header in _candidates(grid, options):
        merit = _merit(header, above, options)
        if merit is _Merit.SURE:
            return header
        if merit > best_merit:
            best, best_merit = header, merit
        above.append(header.headings)
    return best


def _merit(header: Header, above: list[Line], options: ReadOptions) -> _Merit:
    line = header.headings
    parts, weeks = _parts(line, options), _week_columns(line)
    has_retailer = Part.RETAILER in parts
    has_time = bool(parts & {Part.WEEK, Part.DATE}) and len(line) > 2
    is_long = has_time and bool(parts & {Part.UNITS, Part.SHIPPED})
    is_wide = len(weeks) > 2 or any(column + 1 in weeks for column in weeks)
    if has_retailer and (is_long or is_wide):
        return _Merit.SURE
    if _counts_up(line) and not _is_under_headings(weeks, above, header):
        return _Merit.WEEKS
    if is_long or (has_retailer and (has_time or 1 in map(week_number, line.values()))):
        return _Merit.RETAILER_AND_TIME
    if has_retailer:
        return _Merit.RETAILER_AND_NUMBER if weeks else _Merit.RETAILER
    return _Merit.NONE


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


def _is_retailer(cell: Cell, options: ReadOptions) -> bool:
    found = part_of(cell, options)
    return found is not None and found[0] is Part.RETAILER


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
    names = [column for column, cell in upper.items() if _is_retailer(cell, options)]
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
    first = min(upper)
    if _counts_up(upper):
        weeks = _week_columns(upper)
        return min(lower) < weeks[0] and set(_week_columns(lower)) <= set(weeks)
    if first in lower and setting_named(text_of(upper[first])):
        return False
    has_values = any(is_amount(cell) or ":" in text_of(cell) for cell in upper.values())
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
            return _is_measure(lower[column]) or (
                numbered_above and _counts_up(upper) and is_week(lower[column])
            )
        return bool(setting_named(text_of(upper[column]))) and _is_measure(lower[column])

    weeks = _week_columns(upper)
    numbered_above = weeks == _week_columns(lower) and all(week_number(upper[c]) for c in weeks)
    raised = {column: cell for column, cell in upper.items() if says_more(column)}
    return Header(top, top + 1, dict(sorted((lower | raised).items())), dict.fromkeys(raised, top))
