"""Reading between the cells of a table, bilinearly. Past an edge, the edge holds."""

import numpy as np
from scipy.sparse import csr_array

from slcp_xl.core.arrays import Floats, Ints


def interpolate(table: Floats, down: Floats, across: Floats) -> Floats:
    """At fractional indices.

    >>> interpolate(np.array([[0.0, 1.0], [10.0, 11.0]]), np.array([0.5, 9.0]), np.array([0.0]))
    array([ 5., 10.])
    """
    corners, down, across = _corners(table.shape, down, across)
    a, b, c, d = map(table.take, corners)
    upper, lower = a + (b - a) * across, c + (d - c) * across
    return np.asarray(upper + (lower - upper) * down)


def weighted_reader(
    shape: tuple[int, ...], down: Floats, across: Floats, weights: Floats
) -> csr_array:
    """Multiplies any flattened table of this `shape`, to sum weighted readings over the last axis.

    >>> reader = weighted_reader((2, 2), np.array([[0.5, 9.0]]), np.array([0.0]), np.array([1, 2]))
    >>> reader @ np.array([0.0, 1.0, 10.0, 11.0])
    array([25.])
    """
    corners, down, across = _corners(shape, down, across)
    parts = [v * h for v in (1 - down, down) for h in ((1 - across) * weights, across * weights)]
    # One is kept for every week, so narrow types halve a long season's memory.
    values = np.concatenate(parts, axis=-1, dtype=np.float32)
    cells = np.concatenate(corners, axis=-1, dtype=np.int32)
    starts = np.arange(0, cells.size + 1, cells.shape[-1], dtype=np.int32)
    return csr_array(
        (values.ravel(), cells.ravel(), starts), (len(starts) - 1, shape[0] * shape[1])
    )


def _corners(
    shape: tuple[int, ...], down: Floats, across: Floats
) -> tuple[list[Ints], Floats, Floats]:
    """The four cells around each place, and how far it lies from the first."""
    height, width = shape
    down, across = np.clip(down, 0, height - 1), np.clip(across, 0, width - 1)
    top = np.minimum(down.astype(np.int64), height - 2)
    left = np.minimum(across.astype(np.int64), width - 2)
    corner = top * width + left
    return [corner + step for step in (0, 1, width, width + 1)], down - top, across - left
