"""What a planner is told of empty shelves, and of rows that stopped selling."""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core.arrays import Bools
from slcp_xl.core.lost_sales.estimate import LostSales
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted
from slcp_xl.planning.season import Season
from slcp_xl.planning.stockouts import lost_before_any_stock, missed
from slcp_xl.settings import SETTINGS

_MOST_CELLS_FOR_UNASKED_ESTIMATE = 100_000
_WORTH_ASKING = 0.2  # of all the lost units


def on_shelves(season: Season, result: Replay) -> Iterator[Note]:
    """For a plan."""
    empty = season.shelves.empty
    if season.records.shipped is not None:  # otherwise the stock is our assumption
        is_open = np.arange(season.observed) >= season.problem.calendar.start[:, None]
        empty = empty | is_open & (result.stock == 0)
    if (emptied := np.any(empty, axis=1)).any():
        text = (
            f"A week ended with an empty shelf for {season.name_rows(emptied)}, so sales may "
            "understate demand."
        )
        lost = season.lost_sales if empty.size <= _MOST_CELLS_FOR_UNASKED_ESTIMATE else None
        if lost and lost.likely >= 1:
            text += f" Empty shelves have {missed(lost)}."
            yield from _on_unstocked(season, lost)
        if not season.is_over:
            text += (
                " The forecast is corrected for the weeks known to have sold out."
                if result.sold_out.any()
                else " The forecast takes the table's figures as they stand."
            )
        yield Note(text)
    if result.coming:
        yield from _on_stalled(season, result.coming.quantity > 0)


def _on_stalled(season: Season, ships: Bools) -> Iterator[Note]:
    count = season.records.on_hand
    is_settled = season.problem.calendar.last_dispatch < season.observed
    if count is not None:
        is_settled |= ~np.isnan(count)
    if (rows := season.shelves.is_stalled_now & (ships | ~is_settled)).any():
        text = (
            f"Sales have stopped for {season.name_rows(rows)}, for longer than chance would "
            f"explain. If the shelf is empty, enter 0 under {SETTINGS['on_hand'].mention}. If the "
            f"product is no longer sold there, set {SETTINGS['last_ship_week'].mention}."
        )
        yield Note(text, warning=bool(ships[rows].any()))


def on_judging(season: Season) -> Iterator[Note]:
    """For a backtest with recorded shipments."""
    if not season.estimates_lost_sales:
        yield Note(
            "The recorded shipments are judged on sales, which hide the demand that they missed: "
            "their real cost may be higher, and the policy that was run looks better than it was."
        )
        return
    if lost := season.lost_sales:
        yield Note(
            f"The records show empty shelves, which {missed(lost)}. Every policy, and what was "
            "really shipped, is judged on sales plus that estimate, and the intervals allow for it."
        )
        yield from _on_unstocked(season, lost)
    else:
        yield Note("The records prove no empty shelf, so sales are taken for demand.")
    if season.shelves.are_books_astray:
        text = (
            "Several rows ran out at a balance near 0 but not at it, as after theft or a miscount. "
            "Which weeks ended empty is then a guess: lost sales may lie well outside their range, "
            "and a close verdict may be wrong."
        )
        yield Note(text, warning=True)
    if (stalled := np.any(season.shelves.stalled, axis=1)).any():
        text = (
            f"Sales stopped for weeks for {season.name_rows(stalled)}, though the records show "
            "stock. That is taken as no demand. If the shelf was really empty, sales were lost, "
            "and what was shipped looks better than it was."
        )
        yield Note(text, warning=True)


def _on_unstocked(season: Season, lost: LostSales) -> Iterator[Note]:
    units = lost_before_any_stock(season.problem, lost, season.records)
    if units.sum() >= max(_WORTH_ASKING * lost.likely, 1):
        text = (
            f"Lost sales include about {counted(units.sum(), 'unit')} for "
            f"{season.name_rows(units > 0)}, from before any stock came. If a row was not on sale "
            f"then, give its {SETTINGS['start_week'].mention}, or delete it."
        )
        yield Note(text, warning=True)
