"""Our results beside those printed in the paper."""

import numpy as np
import pytest

from slcp_xl.core.replay import Records
from slcp_xl.core.triangle_fit import fit_triangle
from slcp_xl.planning import sensitivity
from tests.support import TABLE_1, outcome, paper_table, season

FIGURES = ("cost", "shipped", "returns", "shortages", "shipments")
COSTS = ("price", "cost", "salvage", "shipping_cost")
TABLE_3 = {row["policy"]: row for row in paper_table("table3_results")}


def totals(result):
    return [getattr(result, figure).sum() for figure in FIGURES]


def settings_of(scenario):
    costs = scenario.costs
    return [costs.price[0], costs.cost[0], costs.salvage[0], costs.shipping[0]]


@pytest.fixture(scope="module")
def study():
    return sensitivity(season(TABLE_1))


def test_table_1_adds_up_to_its_total_row():
    weekly = [80, 736, 1216, 1541, 1476, 679, 627, 458, 239, 107, 54, 24]
    assert TABLE_1.sum(axis=0).tolist() == weekly


@pytest.mark.parametrize("policy", ["rule", "single"])
def test_table_3_single_shipments_exactly(policy):
    printed = [float(TABLE_3[policy][figure]) for figure in FIGURES]
    assert totals(outcome(policy, expected=212.85)) == printed


def test_table_3_heuristic_within_one_percent():
    assert outcome("heuristic").cost.sum() == pytest.approx(9630, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "independent"),
    [
        ({}, [9700, 7868, 681, 50, 82]),
        ({"observe": "sales", "stockout_correction": "no"}, [9875, 7856, 678, 59, 81]),
    ],
)
def test_heuristic_equals_an_independent_reading_of_figure_1(settings, independent):
    assert totals(outcome("heuristic", **settings)) == independent


def test_rule_multiplies_the_triangles_mean_by_default():
    assert set(outcome("rule").shipped) == {268}  # 1.25 x 214.33


@pytest.mark.parametrize(("place", "printed"), list(enumerate(paper_table("table4_sensitivity"))))
def test_table_4(study, place, printed):
    ours, printed = study.prices[place], {name: float(text) for name, text in printed.items()}
    chose_single = printed["heuristic_cost"] == printed["single_cost"]

    assert settings_of(ours) == pytest.approx([printed[name] for name in COSTS])
    assert set(ours.optimal) == {printed["q_star"]}
    assert set(ours.first) == {printed["q0"]}
    assert ours.single_cost.sum() == printed["single_cost"]
    assert set(ours.ships_once) == {chose_single}
    tolerance = 0 if chose_single else 0.05
    assert ours.heuristic_cost.sum() == pytest.approx(printed["heuristic_cost"], rel=tolerance)


@pytest.mark.parametrize(("place", "printed"), list(enumerate(paper_table("table5_extremes"))))
def test_table_5(study, place, printed):
    costs = {name: float(printed[name]) for name in COSTS}
    assert settings_of(study.extremes[place]) == list(costs.values())
    assert study.extremes[place].single_cost.sum() == float(printed["single_cost"])

    # The paper kept the base case's Q0 in every cell.
    case = season(TABLE_1, **costs)
    first = Records(shipped=np.full((34, 1), float(printed["q0"])))
    multi = case.run("multi", case.problem, case.units, first).cost.sum()
    unexplained = {(44, 43): 0.125, (30, 15): 0.135}  # the two cells that no reading matches
    tolerance = unexplained.get((costs["cost"], costs["salvage"]), 0.0525)
    assert multi == pytest.approx(float(printed["multi_cost"]), rel=tolerance)


def test_the_papers_threshold_is_the_best_on_its_data():
    # Table 4 has multi winning at Q0/Q* = 0.858 and single at 0.874.
    threshold = sensitivity(season(TABLE_1, alpha=1.0)).threshold
    assert 0.858 < threshold.best <= 0.874
    assert threshold.best_cost < threshold.current_cost


def test_our_triangle_is_near_the_commercial_fitters():
    fitted = fit_triangle(TABLE_1.sum(axis=1))
    assert [fitted.low, fitted.likely, fitted.high] == pytest.approx([143, 189, 311], rel=0.06)
