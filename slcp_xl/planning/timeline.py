"""How long the season is, how much of it has passed, and what blank weeks mean."""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, compact, first_weeks, weeks_filled
from slcp_xl.core.regression import stretch
from slcp_xl.core.replay import Records
from slcp_xl.messages import InputError, Note, counted, some_of, week_span
from slcp_xl.planning.values import Values
from slcp_xl.settings import SETTINGS
from slcp_xl.tables.table import Inputs, Table

_WEEKS, _THROUGH = SETTINGS["weeks"].mention, SETTINGS["through_week"].mention


@dataclass(frozen=True)
class Timeline:
    weeks: int
    units: Floats  # the observed weeks, with no blanks
    is_cut: bool  # whether later sales were left out, so that we are planning a past Monday

    @property
    def observed(self) -> int:
        return int(self.units.shape[1])


def read_timeline(inputs: Inputs, values: Values, notes: list[Note]) -> Timeline:
    sales = inputs.sales
    weeks = int(values.number("weeks", sales.units.shape[1]))
    if weeks == 0 and inputs.history is not None:
        weeks = weeks_filled(~np.isnan(inputs.history.units))
        notes.append(Note(f"The season is taken to last {weeks} weeks, as the history does."))
    if weeks == 0:
        raise InputError(f"{sales.name}: the table has no week columns. Add them, or set {_WEEKS}.")

    filled, selling = weeks_filled(~np.isnan(sales.units)), weeks_filled(_is_nonzero(sales.units))
    observed = int(values.number("through_week", min(filled, weeks)))
    if observed > weeks:
        raise InputError(
            f"{values.place('through_week')}: {_THROUGH} is {observed}, but the season has "
            f"{counted(weeks, 'week')}. Lower it, or raise {_WEEKS}."
        )
    if selling > observed:
        cause = _THROUGH if values.is_set("through_week") else _WEEKS
        text = f"Sales after week {observed} are left out, because {cause} is {observed}."
        notes.append(Note(text, warning=True))
    elif selling < observed and not values.is_set("through_week"):
        text = (
            f"No retailer sold anything in {week_span(selling + 1, observed)}; the zeros are "
            f"taken as real. If they stand for weeks still to come, set {_THROUGH} to {selling}."
        )
        notes.append(Note(text, warning=True))

    units = first_weeks(sales.units, observed)
    is_open = np.arange(observed) >= compact(values.whole_by_row("start_week"))[..., None] - 1
    if (early := ~is_open & _is_nonzero(units)).any():
        raise InputError(
            f"{cells(sales, early)}: there are sales before the row's "
            f"{SETTINGS['start_week'].mention}. Clear them, or start the row earlier."
        )
    blank = np.isnan(units)
    notes += _explain_blanks(sales, (blank & is_open)[:, : sales.units.shape[1]])
    if observed > sales.units.shape[1]:
        absent = week_span(sales.units.shape[1] + 1, observed)
        notes.append(Note(f"{sales.name} lacks {absent}, taken as no sales.", warning=True))
    # Stored week by week, as every replay reads it.
    units = np.asfortranarray(np.where(blank, 0.0, units) if blank.any() else units)
    return Timeline(weeks, units, is_cut=selling > observed)


def _explain_blanks(sales: Table, blank: Bools) -> list[Note]:
    if not blank.any():
        return []
    text = f"Blank inside the observed weeks, so taken as no sales: {cells(sales, blank)}."
    notes = [Note(text, warning=bool(blank[:, -1].any()))]
    if (empty := np.flatnonzero(blank.all(axis=1))).size:
        names = some_of([f'"{sales.retailers[row]}"' for row in empty[:5]], empty.size)
        text = (
            f"No week is filled in for {names}, but shipments are planned all the same. Delete a "
            f"row that is no retailer, or give a late one its {SETTINGS['start_week'].mention}."
        )
        notes.insert(0, Note(text, warning=True))
    return notes


def read_history(history: Table, weeks: int, notes: list[Note]) -> tuple[Floats, Bools]:
    """Past seasons redrawn to this season's length, and which of the table's rows they are."""
    units, kept = finished_seasons(history, notes)
    return redrawn(units, weeks, notes), kept


def finished_seasons(history: Table, notes: list[Note]) -> tuple[Floats, Bools]:
    blank = np.isnan(history.units)
    kept, length = ~np.all(blank, axis=1), weeks_filled(~blank)
    if length == 0:
        raise InputError(f"{history.name}: the history has no sales. Fill it in, or leave it out.")
    if not kept.all():
        notes.append(Note(f"Left out of the history, as blank: {counted((~kept).sum(), 'row')}."))
    if (gaps := blank[:, :length] & kept[:, None]).any():
        notes.append(Note(f"Blank in the history, so taken as no sales: {cells(history, gaps)}."))
    return np.nan_to_num(history.units[kept, :length]), kept


def redrawn(units: Floats, weeks: int, notes: list[Note]) -> Floats:
    if (length := units.shape[1]) == weeks:
        return units
    text = (
        f"The history has {counted(length, 'week')} and this season {weeks}, so each past "
        f"season is redrawn over {counted(weeks, 'week')} with its total kept. "
        f"If this season's length is wrong, set {_WEEKS}."
    )
    notes.append(Note(text, warning=True))
    return stretch(units, weeks)


def read_records(inputs: Inputs, values: Values, timeline: Timeline, notes: list[Note]) -> Records:
    return Records(
        None if inputs.shipped is None else _read_shipped(inputs.shipped, timeline, notes),
        values.by_row("on_hand") if values.is_set("on_hand") else None,
        values.by_row("override") if values.is_set("override") else None,
    )


def _read_shipped(shipped: Table, timeline: Timeline, notes: list[Note]) -> Floats:
    known = np.nan_to_num(shipped.units)
    if (wrong := (known < 0) | (known != np.floor(known))).any():
        raise InputError(
            f"{cells(shipped, wrong)}: a shipment must be a whole number of units, 0 or more. "
            f"For stock that was sent back, enter a count under {SETTINGS['on_hand'].mention}."
        )
    observed = timeline.observed
    filled, last = weeks_filled(~np.isnan(shipped.units)), weeks_filled(known > 0)
    if filled < observed == timeline.weeks:  # in a running season, the guards warn of it
        unrecorded = week_span(filled + 1, observed)
        notes.append(Note(f"{shipped.name} has nothing for {unrecorded}: taken as none shipped."))
    records = np.nan_to_num(first_weeks(shipped.units, observed))
    if timeline.is_cut:
        return records
    if observed < timeline.weeks and known[:, observed : observed + 1].any():
        text = (
            f"{shipped.name} already records week {observed + 1}. Its figures stand as this "
            "week's shipments: do not send them a second time."
        )
        notes.append(Note(text, warning=True))
        records = np.column_stack([records, shipped.units[:, observed]])
    if last > (used := min(observed + 1, timeline.weeks)):
        text = (
            f"{shipped.name} has shipments after week {used}, which are left out. "
            "If they have really left, bring the sales up to date."
        )
        notes.append(Note(text, warning=True))
    return records


def cells(table: Table, where: Bools) -> str:
    """The first few cells that `where` marks, and how many more there are."""
    marked = np.argwhere(where)
    return some_of([table.place(int(row), int(week)) for row, week in marked[:5]], len(marked))


def _is_nonzero(units: Floats) -> Bools:
    return (units > 0) | (units < 0)
