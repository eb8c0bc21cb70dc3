"""Random seasons at the edges of what a planner may give."""

import numpy as np
from hypothesis import strategies as st

from tests.support import season


@st.composite
def odd_seasons(draw):
    rows, weeks = draw(st.integers(1, 5)), draw(st.sampled_from([1, 2, 3, 8, 20]))
    random = np.random.default_rng(draw(st.integers(0, 2**16)))

    def by_row(*values):
        return random.choice(values, rows) if draw(st.booleans()) else values[0]

    def sales(count):
        size = random.choice([0, 0.3, 20, 1e4, 1e8], (count, 1))
        units = np.round(size * random.exponential(1, (count, weeks)) ** draw(st.integers(0, 3)))
        return units * random.choice([1, 0, -0.1], units.shape, p=[0.7, 0.25, 0.05]) // 1

    history = draw(st.sampled_from([None, 1, 2, 12]))
    corners = np.sort(random.choice([0, 5, 200, 1e7], (rows, 3)))
    stated = draw(st.booleans()) or not history
    start = by_row(1, weeks, (weeks + 1) // 2)
    return season(
        sales(rows) * (np.arange(1, weeks + 1) >= np.reshape(start, (-1, 1))),
        history=history and sales(history),
        products=[f"title {row % draw(st.integers(1, 3))}" for row in range(rows)],
        **{
            name: corners[:, k] if stated else None
            for k, name in enumerate(("low", "likely", "high"))
        },
        price=by_row(45, 20, 21, 900),
        salvage=by_row(10, 20, 0, -30),
        shipping_cost=by_row(20, 0, 5000),
        lead_time=by_row(0, 1, 3, 25),
        review_interval=by_row(1, 2, 5),
        start_week=start,
        last_ship_week=by_row(weeks, 1),
        pack=by_row(1, 12),
        moq=by_row(0, 50),
        capacity=by_row(1e12, 40, 500),
        opening_stock=by_row(0, 30),
        warehouse_stock=draw(st.sampled_from([None, 0, 300])),
    )
