"""Which rows under the header hold data, and whose they are."""

import re
from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.messages import some_of
from slcp_xl.tables.column import Column
from slcp_xl.tables.shape.layout import Body, Layout
from slcp_xl.tables.shape.names import Names, check_names
from slcp_xl.tables.shape.totals import total_rows, warn_of_unnamed_total
from slcp_xl.tables.spelling.cells import filled_cells, quoted, text_of
from slcp_xl.tables.spelling.values import is_amount
from slcp_xl.tables.spelling.words import Part, setting_named

_LONGEST_FOOTER = 100
_REMARK = re.compile(
    r"(source|notes?|fuente|notas?) ?:|[*#] ?[a-z]+ |\(?\d+ (rows?|records|filas|registros)\b"
    r"|(generated|printed|exported|created|generado|impreso|exportado)\b.*(\d| by | por )"
    r"|(page|página) \d+ (of|de) |end of (report|file|data)|fin del informe"
    r"|confiden[tc]ial$|[-=_*]{3}",
    re.IGNORECASE,
)
_PROSE = re.compile(r".*: |(\S+ ){4}")


@dataclass(frozen=True)
class DataRows:
    """`rows` and `footer` count in the body. `figures` and `names` have an entry a data row."""

    rows: Ints
    figures: Floats
    names: dict[Part, Column[str]]
    footer: list[int]


def data_rows(body: Body, layout: Layout, figures: Floats) -> DataRows:
    parts = {
        part: column
        for part in (Part.RETAILER, Part.PRODUCT, Part.WEEK)
        if (column := layout.parts.get(part)) is not None
        and (part is not Part.PRODUCT or body.is_filled(column))
    }
    names = {column: Names(body.column(column)) for column in sorted(parts.values())}
    retailers = names[parts[Part.RETAILER]]
    blanks = {column: named.equal_to("") for column, named in names.items()}
    has_figures = ~np.isnan(figures).all(axis=1)
    # A product or a price filled down past the last retailer makes no row.
    kept = has_figures | ~blanks[parts[Part.RETAILER]]

    footer = _footer(body, kept, figures)
    kept[footer] = False
    kept[_repeated_headers(body, layout, retailers)] = False
    kept[total_rows(body, layout, names, figures, kept)] = False
    if layout.is_long:
        _drop_remarks(body, kept, ~has_figures & blanks[parts[Part.WEEK]], retailers)

    rows = np.flatnonzero(kept)
    figures = figures if kept.all() else figures[rows]
    for part in parts.keys() - {Part.WEEK}:
        check_names(body, parts[part], names[parts[part]], kept)
    if not layout.is_long:
        warn_of_unnamed_total(body, rows, figures, retailers)
    columns = {column: named.column.take(rows) for column, named in names.items()}
    blanks = {column: blank[rows] for column, blank in blanks.items()}
    if Part.PRODUCT in parts and blanks[parts[Part.PRODUCT]].all():
        del columns[parts[Part.PRODUCT]], blanks[parts.pop(Part.PRODUCT)]
    _fill_down(body, columns, blanks)
    for part, column in parts.items():
        _require(body, part, column, rows[blanks[column]])
    return DataRows(rows, figures, {p: columns[c].compact() for p, c in parts.items()}, footer)


def _footer(body: Body, kept: Bools, figures: Floats) -> list[int]:
    """Remarks and settings under the last row of data."""
    grid = body.reading.grid
    last_rows = np.flatnonzero(kept)[-_LONGEST_FOOTER:].tolist()
    gap = next((row for row in reversed(last_rows) if row and not kept[row - 1]), None)
    has_full_rows = (np.isfinite(figures[last_rows]).sum(axis=1) > 1).any()
    footer, remarks = [], []
    for row in reversed(last_rows):
        first, *rest = filled_cells(grid.rows[body.start + row]).values()
        text = text_of(first)
        is_set_apart = gap is not None and row >= gap
        setting = setting_named(text)
        # "C" is a retailer, and "c" a setting only where a blank row sets it apart.
        is_label = setting and (len(text) > 2 or (text == setting.symbol and is_set_apart))
        if is_label and has_full_rows and sum(map(is_amount, rest)) <= 1 and (rest or is_set_apart):
            footer.append(row)
        elif not any(map(is_amount, rest)) and (
            _REMARK.match(text) or (is_set_apart and has_full_rows and _PROSE.match(text))
        ):
            footer.append(row)
            remarks.append(quoted(text))
        else:
            break
    if remarks:
        body.reading.note(f"remarks under the table, not retailers: {some_of(remarks[::-1])}.")
    return footer[::-1]


def _repeated_headers(body: Body, layout: Layout, retailers: Names) -> Ints:
    """A report printed in pages repeats its header. Another header starts another table."""
    column = layout.parts[Part.RETAILER]
    heading = body.heading(column)
    rows = np.flatnonzero(retailers.equal_to(heading)) if heading else np.empty(0, np.int64)
    differs = np.zeros(len(rows), np.bool_)
    for other in layout.figures if len(rows) else []:
        differs |= [
            text_of(body.column(other)[row]) != body.heading(other) for row in rows.tolist()
        ]
    body.reading.complain_of(
        rows[differs],
        lambda row: (
            f"{body.place(row, column)}: a second table seems to start here. Move it to "
            "a sheet of its own."
        ),
    )
    return rows


def _drop_remarks(body: Body, kept: Bools, bare: Bools, retailers: Names) -> None:
    rows = np.flatnonzero(kept & bare)
    if len(rows):
        kept[rows] = False
        shown = some_of([quoted(retailers.column[row]) for row in rows[:5]], len(rows))
        body.reading.note(f"lines with no week and no units are left out: {shown}.", warning=True)


def _fill_down(body: Body, columns: dict[int, Column[str]], blanks: dict[int, Bools]) -> None:
    """A pivot table, or a merged cell, names each outer group once, on its first row."""
    outer_blank = None
    for column in list(columns)[:-1]:
        blank, named = blanks[column], columns[column]
        if not blank.any() or blank[0]:
            return
        if outer_blank is None:
            is_named_once = np.bincount(named.codes[~blank]).max() == 1
            if not is_named_once or 3 * blank.sum() < len(blank):
                return
        elif (blank & ~outer_blank).any():
            return
        above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
        columns[column], blanks[column], outer_blank = named.take(above), blank[above], blank
        body.reading.note(
            f"a blank under {quoted(body.heading(column))} repeats the cell above it."
        )


def _require(body: Body, part: Part, column: int, lacking: Ints) -> None:
    body.reading.complain_of(
        lacking,
        lambda row: (
            f"{body.place(row, column)}: the row has no {part.value}. Fill it in, or "
            "delete the row."
        ),
    )
