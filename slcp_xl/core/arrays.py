"""Array types, and the few array habits that the whole core shares."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Rows = Ints | Bools | slice


class ByRow:
    """For a dataclass whose every field has one entry a row: `costs[rows]` picks rows."""

    def __getitem__(self, rows: Rows) -> Self:
        instance: Any = self
        picked = {field.name: getattr(self, field.name)[rows] for field in fields(instance)}
        subset: Self = replace(instance, **picked)
        return subset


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


def once_if_same(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """`function(values)`, computed once where all rows share a value, as costs mostly do."""
    if values.size > 1 and (values == values.flat[0]).all():
        return np.broadcast_to(function(values.ravel()[:1])[0], values.shape)
    return function(values)
