"""A product's season forecast, as a lowest, likely and highest demand for each of its rows."""

from dataclasses import replace

import numpy as np

from slcp_xl.core import paper
from slcp_xl.core.arrays import Bools, Floats, Ints
from slcp_xl.core.forecast_range import ForecastRange
from slcp_xl.core.problem import History
from slcp_xl.core.regression import cumulate
from slcp_xl.core.sized_regression import mean_curve
from slcp_xl.core.store_size import PastSizes, sum_within
from slcp_xl.messages import InputError, Note, some_of
from slcp_xl.planning.beliefs import CORNERS, Stated, completed
from slcp_xl.planning.timeline import Timeline
from slcp_xl.planning.values import Values
from slcp_xl.settings import SETTINGS
from slcp_xl.tables.business import Entry


def with_season_forecasts(
    stated: Stated,
    values: Values,
    rows: tuple[Ints, Ints, Ints],
    timeline: Timeline,
    history: History | None,
    notes: list[Note],
) -> Stated:
    """`rows` has each row's product, retailer and first week. Its own figures still win."""
    listing, (product, retailer, start) = values.products, rows
    entries = {code: entry for code, entry in listing.entries.items() if entry.season_forecast}
    if not entries:
        return stated
    forecast = listing.column({code: e.season_forecast for code, e in entries.items()}).values
    if history:
        size, share_by = PastSizes(history).of_store(retailer), cumulate(_curve(history))
    else:
        size, share_by = np.ones(len(product)), paper.table2_regression(timeline.weeks).share_by
    size = size * np.maximum(1 - share_by[start], 1e-9)
    share = size / sum_within(product, size)

    counts, totals = np.bincount(product), np.full((len(listing.roll.names), 3), np.nan)
    for code, entry in entries.items():
        totals[code] = _range_in_all(entry, int(counts[code]), notes)
    own = np.column_stack([values.apart_from_products(name) for name in CORNERS])
    spread = ForecastRange(history)
    corners = completed(totals[product], np.outer(forecast, spread.corners(True)))
    corners *= share[:, None]
    is_learned = np.isnan(totals[product]).all(axis=1)
    variances = np.tile(spread.variances(True), (len(product), 1))
    if history and (is_new := is_learned & ~np.isin(retailer, history.retailer)).any():
        corners[is_new] = np.outer((forecast * share)[is_new], spread.corners(False))
        variances[is_new] = spread.variances(False)
    corners = completed(own, corners)

    text = _explain(spread, [entry.name.text for entry in entries.values()], is_learned)
    notes.append(Note(text, warning=history is None and timeline.observed == 0))
    has, expected = ~np.isnan(forecast), values.in_column("expected")
    by_forecast = np.where(np.isnan(own).all(axis=1), forecast * share, np.nan)
    return replace(
        stated,
        corners=np.where(has[:, None], corners, stated.corners),
        expected=np.where(has & ~expected, by_forecast, stated.expected),
        variances=np.where((is_learned & ~np.isnan(by_forecast))[:, None], variances, np.nan),
        corners_are_own=stated.corners_are_own | has,
        expected_is_own=stated.expected_is_own | has,
    )


def _curve(history: History) -> Floats:
    return mean_curve(np.maximum(history.units, 0.0))


def _range_in_all(entry: Entry, retailers: int, notes: list[Note]) -> Floats:
    """a, b and c beside a forecast are for an average retailer, or for all if they are its size."""
    assert entry.season_forecast
    forecast, cells = entry.season_forecast, [entry.settings.get(name) for name in CORNERS]
    corners = np.array([cell.value if cell else np.nan for cell in cells])
    if np.isnan(corners).all():
        return corners
    are_totals = np.nanmax(corners) * np.sqrt(retailers) > forecast.value
    whose = "all retailers together" if are_totals else "an average retailer"
    corners *= 1 if are_totals else retailers
    for corner, is_wrong in ((0, corners[0] > forecast.value), (2, corners[2] < forecast.value)):
        if is_wrong and (cell := cells[corner]):
            raise InputError(
                f"{cell.place}: {SETTINGS[CORNERS[corner]].mention} is {cell.value:.15g} for "
                f"{whose}, which leaves the season forecast of {forecast.value:.15g} for all "
                f"{retailers:,} ({forecast.place}) outside the range. Correct one of the two."
            )
    note = Note(f"The range beside a season forecast is taken to be for {whose}, and split alike.")
    notes += [note] * (note not in notes)
    if np.isnan(corners[1]):
        corners[1] = np.clip(3 * forecast.value - corners[0] - corners[2], corners[0], corners[2])
    return corners


def _explain(spread: ForecastRange, names: list[str], is_learned: Bools) -> str:
    low, _, high = spread.corners(True)
    how = "by each retailer's size in the history"
    source = "Going by the history"
    if not spread.is_learned:
        how, source = "equally, as there is no history to show the retailers' sizes", "As a guess"
    text = f"The season forecast of {some_of(names)} is split {how}."
    if is_learned.any():
        text += (
            f" {source}, it may miss by about {spread.of_product:.0%} in all, and a retailer may "
            f"sell {low:.0%} to {high:.0%} of its part."
        )
    return text
