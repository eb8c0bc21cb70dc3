"""A bounded, repeatable sample of a large table.

A few large products and stores hold most of a chain's money. So the largest are always taken, and
each of the others stands for several of about its size.
"""

from dataclasses import dataclass

import numpy as np

from slcp_xl.core.arrays import Floats, Ints, floats

_POWER = 0.75  # of its size: about how a row's cost grows


@dataclass(frozen=True)
class Sampled:
    rows: Ints
    weight: Floats  # how many rows each stands for
    product_weight: Floats  # the same for each of their products


def sample_rows(product: Ints, size: Floats, most: int, fewest_products: int) -> Sampled:
    """About `most` rows of a sorted `product`: several of each, to show what they share."""
    _, firsts, counts = np.unique(product, return_index=True, return_counts=True)
    if len(product) <= most:
        return Sampled(np.arange(len(product)), np.ones(len(product)), np.ones(len(counts)))
    totals = np.add.reduceat(size, firsts)
    products, weight = _chosen(totals, max(most * len(counts) // len(product), fewest_products))
    claim = weight * totals[products] ** _POWER
    rows, weights = [], []
    for each, times, wanted in zip(products, weight, most * claim / claim.sum(), strict=True):
        own = np.arange(firsts[each], firsts[each] + counts[each])
        chosen, within = _chosen(size[own], max(round(wanted), 1))
        rows.append(own[chosen])
        weights.append(times * within)
    return Sampled(np.concatenate(rows), np.concatenate(weights), weight)


def _chosen(size: Floats, count: int) -> tuple[Ints, Floats]:
    """Some entries, in order, and weights that give them the size of all."""
    if count >= len(size):
        return np.arange(len(size)), np.ones(len(size))
    order = np.argsort(-size, kind="stable")
    claim = size[order] ** _POWER
    from_here = claim[::-1].cumsum()[::-1]
    sure = int((claim * (count - np.arange(len(size))) >= from_here)[: count - 1].sum())
    steps = (np.arange(count - sure) + 0.5) / (count - sure)
    picked = sure + np.searchsorted(claim[sure:].cumsum(), steps * from_here[sure])
    share = size[order[sure:]].sum() / (size[order[picked]] / claim[picked]).sum()
    weight = floats(np.bincount(order[picked], share / claim[picked], len(size)))
    weight[order[:sure]] = 1
    return np.flatnonzero(weight), weight[weight > 0]
