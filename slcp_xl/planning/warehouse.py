"""The warehouse after the coming week's shipments, and what a planner is told of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, nearest, ratio
from slcp_xl.core.decision import Decision
from slcp_xl.core.events.lift import share_of_rest
from slcp_xl.core.policy import Reason
from slcp_xl.core.problem import Problem
from slcp_xl.core.receipts import last_useful_week, next_receipt, received, to_come_in_time
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

IF_PAID_FOR = (
    "If what stays there fetches only its salvage value, set "
    f"{SETTINGS['stock_is_paid'].mention} to yes, and adaptive ships it more freely."
)
_AMPLE = 1.5  # times what the retailers are expected to need


@dataclass(frozen=True)
class Warehouse:
    """By product code. See Plan."""

    season: Season
    replay: Replay

    @cached_property
    def left(self) -> Floats:
        problem = self.season.problem
        had = problem.warehouse + received(problem, 0, self.season.observed + 1)
        return np.maximum(had - self._shipped, 0.0)

    @cached_property
    def still_to_arrive(self) -> Floats:
        return received(self.season.problem, self.season.observed + 1)

    @cached_property
    def next_receipt(self) -> Ints:
        due = next_receipt(self.season.problem, self.season.observed)
        return np.where(due <= last_useful_week(self.season.problem), due + 1, 0)

    @cached_property
    def runs_out(self) -> Ints:
        if self.replay.coming is None:
            return np.zeros(len(self.left), dtype=np.int64)
        return _week_of_running_out(
            self.replay.coming, self.left, least_price_supplied(self.season)
        )

    def notes(self) -> Iterator[Note]:
        yield from self._on_overdrawing()
        if coming := self.replay.coming:
            yield from self._on_shortage(coming)
            if self.season.policy == "adaptive" and not self.season.values.is_set("stock_is_paid"):
                yield from self._on_surplus(coming)

    @cached_property
    def _shipped(self) -> Floats:
        return np.asarray(np.bincount(self.season.problem.product, self.replay.shipped))

    def _on_overdrawing(self) -> Iterator[Note]:
        problem, shipments, drawn = self.season.problem, self.replay.shipments, self._shipped
        stock = SETTINGS["warehouse_stock"].mention
        limit = f"{stock}, which must count the whole season's stock, not only what is left."
        if problem.receipts is not None:
            taken = np.column_stack([np.bincount(problem.product, week) for week in shipments.T])
            drawn = (taken - problem.receipts[:, : shipments.shape[1]]).cumsum(axis=1).max(axis=1)
            limit = (
                f"what the warehouse had by then. Check the receipts' weeks, and {stock}, which "
                "is the stock before the season and not what is left."
            )
        if (products := np.flatnonzero(drawn > problem.warehouse)).size:
            yield Note(f"Recorded shipments{self._of(products)} exceed {limit}", warning=True)

    def _on_shortage(self, coming: Decision) -> Iterator[Note]:
        season, rationed = self.season, coming.reason == Reason.RATIONED
        if (now := np.unique(season.problem.product[rationed])).size:
            outcome = "Stock goes where it earns most"
            if not coming.quantity[np.isin(season.problem.product, now)].any():
                outcome = "It has too little for any shipment"
            elif not season.products:
                outcome += f", which leaves less for {season.name_rows(rationed)}"
            text = f"The warehouse cannot meet every request{self._of(now, 'for')} this week."
            yield Note(f"{text} {outcome}.{self._relief(now)}", warning=True)
        if (later := np.setdiff1d(np.flatnonzero(self.runs_out), now)).size:
            week = self.runs_out[later].min()
            when = f", the first in week {week}"
            if later.size == 1:
                left = counted(self.left[later[0]], "unit")
                when = f": with {left} left, it falls short of the forecast from week {week}"
            text = f"The warehouse is expected to run out{self._of(later)}{when}."
            yield Note(text + self._relief(later), warning=True)

    def _on_surplus(self, coming: Decision) -> Iterator[Note]:
        problem, now = self.season.problem, self.season.observed
        is_open = (
            problem.calendar.next_arrival(np.full(problem.rows, now), problem.weeks) < problem.weeks
        )
        is_open &= problem.costs.understock > 0
        stock = np.nan_to_num(self.left + to_come_in_time(problem, now), posinf=0.0)
        stock *= np.bincount(problem.product, is_open) > 0
        need = (coming.proposal.rest.mean - coming.week.position - coming.quantity).clip(min=0)
        is_marked_down = np.zeros(len(stock), dtype=bool)
        if problem.events is not None:
            is_low = is_open & (problem.events.price[:, -1] <= problem.costs.cost)
            is_marked_down = np.bincount(problem.product, is_low) > 0
        if (products := np.flatnonzero(is_marked_down & (stock > 0) & (self.runs_out == 0))).size:
            text = f"No stock leaves the warehouse for a markdown below cost{self._of(products)}."
            yield Note(f"{text} {IF_PAID_FOR}", warning=True)
        elif (products := np.flatnonzero(stock > _AMPLE * np.bincount(problem.product, need))).size:
            yield Note(
                f"The warehouse has more{self._of(products)} than is likely to sell. {IF_PAID_FOR}"
            )

    def _of(self, products: Ints, word: str = "of") -> str:
        listed = some_of([self.season.product_names[code] for code in products[:5]], products.size)
        return f" {word} {listed}" if self.season.products else ""

    def _relief(self, products: Ints) -> str:
        """What to add to a warning that these products are short."""
        weeks = self.next_receipt[products]
        if not weeks.any():
            return ""
        if products.size > 1:
            return f" The next receipt for any of them is due in week {weeks[weeks > 0].min()}."
        units = to_come_in_time(self.season.problem, self.season.observed)[products[0]]
        return (
            f" That allows for the {counted(units, 'unit')} still to arrive, from week {weeks[0]}."
        )


def within_reach(problem: Problem, demand: Floats, least_price: Floats | float) -> Floats:
    """The part of the last weeks' `demand` that a shelf can turn over, above `least_price`."""
    calendar = problem.calendar
    turnover = problem.sizes.capacity / (calendar.lead_time + calendar.review_interval)
    demand = np.minimum(demand, turnover[:, None])
    if problem.events is None:
        return demand
    price = problem.events.price[:, problem.weeks - demand.shape[1] :]
    return demand * (price > np.reshape(least_price, (-1, 1)))


