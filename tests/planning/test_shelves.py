"""Empty shelves in books that are a little out, and rows that stop selling."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.core.lost_sales.shelves import read_shelves, supplied_by
from slcp_xl.planning import backtest, build_season
from slcp_xl.report.wording import attention
from tests.chains import NO_DEMAND, chain
from tests.support import PAPER, inputs, note_texts, plan, season, table

STEADY = {"low": 600, "likely": 800, "high": 1000, "weeks": 10}


def twins(first_row):
    sales = np.full((6, len(first_row)), 100.0)
    sales[0] = first_row
    return sales


def sent(first_row):
    return [[first_row]] + [[2000]] * 5


def warnings(result):
    return " | ".join(note.text for note in result.notes if note.warning)


def test_empty_shelves_by_hand():
    sales = np.array([[5.0, 0, 3], [5, 0, 3], [5, 1, 0]])
    shipped = np.array([[5.0, 3, 0]] * 2 + [[5, 0, 0]])
    supplied = supplied_by(shipped, np.array([1, 0, 0]), np.zeros(3))
    shelves = read_shelves(sales, supplied, np.ones((3, 3)), np.arange(3))
    assert shelves.empty.tolist() == [[1, 1, 1], [1, 0, 1], [0, 0, 0]]


@pytest.mark.parametrize("stray", [-3, -1, 0, 1, 2])
def test_books_that_are_a_little_out_still_show_what_was_missed(stray):
    sales = twins([100] * 5 + [0] * 3)
    lost = season(sales, shipped=sent(500 + stray)).lost_sales
    assert lost.empty[0].tolist() == [0] * 4 + [1] * 4
    assert lost.likely == pytest.approx(300, rel=0.1)


def test_so_do_a_historys():
    history = table("History", twins([100] * 5 + [0] * 3))
    columns = {"lead_time": [0] * 6, "opening_stock": [0] * 6}
    shipped = table("Past", np.pad(sent(502), ((0, 0), (0, 7))), columns=columns)
    given = inputs([[np.nan] * 8], history=history, **PAPER)
    past = build_season(replace(given, history_shipped=shipped)).problem.history
    assert past.units[0].sum() == pytest.approx(800, rel=0.05)


@pytest.mark.parametrize("policy", ["adaptive", "cover"])
@pytest.mark.parametrize("shipped", [None, sent(360)])
def test_a_count_of_nothing_reaches_back_to_the_last_sale(policy, shipped):
    count = [0] + [np.nan] * 5
    sales = twins([100] * 3 + [0] * 4)
    result = plan(sales, shipped=shipped, on_hand=count, policy=policy, **STEADY)
    assert result.lost_sales.likely == pytest.approx(400, rel=0.1)
    assert result.advice.forecast[0] > 0.8 * result.advice.forecast[1]


def test_stores_that_sell_out_each_week_are_found_by_where_their_books_stop():
    random = np.random.default_rng(0)
    demand = random.poisson(100, (20, 8)).astype(float)
    shipped = np.full(demand.shape, 2000.0)
    shipped[:10] = 70
    sales = np.minimum(demand, shipped)
    shipped[:10, 0] += random.integers(1, 4, 10)
    lost = season(sales, shipped=shipped).lost_sales
    assert lost.empty[:10].all()
    assert not lost.empty[10:].any()


@pytest.mark.parametrize("shape", [{}, {"size": 5}, {"lump": 6}, {"product_spread": 1.3}])
def test_true_books_are_taken_at_their_word(shape):
    shops = chain(3, **shape)
    true = shops.lived_under("cover", lead_time=1)
    shelves = shops.season(true.sold, shipped=true.shipments, lead_time=1).shelves
    assert shelves.empty[true.stock == 0].all()
    assert shelves.empty[true.stock > 0].mean() < 0.01
    assert shelves.stalled.any(axis=1).mean() < 14 / 200  # the chance allowed in each week


def test_a_store_with_stock_that_stops_selling_is_pointed_out():
    result = plan(twins([100] * 3 + [0] * 4), shipped=sent(360), **STEADY)
    assert attention(result.advice)[0].endswith("as stopped selling, so check the shelf.")
    assert "Sales have stopped for retailer 1," in note_texts(result)
    assert result.lost_sales is None


def test_a_customers_return_does_not_hide_that():
    result = plan(twins([100] * 3 + [0, 0, -1, 0]), shipped=sent(360), **STEADY)
    assert "Sales have stopped for retailer 1," in note_texts(result)


@pytest.mark.parametrize("left", [10, 1700])
def test_a_product_that_ends_everywhere_at_once_has_just_ended(left):
    sales = np.tile([100.0, 100, 100, 0, 0, 0, 0], (6, 1))
    result = plan(sales, shipped=[[300 + left]] * 6, **STEADY)
    assert result.lost_sales is None
    assert "have stopped" not in note_texts(result)


def test_a_shelf_that_only_looks_empty_is_called_so():
    result = plan(twins([100] * 5 + [0]), shipped=sent(501), **STEADY)
    assert "he shelf is probably empty, so count it" in attention(result.advice)[0]


def test_a_later_count_shows_that_an_earlier_gap_was_an_empty_shelf():
    shipped = np.pad(sent(350), ((0, 0), (0, 6)))
    shipped[0, 6] = 300
    sales, count = twins([100] * 3 + [0] * 3 + [100]), [200] + [np.nan] * 5
    lost = season(sales, shipped=shipped, on_hand=count, **STEADY).lost_sales
    assert lost.likely == pytest.approx(300, rel=0.1)


def test_one_missing_week_does_not_pass_for_a_stop():
    history = table("History", np.random.default_rng(0).poisson(100, (6, 10)))
    settings = {"history": history, "weeks": 10, "policy": "adaptive", **NO_DEMAND}
    none, one = (plan(twins([100] * 5 + [n]), shipped=sent(600), **settings) for n in (0, 1))
    assert none.advice.forecast[0] > 0.8 * one.advice.forecast[0]


def test_a_backtest_warns_that_such_a_store_may_have_been_empty():
    result = backtest(season(twins([100] * 3 + [0] * 5), shipped=sent(360)), ["rule"])
    assert "Sales stopped for weeks for retailer 1, though the records show" in warnings(result)


def test_a_row_that_never_had_stock_is_named_beside_the_estimate():
    result = backtest(season(twins([0] * 8), shipped=sent(0)), ["rule"])
    assert "for retailer 1, from before any stock came" in warnings(result)


@pytest.mark.parametrize("volume", [1, 10])
def test_adaptive_sends_nothing_to_a_store_that_has_long_stopped(volume):
    shipped = volume * np.array(sent(240))
    history = table("History", volume * np.random.default_rng(0).poisson(100, (6, 10)))
    settings = {"history": history, "weeks": 10, "policy": "adaptive", **NO_DEMAND}
    result = plan(volume * twins([100] * 2 + [0] * 5), shipped=shipped, **settings)
    assert (result.ship_now[0], result.advice.forecast_low[0]) == (0, 0)
    assert result.advice.forecast[1:] == pytest.approx(100 * volume, rel=0.15)


def test_a_backtest_warns_of_books_that_are_astray_and_not_of_true_ones():
    shops = chain(200)
    true = shops.lived_under("cover", lead_time=1)

    def warned(missing):
        books = true.shipments.copy()
        books[:, 0] += missing
        result = backtest(shops.season(true.sold, shipped=books, lead_time=1), ["cover"])
        return "as after theft" in warnings(result)

    assert warned(missing=2)
    assert not warned(missing=0)
