"""The Events and Past events tables, checked and laid over the rows and weeks that they touch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Bools, Floats, Ints, floats
from slcp_xl.core.events.lessons import Lessons, Teachers
from slcp_xl.core.events.marks import Marks
from slcp_xl.core.problem import Events
from slcp_xl.messages import InputError, Note, counted, some_of
from slcp_xl.planning.names import Roll, loosely, products_of, retailers_of
from slcp_xl.planning.supply import week_within
from slcp_xl.tables.business import Business, Event, Number
from slcp_xl.tables.table import Table

_MOST_EXPLAINED = 6
_LIKELY_PRICES = 0.1, 1.5  # times the usual one


def event_names(business: Business) -> dict[str, int]:
    """A code for each event, now or in the past, by its name in any case and spacing."""
    spelt = {event.name.text for event in (*business.events, *business.past_events)}
    return {name: code for code, name in enumerate(sorted(set(map(loosely, spelt))))}


def event_spellings(business: Business) -> dict[int, str]:
    """This season's events as the planner wrote them, by code."""
    codes = event_names(business)
    return {codes[loosely(event.name.text)]: event.name.text for event in business.events}


class Diary:
    """The `events` of a `table`. A line for fewer rows wins over one for all of them and more."""

    def __init__(
        self, events: Sequence[Event], table: Table, weeks: int, business: Business, season: str
    ) -> None:
        self._events, self._table, self._weeks = events, table, weeks
        self._rolls = products_of(table, business), retailers_of(table), _seasons(table, events)
        self._groups: dict[int, tuple[Ints, Ints]] = {}
        names = event_names(business)
        self.names = len(names)
        self._name = np.array([names[loosely(event.name.text)] for event in events])
        # The latest first, since the end of a span is the week that was typed.
        week_within(max((e.week for e in events), key=lambda week: week.value), weeks, season)
        week = np.array([week_within(event.week, weeks, season) for event in events])
        scopes, rows = zip(*map(self._rows_of, events), strict=True)
        self._scope, counts = np.array(scopes), np.array([len(each) for each in rows])
        self._idle = [event for event, count in zip(events, counts, strict=True) if not count]
        # From here on, an entry for each line and row.
        self._line = np.repeat(np.arange(len(events)), counts)
        self._cell = np.concatenate(rows) * weeks + week[self._line]

        uplifts = [event.uplift for event in events]
        kept = self._settled(self._cell * self.names + self._name[self._line], uplifts, "uplift")
        self._marked = line = self._line[kept]
        row, week = np.divmod(self._cell[kept], weeks)
        self.marks = Marks(row, week, self._name[line], 1 + _values(uplifts)[line])

    def _prices(self, usual: Floats) -> Floats:
        """By row and week."""
        prices = [event.price for event in self._events]
        kept = self._settled(self._cell, prices, "price")
        table, given = np.repeat(usual, self._weeks), _values(prices)[self._line[kept]]
        table[self._cell[kept]] = np.where(np.isnan(given), table[self._cell[kept]], given)
        return table.reshape(-1, self._weeks)

    def on_prices(self, usual: Floats) -> Iterator[Note]:
        """A price that is meant for another product, or as a discount, would pass for revenue."""
        prices = [event.price for event in self._events]
        kept = self._settled(self._cell, prices, "price")
        line, row = self._line[kept], self._cell[kept] // self._weeks
        given, (least, most) = _values(prices)[line], _LIKELY_PRICES
        odd = np.flatnonzero((given > most * usual[row]) | (given < least * usual[row]))
        if odd.size and (price := prices[line[odd[0]]]):
            product, count = self._rolls[0].by_row[row[odd[0]]], len(np.unique(line[odd]))
            text = (
                f"{price.place}: the price is {price.value:.15g}, where {product or 'the product'} "
                f"usually sells at {usual[row[odd[0]]]:.15g}. It must be what the customer pays, "
                "and a line with no product sets it for every product."
            )
            more = f" The same goes for {counted(count - 1, 'more line')}." * (count > 1)
            yield Note(text + more, warning=True)

    def planned(self, usual_price: Floats, lessons: Lessons) -> "Planned":
        marks = self.marks
        is_new = np.isnan(marks.factor) & (lessons.occurrences[marks.name] == 0)
        return Planned(
            marks, self._prices(usual_price), self.names, marks[is_new] if is_new.any() else None
        )

    def notes(self) -> Iterator[Note]:
        if self._idle:
            places = some_of([event.name.place for event in self._idle])
            text = f"{places}: {self._table.name} has no such row, so the event is left out."
            yield Note(text, warning=True)
        acts = np.flatnonzero(self.marks.factor != 1)
        cells = self.marks.row[acts] * self._weeks + self.marks.week[acts]
        if (shared := np.flatnonzero(np.diff(cells) == 0)).size:
            one, other = (self._events[self._marked[acts[shared[0] + n]]].name for n in (0, 1))
            yield Note(
                f'Where events fall together, as "{one.text}" ({one.place}) and "{other.text}" '
                f"({other.place}) do, their uplifts multiply."
            )

    def explain(self, lessons: Lessons, teachers: Teachers) -> Iterator[Note]:
        """What was learned for the blank uplifts."""
        blank = np.flatnonzero(np.isnan(self.marks.factor))
        learned, unknown = [], []
        for code in np.unique(self.marks.name[blank]):
            own = blank[self.marks.name[blank] == code]
            name = self._events[self._marked[own].min()].name
            if not lessons.occurrences[code]:
                unknown.append(f'"{name.text}" ({name.place})')
                continue
            factor, doubt = lessons.of(self.marks[own], teachers)
            middle, reach = factor.mean() * np.exp(-doubt.mean() / 2), 1.28 * doubt.mean() ** 0.5
            low, high = middle * np.exp([-reach, reach]) - 1
            learned.append(
                f'"{name.text}" {factor.mean() - 1:+.0%} (80% range {low:+.0%} to {high:+.0%}, '
                f"seen {counted(lessons.occurrences[code], 'time')})"
            )
        if learned and lessons.week_after is not None:
            learned.append(f"the week after one {lessons.factor[lessons.week_after, -1] - 1:+.0%}")
        if learned:
            listed = some_of(learned, most=_MOST_EXPLAINED)
            yield Note(f"Uplifts learned from past events, on average: {listed}.")
        if unknown:
            text = (
                f"No uplift is given for {some_of(unknown)}, and no past event of that name shows "
                "one. Demand is raised only once this season's sales clearly show by how much. "
                "Give the uplift, or 0% if there is none."
            )
            yield Note(text, warning=True)

    def _rows_of(self, event: Event) -> tuple[int, Ints]:
        """A bit for each of product, retailer and season that it names, and the rows it touches."""
        named = [
            (1 << bit, roll, roll.require(name))
            for bit, (roll, name) in enumerate(
                zip(self._rolls, (event.product, event.retailer, event.season), strict=True)
            )
            if name
        ]
        scope = sum(bit for bit, _, _ in named)
        key = 0
        for _, roll, code in named:
            key = key * len(roll.names) + code
        if scope not in self._groups:
            keys = np.zeros(len(self._table.retailers), dtype=np.int64)
            for _, roll, _ in named:
                keys = keys * len(roll.names) + roll.codes
            order = keys.argsort(kind="stable")
            self._groups[scope] = order, keys[order]
        order, keys = self._groups[scope]
        return scope, order[keys.searchsorted(key) : keys.searchsorted(key, "right")]

    def _settled(self, group: Ints, numbers: list[Number | None], noun: str) -> Ints:
        """The one entry that stands in each `group`, in the groups' order."""
        value, scope = _values(numbers)[self._line], self._scope[self._line]
        order = np.lexsort((-scope, np.isnan(value), group))
        is_first = np.diff(group[order], prepend=-1) > 0
        winner = order[is_first][is_first.cumsum() - 1]
        gives_way = (scope[order] & ~scope[winner] == 0) & (scope[order] != scope[winner])
        differs = ~np.isnan(value[order]) & (value[order] != value[winner])
        if (clashes := np.flatnonzero(differs & ~gives_way)).size:
            entry = order[clashes[0]]
            one, other = numbers[self._line[entry]], numbers[self._line[winner[clashes[0]]]]
            assert one
            assert other
            row, week = divmod(int(self._cell[entry]), self._weeks)
            whose = " at ".join(filter(None, (roll.by_row[row] for roll in self._rolls[:2])))
            style = ".0%" if noun == "uplift" else ".15g"
            raise InputError(
                f"{one.place}: the {noun} for {whose} in week {week + 1} is {one.value:{style}} "
                f"here, but {other.value:{style}} in {other.place}. These events conflict: keep "
                "one, or make them agree."
            )
        return order[is_first]


@dataclass(frozen=True)
class Planned:
    """This season's events, before any uplift is learned."""

    marks: Marks
    price: Floats  # by row and week
    names: int
    unlearned: Marks | None = None  # with no uplift, and none to learn from the history

    def events(self, lessons: Lessons, teachers: Teachers, usual_price: Floats) -> Events | None:
        """None where they change nothing."""
        events = lessons.applied_to(self.marks, teachers, self.price)
        is_ordinary = (events.uplift == 1) & (events.price == usual_price[:, None])
        return None if is_ordinary.all() and not events.doubt.any() else events

    def within(self, rows: Bools) -> "Planned":
        return Planned(self.marks.within(rows), self.price[rows], self.names)


def _values(numbers: list[Number | None]) -> Floats:
    return floats([number.value if number else np.nan for number in numbers])


def _seasons(table: Table, events: Sequence[Event]) -> Roll:
    """A table with no season column is of the one season that its events name."""
    named = {event.season.text for event in events if event.season}
    if table.seasons is None and len(named) == 1:
        return Roll("season", table, [*named] * len(table.retailers))
    return Roll("season", table, table.seasons)