def least_price_supplied(season: Season) -> Floats | float:
    """Only `adaptive` decides by a week's price."""
    if season.policy != "adaptive":
        return -np.inf
    return (
        season.problem.costs.salvage if season.problem.stock_is_paid else season.problem.costs.cost
    )


def _ships_again(decision: Decision) -> Bools:
    problem = decision.problem
    has_time = problem.calendar.cover_end(decision.week.index, problem.weeks) < problem.weeks
    is_done = np.isin(decision.reason, [Reason.ONLY_SHIPMENT, Reason.SHIPS_ONCE, Reason.NO_MARGIN])
    return has_time & ~is_done


def _week_of_running_out(decision: Decision, left: Floats, least_price: Floats | float) -> Ints:
    """By product: the first week whose expected demand `left` and receipts cannot meet, or 0."""
    problem, now = decision.problem, decision.week.index
    runs_out = np.zeros(len(left), dtype=np.int64)
    if not np.isfinite(left).any():
        return runs_out
    stock = np.maximum(decision.week.position, decision.proposal.before_arrival) + decision.quantity
    rest, product = decision.proposal.rest.mean, problem.product
    due = [rest * share_of_rest(problem, now, week + 1) for week in range(now, problem.weeks)]
    due_by = within_reach(problem, np.diff(due, axis=0, prepend=0).T, least_price).cumsum(axis=1)
    needs = (due_by - stock[:, None]).clip(min=0) * _ships_again(decision)[:, None]
    # A receipt meets a week's demand only if it comes a lead time before, for the typical unit.
    waiting = np.bincount(product, rest * problem.calendar.lead_time, len(left))
    lead_time = nearest(ratio(waiting, np.bincount(product, rest, len(left))))
    for week in range(problem.weeks, now, -1):
        need, supply = needs[:, week - now - 1], left
        if problem.receipts is not None:
            in_time = np.arange(now + 1, problem.weeks) < week - lead_time[:, None]
            supply = left + (problem.receipts[:, now + 1 :] * in_time).sum(axis=1)
        runs_out[np.bincount(product, need, len(left)) > supply + 0.5] = week
    runs_out[problem.product[decision.reason == Reason.RATIONED]] = now + 1
    return runs_out
