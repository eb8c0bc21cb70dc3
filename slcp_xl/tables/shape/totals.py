"""Total rows and columns: told from retailers and weeks, checked, and left out."""

from collections.abc import Iterator, Mapping

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, floats
from slcp_xl.messages import some_of
from slcp_xl.tables.shape.layout import Body, Layout
from slcp_xl.tables.shape.names import Names
from slcp_xl.tables.spelling.cells import key_of, quoted, text_of
from slcp_xl.tables.spelling.numbers import both_ways
from slcp_xl.tables.spelling.words import SUMMARY_STEMS, Part, is_statistic, is_total, totalled_in

_MOST_NESTED = 100  # a total is looked for as the sum of up to this many groups above it


def agree(stated: Floats, summed: Floats) -> Bools:
    """A total that is blank or unreadable does not disagree."""
    return ~np.isfinite(stated) | (np.abs(stated - summed) <= 0.01 + 1e-9 * np.abs(summed))


def loose_figures(body: Body, column: int, mark: str | None = None) -> Floats:
    """For a column that is only compared, and so is not complained of."""
    cells = body.column(column)
    point, comma = np.array(list(map(both_ways, cells.distinct))).reshape(-1, 2).T
    if mark is None:  # whole numbers give no clue, but their total may have a separator
        point = np.where(np.isfinite(point) & np.isfinite(comma), np.maximum(point, comma), point)
    first, second = (comma, point) if mark == "," else (point, comma)
    return floats(np.where(np.isinf(first), second, first))[cells.codes]


def check_total_columns(
    body: Body, layout: Layout, rows: Ints, figures: Floats, mark: str | None
) -> None:
    """Each should be the sum of all weeks, or of those since the total before it."""
    weeks, previous = np.array(layout.weeks), -1
    for column in layout.totals:
        stated = loose_figures(body, column, mark)[rows]
        spans = (weeks >= 0, (previous < weeks) & (weeks < column), weeks < column)
        sums = [np.nansum(figures[:, span], axis=1) for span in spans if span.any()]
        previous = column
        summed = max(sums, key=lambda summed: agree(stated, summed).sum())
        wrong = np.flatnonzero(~agree(stated, summed))
        if len(wrong):
            places = [body.place(rows[index], column) for index in wrong[:5]]
            _note_disagreement(body, places, len(wrong), stated[wrong[0]], summed[wrong[0]])
        else:
            body.reading.note(f"the total column {quoted(body.heading(column))} is left out.")


def _note_disagreement(
    body: Body, places: list[str], count: int, stated: float, summed: float
) -> None:
    body.reading.note(
        f"the total in {places[0]} is {stated:,.10g}, but its cells add up to {summed:,.10g}."
        + (f" Totals also disagree in {some_of(places[1:], count - 1)}." if count > 1 else "")
        + " The cells are used, and totals left out. Look for a missing figure; if this is no "
        "total, give it another name.",
        warning=True,
    )


class _Sums:
    """The sums that a total row could stand for, given where the totals are."""

    def __init__(self, figures: Floats, kept: Bools, totals: list[int]) -> None:
        counted = np.where(np.isfinite(figures) & kept[:, None], figures, 0.0)
        counted[totals] = 0
        edges = [*totals, len(figures) - 1]
        running = np.cumsum(counted, axis=0, out=counted)[edges]
        self._up_to = np.vstack([np.zeros(figures.shape[1]), running])

    def of(self, index: int) -> Floats:
        """For the total of that index: the groups above it, all rows, and the group below."""
        up_to = self._up_to
        above = up_to[index + 1] - up_to[max(index - _MOST_NESTED, 0) : index + 1][::-1]
        sums = np.vstack([above, up_to[-1], up_to[index + 2] - up_to[index + 1]])
        return sums[sums.any(axis=1)] if sums.any() else sums

    def include(self, index: int, figures: Floats, is_named: bool) -> bool:
        """One figure can equal a sum by chance, so a row with a name needs two."""
        stated = np.nan_to_num(figures, posinf=0)
        is_telling = np.count_nonzero(stated) > is_named
        return bool(is_telling and agree(stated, self.of(index)).all(axis=1).any())


