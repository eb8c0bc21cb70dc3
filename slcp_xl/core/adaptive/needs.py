"""Each row's demand over the stretches of time that this week's shipment bears on."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from slcp_xl.core.adaptive.distribution import ShiftedLognormal
from slcp_xl.core.adaptive.forecast import Forecast
from slcp_xl.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Needs:
    """The first three are a Proposal's. The reachable leave out sales lost before it arrives."""

    cover: ShiftedLognormal
    rest: ShiftedLognormal
    before_arrival: Floats
    reachable_cover: ShiftedLognormal
    reachable_rest: ShiftedLognormal
    shared_part: Floats

    @classmethod
    def of(cls, forecast: Forecast, arrival: Ints, cover_end: Ints, position: Floats) -> Self:
        """`arrival` and `cover_end` are in weeks from now."""
        in_cover, rest = forecast.weeks_before(cover_end), forecast.rest
        cover = forecast.this_week if (cover_end == 1).all() else forecast.over(in_cover)
        if not arrival.any():
            return cls(cover, rest, np.zeros_like(position), cover, rest, forecast.shared_part)
        # Until the shipment arrives, demand takes stock only while that lasts. So count those
        # weeks by the chance that it does, and add what makes their mean the expected sales.
        is_early = forecast.weeks_before(arrival)
        early = forecast.over(is_early)
        lasts = 1 - early.chance_above(position)
        weights = np.where(is_early, lasts[:, None], 1.0)
        fixed = early.expected_sales(position) - lasts * early.mean
        return cls(
            cover,
            rest,
            early.mean * (arrival > 0),
            forecast.over(weights * in_cover).plus(fixed),
            forecast.over(weights).plus(fixed),
            forecast.shared_part,
        )

    @classmethod
    def joined(cls, blocks: list[Self]) -> Self:
        join = ShiftedLognormal.joined
        return cls(
            join([block.cover for block in blocks]),
            join([block.rest for block in blocks]),
            np.concatenate([block.before_arrival for block in blocks]),
            join([block.reachable_cover for block in blocks]),
            join([block.reachable_rest for block in blocks]),
            np.concatenate([block.shared_part for block in blocks]),
        )
