"""A product learns from past ones whose names differ from its own only in a year."""

import numpy as np
import pytest

from slcp_xl.planning.editions import lineages
from tests.adaptive.measures import proposals
from tests.chains import NO_DEMAND
from tests.support import business, note_texts, season, table

STORES = [f"store {number}" for number in range(6)]
RATES = {"Mango": [10, 20, 40, 80, 160], "Melon": [1600, 800, 400, 200, 100]}


def planned(*products, years=(2023, 2024, 2025), **settings):
    names = [f"{fruit} {year}" for year in years for fruit in RATES for _ in STORES]
    units = np.random.default_rng(0).poisson([RATES[name.split()[0]] for name in names])
    return season(
        np.empty((len(products) * len(STORES), 0)),
        history=table("History", units, STORES * 2 * len(years), names),
        products=np.repeat(products, len(STORES)).tolist(),
        retailers=STORES * len(products),
        weeks=5,
        **NO_DEMAND,
        **settings,
    )


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Mango 2025", "mango-2026", "MANGO (2024)", "2023 Mango", "Mango"], [0, 0, 0, 0, 0]),
        (["covid-2023-2024", "covid-2024-2025", "Flu 2024/25", "Flu_2025"], [0, 0, 2, 2]),
        (["2140-2016", "2140-2017", "2229-2016"], [0, 0, 2]),
        (["Diary 2025 A5", "Diary 2026 A5", "Diary 2026 A4"], [0, 0, 2]),
        (["A-2025", "A-2026", "A-7310"], [0, 1, 2]),
        (["X2025", "X2026", "120250", "120260", "2025", "2026"], [0, 1, 2, 3, 4, 5]),
        (["Oil 2000ml", "Oil 2020ml", "hat", "Hat", "Cap 2026"], [0, 1, 2, 3, 4]),
    ],
)
def test_only_a_year_that_stands_alone_marks_an_edition(names, expected):
    assert lineages(names).tolist() == expected


def test_an_edition_gets_the_size_and_the_curve_of_its_forerunners():
    case = planned("Mango 2026", "Melon 2026")
    first = proposals(case.problem, case.units)[0]
    assert first.rest.quantile(0.5)[[0, -1]] == pytest.approx([310, 3100], rel=0.25)
    share = first.cover.mean / first.rest.mean
    assert share[0] < 0.1
    assert share[-1] > 0.35
    assert '"Mango 2026" from "Mango 2025" and "Melon 2026" from "Melon 2025"' in note_texts(case)


def test_like_overrules_the_name():
    case = planned(
        "Mango 2026", business=business([{"product": "Mango 2026", "like": "Melon 2025"}])
    )
    assert proposals(case.problem, case.units)[0].rest.quantile(0.5)[0] > 1500
    assert "only in a year" not in note_texts(case)


def test_a_lone_past_season_gives_its_curve_whatever_its_name():
    units = np.random.default_rng(0).poisson(np.outer(range(1, 7), [0, 1, 30, 400, 90]))
    shares = []
    for name in ("hat", "cap"):
        history = table("History", units, STORES, [name] * 6)
        rows = {"products": ["hat"] * 6, "retailers": STORES, "weeks": 5}
        case = season(np.empty((6, 0)), history=history, **rows, **NO_DEMAND)
        first = proposals(case.problem, case.units)[0]
        shares.append(first.cover.mean / first.rest.mean)
    assert shares[0] == pytest.approx(shares[1], rel=0.02)