def total_rows(
    body: Body, layout: Layout, names: Mapping[int, Names], figures: Floats, kept: Bools
) -> list[int]:
    """`names` holds the columns that identify a row."""
    sure, doubtful, statistics = {}, {}, {}
    for row, column, text in _suspects(body, layout, names, kept):
        if is_statistic(text) or (not text and not figures.shape[1]):
            statistics[row] = text
        elif is_total(text) or (text and _is_subtotal(body, layout, names, row, column, text)):
            sure[row] = text
        else:
            doubtful[row] = text
    kept = kept.copy()
    kept[list(statistics)] = False
    candidates = sorted(sure.keys() | doubtful.keys())
    sums = _Sums(figures, kept, candidates) if candidates else None
    for index, row in enumerate(candidates):
        if sums and row not in sure and sums.include(index, figures[row], bool(doubtful[row])):
            sure[row] = doubtful[row]

    if sure:
        _check_total_rows(body, layout, figures, kept, sorted(sure))
    if left_out := sure | statistics:
        listed = [f"{body.reading.grid.top + body.start + row + 1}" for row in sorted(left_out)[:5]]
        shown = quoted(next(filter(None, left_out.values()), "no name"))
        body.reading.note(f"total rows left out: {some_of(listed, len(left_out))} ({shown}).")
    if named := sorted({text for row, text in doubtful.items() if text and row not in sure}):
        body.reading.note(
            f"{some_of(list(map(quoted, named)))} is not the sum of other rows, so it is kept as "
            'a name. If it is a total, delete it or call it "Subtotal".',
            warning=True,
        )
    return list(left_out)


def _suspects(
    body: Body, layout: Layout, names: Mapping[int, Names], kept: Bools
) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of what may name a total. The text is empty if there is no name."""

    def may_be_total(text: str) -> bool:
        return is_total(text) or is_statistic(text) or totalled_in(text) is not None

    for column, named in names.items():
        rows = named.holding(SUMMARY_STEMS)
        if len(rows):
            suspect = named.column.take(rows).compact().where(may_be_total) & kept[rows]
            yield from ((row, column, named.column[row]) for row in rows[suspect].tolist())

    retailer = layout.parts[Part.RETAILER]
    unnamed = np.flatnonzero(names[retailer].equal_to("") & kept)
    labelled = np.zeros(len(unnamed), np.bool_)
    for column in [*layout.others, *layout.settings] if len(unnamed) else []:
        cells = body.column(column).take(unnamed).compact()
        found = cells.where(lambda cell: may_be_total(text_of(cell)))
        labelled |= found
        for index in np.flatnonzero(found).tolist():
            yield int(unnamed[index]), column, text_of(cells[index])
    for named in names.values():
        labelled |= ~named.equal_to("")[unnamed]
    yield from ((row, retailer, "") for row in unnamed[~labelled].tolist())


def _is_subtotal(
    body: Body, layout: Layout, names: Mapping[int, Names], row: int, column: int, text: str
) -> bool:
    """Whether "North Total" lacks what a real row has: a product, a week, or its region."""
    if column not in names or any(not names[c].column[row] for c in names if c > column):
        return True
    return row > 0 and any(
        key_of(text_of(body.column(other)[row - 1])) == totalled_in(text)
        and not text_of(body.column(other)[row])
        for other in [*layout.others, *names]
    )


def _check_total_rows(
    body: Body, layout: Layout, figures: Floats, kept: Bools, totals: list[int]
) -> None:
    sums = _Sums(figures, kept, totals)
    wrong = []
    for index, row in enumerate(totals):
        possible = sums.of(index)
        agreeing = agree(figures[row], possible)
        best = agreeing.sum(axis=1).argmax()
        wrong += [(row, week, possible[best, week]) for week in np.flatnonzero(~agreeing[best])]
    if wrong:
        places = [body.place(row, layout.figures[week]) for row, week, _ in wrong[:5]]
        row, week, summed = wrong[0]
        _note_disagreement(body, places, len(wrong), figures[row, week], summed)


def warn_of_unnamed_total(body: Body, rows: Ints, figures: Floats, retailers: Names) -> None:
    """A first or last row such as "Company" that is the sum of all the others."""
    if len(rows) < 4 or not figures.shape[1]:
        return
    ends = np.nan_to_num(figures[[0, -1]], posinf=0)
    probe = ends.sum(axis=0).argmax()  # one week rules out nearly every table
    for index in np.flatnonzero(2 * ends[:, probe] == np.nansum(figures[:, probe])):
        if (
            np.count_nonzero(ends[index]) > 1
            and agree(2 * ends[index], np.nansum(figures, 0)).all()
        ):
            body.reading.note(
                f"{quoted(retailers.column[rows[-index]])} is the sum of all other rows, but is "
                'kept as a retailer. If it is a total, delete it or call it "Total".',
                warning=True,
            )
