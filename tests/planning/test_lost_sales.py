"""Seasons that were really lived, whose records hide the demand that empty shelves missed."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import nbinom

from slcp_xl.core.lost_sales.counts import Counts
from slcp_xl.planning import backtest, build_season, plan_season
from slcp_xl.report.json_report import backtest_json
from tests.chains import NO_DEMAND, chain
from tests.support import PAPER, TABLE_1, inputs, note_texts, season, table

SHOPS, LIMITS = chain(11), {"lead_time": 2}
POLICIES = ["single", "heuristic"]


def recorded(true, weeks=14, **settings):
    sales, shipped = true.sold[:, :weeks], true.shipments[:, :weeks]
    return SHOPS.season(sales, shipped=shipped, weeks=14, **LIMITS, **settings)


@pytest.fixture(scope="module")
def lived():
    return {policy: SHOPS.lived_under(policy, **LIMITS) for policy in POLICIES}


@pytest.mark.parametrize("floor", [0, 1, 2, 9])
def test_demand_above_a_floor_agrees_with_a_plain_sum(floor):
    units = np.arange(floor, 400)
    chance = nbinom.pmf(units, 2, 1 / 3)  # a mean of 4 and a variance of 12
    mean = np.average(units, weights=chance)
    counts, floors = (
        Counts(np.full(20_000, 4.0), np.full(20_000, 12.0)),
        np.full(20_000, 1.0 * floor),
    )
    ours = [moment[0] for moment in counts.moments_from(floors)]
    assert ours == pytest.approx([mean, np.average((units - mean) ** 2, weights=chance)])
    draws = counts.draw_from(floors, np.random.default_rng(0))
    assert (draws.min(), draws.mean()) == (floor, pytest.approx(mean, rel=0.02))


@pytest.mark.parametrize("policy", POLICIES)
def test_lost_units_are_found_and_the_verdict_ignores_which_policy_was_run(lived, policy):
    true, result = lived[policy], backtest(recorded(lived[policy]), POLICIES)
    assert result.actual.shortages.sum() == pytest.approx(true.shortages.sum(), rel=0.25)
    assert result.lost_sales.low < result.actual.shortages.sum() < result.lost_sales.high
    assert result.recommended == min(POLICIES, key=lambda name: lived[name].cost.sum())
    # Replayed on any account of the demand, the policy that was run does just what it did.
    assert result.outcomes[policy].cost == pytest.approx(result.actual.cost)
    assert backtest_json(result)["lost_sales"]["likely"] == pytest.approx(result.lost_sales.likely)


def test_a_steady_store_is_taken_to_have_missed_what_its_twins_sold():
    sales, shipped = np.full((6, 8), 100.0), np.full((6, 1), 900)
    sales[0, 5:], shipped[0] = 0, 500
    lost = season(sales, shipped=shipped).lost_sales
    assert lost.likely == pytest.approx(300, rel=0.1)
    assert not lost.by_row[:, 1:].any()


@pytest.mark.parametrize("setting", [{"observe": "demand"}, {"stockout_correction": "no"}])
def test_the_planner_can_have_sales_taken_as_they_stand(lived, setting):
    result = backtest(recorded(lived["single"], **setting), ["single"])
    assert (result.lost_sales, result.actual.shortages.sum()) == (None, 0)


def test_the_estimate_ignores_the_order_of_rows(lived):
    true, back = lived["single"], slice(None, None, -1)
    names = {"retailers": SHOPS.retailers[back], "products": SHOPS.products[back]}
    turned = SHOPS.season(true.sold[back], shipped=true.shipments[back], **names, **LIMITS)
    assert (turned.lost_sales.by_row[:, back] == recorded(true).lost_sales.by_row).all()


def test_the_outlook_keeps_the_sales_already_lost(lived):
    result = plan_season(recorded(lived["single"], weeks=13, policy="single"))
    assert result.outlook.shortages[1] == pytest.approx(lived["single"].shortages.sum(), rel=0.25)
    assert result.outlook.cost[1] == pytest.approx(lived["single"].cost.sum(), rel=0.15)
    assert "Empty shelves have missed about" in note_texts(result)


def test_a_history_with_its_shipments_is_learned_from_as_demand():
    true = SHOPS.lived_under("cover", cover=1, **LIMITS)
    history = table("History", true.sold, SHOPS.retailers, SHOPS.products)
    columns = {"lead_time": [2] * 200, "opening_stock": [np.nan] * 200}
    given = inputs([[np.nan] * 14], history=history, **PAPER | NO_DEMAND)
    result = build_season(
        replace(given, history_shipped=table("Past", true.shipments, columns=columns))
    )
    added = result.problem.history.units.sum() - true.sold.sum()
    assert added == pytest.approx(true.shortages.sum(), rel=0.25)
    assert "The history is corrected" in note_texts(result)


def test_every_comparison_says_what_is_saved_on_cover():
    result = backtest(season(TABLE_1), POLICIES)
    share = 1 - 9700 / result.cover.cost.sum()
    assert (list(result.outcomes), list(result.shown)) == (POLICIES, [*POLICIES, "cover"])
    assert f"heuristic cost {abs(share):.0%} " in result.recommendation
    assert backtest_json(result)["policies"]["heuristic"]["saving_on_cover"] == round(share, 6)


def test_a_gap_that_may_be_chance_gives_no_verdict():
    assert backtest(season(TABLE_1, expected=188), ["rule", "single"]).recommended is None


def test_customers_who_buy_whole_cases_are_taken_to_have_wanted_whole_cases():
    sales = np.tile([6.0, 0, 12, 0], (6, 1))
    sales[0, 2] = 4
    lost = season(sales, shipped=[[10]] + [[99]] * 5).lost_sales
    assert ((sales + lost.table(2)) % 6 == 0).all()
    assert lost.low >= 2
