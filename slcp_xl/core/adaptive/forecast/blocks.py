"""Putting together work that was done a block of rows at a time."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from slcp_xl.core.arrays import ByRow

Table = TypeVar("Table", bound=ByRow)


def joined(parts: Sequence[Table]) -> Table:
    first: Any = parts[0]
    if len(parts) == 1:
        return parts[0]
    columns = ([getattr(part, field.name) for part in parts] for field in fields(first))
    return type(parts[0])(
        *(joined(c) if isinstance(c[0], ByRow) else np.concatenate(c) for c in columns)
    )
