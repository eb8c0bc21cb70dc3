"""Products and Retailers: which value wins, season forecasts, Like, and what is said of them."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.messages import InputError
from tests.business_chain import business_chain
from tests.chains import NO_DEMAND
from tests.support import business, note_texts, plan, season, table

STORES = ["big", "mid", "small"]
ROWS = {"products": ["hat"] * 3 + ["sock"] * 3, "retailers": STORES * 2, "weeks": 4}
WITH_A_NEW_STORE = ROWS | {"retailers": ["big", "mid", "new"] * 2}
NO_SALES = np.empty((6, 0))
# Six past products of 1,000 to 6,000 units, which the stores always share as 6 : 3 : 1.
HISTORY = table(
    "History",
    np.outer(np.outer(range(1, 7), [600, 300, 100]), [0.1, 0.4, 0.3, 0.2]),
    STORES * 6,
    [f"old {number}" for number in range(1, 7) for _ in STORES],
)


def listed(products=(), retailers=(), **arguments):
    return season(NO_SALES, business=business(products, retailers), **(ROWS | arguments))


def forecast(retailers=(), history=HISTORY, rows=None, **cells):
    products = [{"product": "hat", "season_forecast": 2000, **cells}]
    products.append({"product": "sock", "season_forecast": 500})
    return listed(products, retailers, history=history, **(NO_DEMAND | (rows or {})))


def test_a_column_wins_over_retailers_over_products_over_a_flag():
    products, retailers = [{"product": "hat", "pack": 2}], [{"retailer": "big", "pack": 3}]
    by_flag = listed(products, retailers, pack=5)
    assert by_flag.problem.sizes.pack.tolist() == [3, 2, 2, 3, 5, 5]
    assert "(Retailers!pack2) and for a product (Products!pack2)" in note_texts(by_flag)
    by_column = listed(products, retailers, pack=[7, 7, *[np.nan] * 4])
    assert by_column.problem.sizes.pack.tolist() == [7, 7, 2, 3, 1, 1]


@pytest.mark.parametrize("policy", ["heuristic", "cover", "adaptive"])
def test_the_same_facts_give_the_same_plan_as_tables_or_as_columns(policy):
    chain = business_chain(3, products=3, stores=6, weeks=8)
    columns = {}
    for key, names in (("product", chain.products), ("retailer", chain.retailers)):
        lines = {line[key]: line for line in chain.tables[f"{key}s"]}
        for line in lines.values():
            line.pop("like", None), line.pop("season_forecast", None)
        for setting in lines[names[0]].keys() - {key}:
            columns[setting] = [lines[name][setting] for name in names]
    as_columns = chain.without("products", "retailers").lived_under(policy, **columns)
    assert as_columns.shipments.any()
    assert (as_columns.shipments == chain.lived_under(policy).shipments).all()


def test_a_season_forecast_is_split_by_store_size_and_wins_over_flags():
    problem = forecast(rows={"low": 1, "likely": 2, "high": 3}).problem
    assert problem.prior.mean == pytest.approx([1200, 600, 200, 300, 150, 50], rel=0.01)
    assert problem.expected[:3].sum() == pytest.approx(2000)
    assert (problem.prior.low < 0.8 * problem.prior.mean).all()


def test_without_a_history_it_is_split_equally_under_a_warning():
    result = forecast(history=None)
    assert result.problem.prior.mean[:3] == pytest.approx([2000 / 3] * 3)
    assert any(note.warning and "split equally" in note.text for note in result.notes)


def test_a_late_starter_takes_a_share_for_its_own_weeks():
    prior = forecast([{"retailer": "big", "start_week": 3}]).problem.prior
    assert prior.mean[:3] == pytest.approx(2000 * np.array([3, 3, 1]) / 7, rel=0.01)


@pytest.mark.parametrize(("low", "high"), [(1200, 3000), (400, 1000)])
def test_a_range_beside_a_forecast_may_be_for_all_stores_or_for_the_average_one(low, high):
    prior = forecast(low=low, high=high).problem.prior[:3]
    assert [prior.low.sum(), prior.mean.sum(), prior.high.sum()] == pytest.approx(
        [1200, 2000, 3000]
    )
    assert prior.high == pytest.approx([1800, 900, 300], rel=0.01)


def test_a_rows_own_range_wins_over_the_forecast():
    own = {"retailer": "small", "low": 10, "likely": 20, "high": 30}
    assert forecast([own]).problem.prior.mean[:3] == pytest.approx([1200, 600, 20], rel=0.01)


def test_the_learned_range_holds_most_stores_seasons():
    held = []
    for seed in range(6):
        chain = business_chain(seed)
        problem = chain.season().problem
        ordinary = (chain.demand / problem.events.uplift).sum(axis=1)
        low, high = problem.prior.quantile(0.1), problem.prior.quantile(0.9)
        held.append(((low <= ordinary) & (ordinary <= high)).mean())
    assert 0.7 < np.mean(held) < 0.92


def test_like_gives_a_new_store_and_a_new_product_the_history_of_another():
    tables = business(
        [{"product": "hat", "like": "old 6"}, {"product": "sock", "like": "OLD 1"}],
        [{"retailer": "new", "like": "big"}],
    )
    result = season(NO_SALES, business=tables, history=HISTORY, **WITH_A_NEW_STORE, **NO_DEMAND)
    assert result.problem.prior.mean == pytest.approx([3600, 1800, 3600, 600, 300, 600], rel=0.02)
    assert "The sales lack 1 retailer (small) of the history" in note_texts(result)
    assert "cannot tell these products apart" not in note_texts(result)


def test_a_product_that_comes_back_has_its_own_past_in_a_history_of_several_seasons():
    names = [f"{name} ({year})" for year in (2024, 2025) for name in ROWS["products"]]
    units = np.outer([900] * 3 + [100] * 3 + [1100] * 3 + [100] * 3, [0.25] * 4)
    history = table("History", units, STORES * 4, names)
    history = replace(history, seasons=["2024"] * 6 + ["2025"] * 6)
    prior = listed(history=history, **NO_DEMAND).problem.prior
    assert prior.mean == pytest.approx([1000] * 3 + [100] * 3)


def test_new_stores_and_products_that_nothing_tells_apart_are_named():
    notes = note_texts(plan(NO_SALES, history=HISTORY, **WITH_A_NEW_STORE, **NO_DEMAND))
    assert "The history lacks 1 retailer (new), taken as new" in notes
    assert "The history has none of hat and sock" in notes


def test_a_listed_name_that_the_sales_lack_is_a_warning():
    notes = [note.text for note in listed([{"product": "socks", "pack": 6}]).notes if note.warning]
    assert 'Products!product2 is not planned: Sales has no product "socks"' in notes[0]
    assert 'Did you mean "sock"?' in notes[0]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"like": "old 9"}, 'Products!like2: History has no product "old 9"'),
        ({"low": 2500}, "Products!low2: .* outside the range"),
        ({"salvage": 30}, "Products!salvage2: .* above"),
    ],
)
def test_a_fault_names_its_cell(cells, message):
    with pytest.raises(InputError, match=message):
        forecast(**cells)


def test_a_missing_cost_names_the_product_that_has_no_line():
    with pytest.raises(InputError, match=r'^Products, which has no line for "sock": "Price"'):
        listed([{"product": "hat", "price": 30}], price=None)


def test_with_no_history_adaptive_holds_stock_back_until_it_has_seen_the_stores_sizes():
    """The same triangle as a planner's own word says that the stores are more alike."""
    chain = business_chain(3, products=4, store_spread=1.2).in_its_first_season()
    prior = chain.season().problem.prior
    corners = {"low": prior.low, "likely": prior.likely, "high": prior.high}
    guessed, told = (chain.lived_under("adaptive", **given) for given in ({}, corners))
    assert guessed.shipments[:, 0].sum() < 0.9 * told.shipments[:, 0].sum()
    assert guessed.profit.sum() > told.profit.sum()


def test_with_no_history_adaptive_takes_a_late_starter_for_an_average_store():
    lists = business([{"product": "hat", "season_forecast": 1200}], [])
    rows = {"products": ["hat"] * 3, "retailers": STORES, "start_week": [1, 1, 7], "weeks": 12}
    result = plan(np.empty((3, 0)), business=lists, policy="adaptive", **rows, **NO_DEMAND)
    first, _, late = rest = result.advice.rest_of_season
    assert 0.3 < late / first < 0.5  # half the weeks, and more seasons peak early than late
    assert rest.sum() == pytest.approx(1200, rel=0.05)
