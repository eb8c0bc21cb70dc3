"""When each row may ship, and in what sizes. Weeks count from 0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints


@dataclass(frozen=True)
class Calendar(ByRow):
    lead_time: Ints
    review_interval: Ints
    start: Ints  # the first week in which the row sells
    last_dispatch: Ints

    @cached_property
    def first_dispatch(self) -> Ints:
        """The week in which a row's first shipment leaves, to be there when it starts."""
        return (self.start - self.lead_time).clip(min=0)

    @cached_property
    def is_weekly_and_instant(self) -> bool:
        """Whether every row has the paper's L = 0 and R = 1, and starts with the season."""
        return not (self.lead_time.any() or self.start.any() or (self.review_interval > 1).any())

    def arrival(self, week: int) -> Ints:
        """The week at whose start a shipment that leaves in `week` is on the shelf."""
        return week + self.lead_time if week else np.zeros_like(self.lead_time)

    def is_review(self, week: int) -> Bools:
        reviews = self._reviews_since_first(week)
        is_due: Bools = reviews == np.floor(reviews)
        return is_due & (reviews >= 0)

    def may_ship(self, week: int, weeks: int) -> Bools:
        in_time = (week <= self.last_dispatch) & (self.arrival(week) < weeks)
        return in_time if self.is_weekly_and_instant else in_time & self.is_review(week)

    def cover_end(self, week: int, weeks: int) -> Ints:
        """When the next shipment after this week's can arrive; `weeks` if there can be none."""
        if self.is_weekly_and_instant:
            return np.where(week < self.last_dispatch, min(week + 1, weeks), weeks)
        first, interval = self._first_and_interval
        dispatch = first + np.maximum(np.floor(self._reviews_since_first(week)) + 1, 0) * interval
        dispatch = dispatch.astype(np.int64)
        arrival = np.minimum(dispatch + self.lead_time, weeks)
        return np.where(dispatch <= self.last_dispatch, arrival, weeks)

    def next_arrival(self, week: Ints, weeks: int) -> Ints:
        """When the first shipment from each row's `week` on can arrive; `weeks` if none can."""
        first, interval = self.first_dispatch, self.review_interval
        dispatch = first - np.minimum(first - week, 0) // interval * interval
        arrival = np.minimum(dispatch + self.lead_time, weeks)
        return np.where(dispatch <= self.last_dispatch, arrival, weeks)

    def last_useful_dispatch(self, weeks: int) -> Ints:
        """The last week in which a shipment can leave and still arrive in the season."""
        latest = np.minimum(self.last_dispatch, weeks - 1 - self.lead_time)
        return np.asarray(latest - (latest - self.first_dispatch) % self.review_interval)

    def allows_one_shipment_only(self, weeks: int) -> Bools:
        second = self.first_dispatch + self.review_interval
        return (second > self.last_dispatch) | (second + self.lead_time >= weeks)

    def _reviews_since_first(self, week: int) -> NDArray[np.float32]:
        first, interval = self._first_and_interval
        return np.asarray((week - first) / interval)

    @cached_property
    def _first_and_interval(self) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Floats divide several times as fast as integers, and are exact at this size."""
        return self.first_dispatch.astype(np.float32), self.review_interval.astype(np.float32)


@dataclass(frozen=True)
class Sizes(ByRow):
    pack: Floats
    minimum: Floats
    capacity: Floats  # on hand and in transit together; inf for no limit
    service_level: Floats  # 0 for none

    @cached_property
    def smallest(self) -> Floats:
        """The least shipment allowed: the minimum, in whole cases."""
        return np.maximum(np.ceil(self.minimum / self.pack), 1) * self.pack

    @cached_property
    def are_free(self) -> bool:
        """Whether any whole number of units may ship, as in the paper."""
        unbounded = np.isinf(self.capacity).all() and not self.service_level.any()
        return bool(unbounded and (self.smallest == 1).all())

    def round_down(self, units: Floats) -> Floats:
        """The largest allowed shipment of at most `units`, which may be none."""
        whole = np.floor(units / self.pack) * self.pack
        return np.where(whole >= self.smallest, whole, 0.0)

    def round_up(self, units: Floats) -> Floats:
        """The smallest allowed shipment of at least `units`."""
        whole = np.maximum(np.ceil(units / self.pack) * self.pack, self.smallest)
        return np.where(units > 0, whole, 0.0)
