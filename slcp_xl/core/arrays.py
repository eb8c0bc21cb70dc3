"""Array types, and the few array habits that the whole core shares."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Rows = Ints | Bools | slice
Scalar = TypeVar("Scalar", np.float64, np.int64)


class ByRow:
    """For a dataclass whose every field has one entry a row: `costs[rows]` picks rows."""

    def __getitem__(self, rows: Rows) -> Self:
        return self._with_each(lambda field: field[rows] if getattr(field, "ndim", 1) else field)

    @cached_property
    def compact(self) -> Self:
        return self._with_each(compact)

    def _with_each(self, change: Callable[[Any], Any]) -> Self:
        instance: Any = self
        changed = {field.name: change(getattr(self, field.name)) for field in fields(instance)}
        copy: Self = replace(instance, **changed)
        return copy


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def nearest(values: Floats) -> Floats:
    """Round halves up, as Excel does; numpy rounds them to even."""
    return np.floor(values + 0.5)


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """top / bottom, and `otherwise` where bottom is zero."""
    top, bottom = floats(top), floats(bottom)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient, is_zero = floats(top / bottom), bottom == 0
    return np.where(is_zero, otherwise, quotient) if is_zero.any() else quotient


def sums_by(group: Ints, table: Floats | Bools) -> Floats:
    """By group code and week, from a table by row and week."""
    return np.column_stack([np.bincount(group, week) for week in table.T])


def weeks_filled(has_value: Bools) -> int:
    """How many weeks there are through the last that any row marks."""
    return int(np.flatnonzero(has_value.any(axis=0)).max(initial=-1)) + 1


def first_weeks(units: Floats, weeks: int) -> Floats:
    """Just that many, with blanks for any that the table lacks."""
    lacking = weeks - units.shape[1]
    if lacking <= 0:
        return units[:, :weeks]
    return np.pad(units, ((0, 0), (0, lacking)), constant_values=np.nan)


def compact(values: NDArray[Scalar]) -> NDArray[Scalar]:
    """One value in place of many where all rows share it, as settings mostly do.

    It broadcasts like the whole array, and what follows from it alone is worked out only once.
    """
    return values[0, ...] if values.size > 1 and values.min() == values.max() else values
