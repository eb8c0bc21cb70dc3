"""How settings, fallbacks and blank weeks are settled, and what the planner is told."""

from dataclasses import replace

import numpy as np
import pytest

from slcp_xl.core.paper import COSTS
from slcp_xl.messages import InputError
from slcp_xl.planning import build_season, plan_season
from slcp_xl.settings import SETTINGS
from slcp_xl.tables.table import Given
from tests.support import TABLE_1, inputs, note_texts, plan, season, table

NAN = np.nan
NO_DEMAND = {"low": None, "likely": None, "high": None}


def corners(result, row=0):
    prior = result.problem.prior
    return [prior.low[row], prior.likely[row], prior.high[row]]


def test_a_column_wins_over_a_flag_and_a_flag_over_a_label():
    given = inputs(TABLE_1[:2], pack=[6, NAN])
    given = replace(
        given,
        flags={"pack": Given(4, "--pack")},
        labels={"pack": Given(2, "Settings!B1"), "moq": Given(9, "Settings!B2")},
    )
    sizes = build_season(given).problem.sizes
    assert (sizes.pack.tolist(), sizes.minimum.tolist()) == ([6, 4], [9, 9])


def test_zero_is_a_value():
    assert not plan(TABLE_1, warehouse_stock=0).shipments.any()
    assert not plan(TABLE_1, policy="rule", expected=0).shipments.any()
    assert plan(TABLE_1, through_week=0).shipments.shape == (34, 1)
    assert plan(TABLE_1, through_week=0, shipping_cost=[0] * 34).ship_now[0] == 143


def test_a_bare_table_gets_the_papers_example_under_the_first_warnings():
    result = plan_season(build_season(inputs(TABLE_1)))
    assert result.replay.cost.sum() == 9700
    assert [(note.warning, note.text[:8]) for note in result.notes[:2]] == [
        (True, "NO COSTS"),
        (True, "NO DEMAN"),
    ]


def test_a_finished_season_gives_its_own_demand_in_hindsight():
    result = season([[40, 60]] * 3, **NO_DEMAND)
    assert corners(result) == [100, 100, 100]
    assert "hindsight" in note_texts(result)


def test_history_gives_the_demand_that_is_missing():
    result = season([[NAN, NAN]], history=[[40, 60]] * 3, low=None, likely=None, high=130)
    assert corners(result) == [100, 100, 130]
    assert "hindsight" not in note_texts(result)


def test_an_estimate_gives_way_to_a_stated_figure():
    assert corners(season([[NAN]], history=[[100]], **NO_DEMAND | {"likely": 70})) == [70, 70, 100]


def test_a_product_with_a_history_of_its_own_is_estimated_from_that():
    history = table("History", [[10]] * 5 + [[900]] * 5, products=["pen"] * 5 + ["book"] * 5)
    result = season([[NAN]] * 2, products=["book", "pen"], history=history, **NO_DEMAND)
    assert (corners(result, 0), corners(result, 1)) == ([900] * 3, [10] * 3)


def test_a_history_of_another_length_is_redrawn_with_a_warning():
    result = season([[NAN] * 4], history=[[10, 30, NAN], [NAN] * 3])
    assert result.problem.history.units.tolist() == [[5, 5, 15, 15]]
    assert "The history has 2 weeks and this season 4" in note_texts(result)


def test_blank_future_weeks_give_the_length_and_blanks_before_them_are_zero():
    result = season([[1, NAN, 3, NAN], [4, 5, 6, NAN]])
    assert (result.weeks, result.units.tolist()) == (4, [[1, 0, 3], [4, 5, 6]])
    assert "taken as no sales: Sales!C2" in note_texts(result)


def test_a_row_with_no_figures_may_be_a_footer_and_gets_a_warning():
    result = season([[1, 2, NAN], [NAN] * 3], retailers=["North", "Page 1 of 1"])
    assert 'No week is filled in for "Page 1 of 1"' in result.notes[0].text
    assert result.notes[0].warning


def test_future_weeks_filled_with_zeros_get_a_note_that_names_the_flag():
    filled = [[5, 7, 0, 0]]
    assert "(--through-week) to 2" in note_texts(season(filled))
    assert season(filled).is_over
    assert season(filled, through_week=2).observed == 2
    assert not any(note.warning for note in season(filled, through_week=2).notes)


def test_sales_that_are_left_out_are_mentioned():
    assert "Sales after week 5 are left out" in note_texts(season(TABLE_1, through_week=5))
    assert "Sales after week 8 are left out" in note_texts(season(TABLE_1, weeks=8))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"salvage": 21}, r'--salvage: "Salvage value" .* is 21, above "Unit cost"'),
        ({"salvage": [1, 30]}, r'Sales!Z3: "Salvage value"'),
        ({"low": 200}, r'--low: "Lowest demand" .* is 200, above "Likely demand"'),
        ({"likely": 400}, r'"Likely demand" .* above "Highest demand"'),
        ({"salvage": None}, r'but not "Salvage value" \(--salvage\)'),
        ({"price": [45, NAN]}, r'Sales!Z3: "Price" .* is blank'),
        ({"weeks": 14, **NO_DEMAND}, r'no "Lowest demand".*--history'),
        ({"through_week": 13}, r"--through-week.* is 13, but the season has 12 weeks"),
        ({"warehouse_stock": [5, 6]}, r"Sales!Z3: .* is 6 here but 5"),
        ({"start_week": [1, 13], "through_week": 0}, r"Sales!Z3: .* after the season's last week"),
        ({"start_week": [1, 2]}, r"Sales!B3: there are sales before"),
        ({"shipped": [[5, 2.5], [-1, 0]]}, r"Shipped!C2 and Shipped!B3: .* whole number"),
    ],
)
def test_an_error_names_the_place_and_the_setting(arguments, message):
    with pytest.raises(InputError, match=message):
        season(TABLE_1[:2], **arguments)


def test_a_list_of_retailers_needs_a_length():
    with pytest.raises(InputError, match="--weeks"):
        build_season(inputs(np.zeros((2, 0)), **COSTS))


@pytest.mark.parametrize(
    ("name", "value"),
    [("pack", 0), ("pack", 2.5), ("price", NAN), ("price", np.inf), ("price", True), ("policy", 3)],
)
def test_a_setting_refuses_what_it_cannot_mean(name, value):
    with pytest.raises(ValueError, match=SETTINGS[name].flag):
        SETTINGS[name].check(value)
