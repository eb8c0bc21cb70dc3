import csv
from pathlib import Path

import pytest

from slcp_xl.settings import SETTINGS, Scope

COSTS = ("--price", 45, "--cost", 20, "--salvage", 10, "--shipping-cost", 20)


def read_csv(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_backtest_json_gives_table_3(cli):
    policies = ("--policy", "rule", "--policy", "single")
    result = cli.json("backtest", "sales.csv", *policies, "--expected", 212.85)
    figures = {"cost": 15080, "shipped": 7956, "returns": 925, "shortages": 206, "shipments": 34}
    assert list(result["policies"]) == ["rule", "single"]
    assert result["policies"]["rule"]["cost"] == 20360
    assert figures.items() <= result["policies"]["single"].items()
    assert result["notes"][0].startswith("NO COSTS WERE GIVEN")
    assert cli.files() == ["sales.csv"]


def test_plan_json_has_the_promised_fields(cli):
    result = cli.json("plan", "sales.csv", "--through-week", 5)
    first = {"product": None, "retailer": "1", "on_hand": 53, "ship_now": 36}
    assert (result["policy"], result["weeks"], result["weeks_observed"]) == ("heuristic", 12, 5)
    assert first.items() <= result["rows"][0].items()
    assert result["rows"][0]["shipments"] == [174, 0, 0, 0, 100, 36]
    assert [row["retailer"] for row in result["rows"]] == [str(n) for n in range(1, 35)]
    assert cli.files() == ["sales.csv"]


def test_a_finished_season_ships_nothing_now(cli):
    result = cli.json("plan", "sales.csv")
    assert {(row["ship_now"], len(row["shipments"])) for row in result["rows"]} == {(0, 12)}
    assert result["outlook"] is None


def test_before_the_season_it_says_how_many_to_make(cli):
    outlook = cli.json("plan", "sales.csv", "--through-week", 0)["outlook"]
    assert 34 * 143 < outlook["units_to_make"][0]["units"] < 34 * 311
    assert outlook["cost"]["low"] < outlook["cost"]["likely"] < outlook["cost"]["high"]
    assert "units in all" in " ".join(cli("plan", "sales.csv", "--through-week", 0).split())


def test_plan_names_its_workbook_after_the_input(cli):
    summary = " ".join(cli("plan", "sales.csv").split())
    assert cli.files() == ["sales-plan.xlsx", "sales.csv"]
    assert "7,868 units in 82 shipments" in summary
    assert "WARNING: NO COSTS WERE GIVEN" in summary


def test_the_backtest_summary_recommends_a_policy(cli):
    summary = cli("backtest", "sales.csv", "--policy", "single", "--policy", "heuristic")
    assert summary.splitlines()[1].split()[:6] == ["single", "15,080", "7,956", "925", "206", "34"]
    assert "Use heuristic" in summary


def test_the_warehouse_csv_has_units_and_cases(cli):
    cli("plan", "sales.csv", "--through-week", 0, "--pack", 12, "-o", "ship.csv")
    rows = read_csv("ship.csv")
    assert [row["Retailer"] for row in rows] == [str(n) for n in range(1, 35)]
    assert {(row["Ship now"], row["Cases"]) for row in rows} == {("180", "15")}


def test_names_that_look_like_formulas_stay_text_in_csv(cli):
    names = ["=1+1", "@home", "+34", "-x", "00123", "a;=b", "Peña"]
    cli.write("odd.csv", ["retailer", 1, 2], [[name, 3, ""] for name in names])
    cli("plan", "odd.csv", "-o", "ship.csv")
    written = [row["Retailer"] for row in read_csv("ship.csv")]
    assert written == ["'=1+1", "'@home", "'+34", "'-x", "00123", "a;=b", "Peña"]


def test_a_name_cannot_send_commands_to_the_terminal(cli):
    cli.write("odd.csv", ["retailer", 1, 2], [["a\x1b[2Jb", 3, ""]])
    assert "\x1b" not in "".join(cli.run("plan", "odd.csv", "-o", "ship.csv")[1:])


def test_history_and_shipped_files_are_used(cli):
    cli.write("now.csv", ["retailer", *range(1, 13)], [["A", 3, 21]])
    cli.write("sent.csv", ["retailer", 1, 2], [["A", 30, 0]])
    result = cli.json("plan", "now.csv", *COSTS, "--history", "sales.csv", "--shipped", "sent.csv")
    assert result["rows"][0]["on_hand"] == 6
    assert "fitted to the history's 34 rows" in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("plan", "missing.csv"), "missing.csv"),
        (("plan", "sales.csv", "--pack", "0"), "--pack"),
        (("plan", "sales.csv", "--price", "nan"), "--price"),
        (("plan", "sales.csv", "--price", "45"), "--shipping-cost"),
        (("plan", "sales.csv", *COSTS, "--salvage", "21"), "--salvage"),
        (("plan", "sales.csv", "--policy", "best"), "heuristic"),
        (("plan", "sales.csv", "--prise", "1"), "--prise"),
        (("plan", "sales.csv", "-o", "plan.pdf"), ".xlsx or .csv"),
        (("plan", "sales.csv", "-o", "nowhere/plan.csv"), "no folder"),
        (("backtest", "sales.csv", "--history", "sales.csv", "--leave-one-out"), "not both"),
        ((), "COMMAND"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, arguments, message):
    error = cli.error(*arguments)
    assert message in error
    assert len(error.splitlines()) == 1
    assert cli.files() == ["sales.csv"]


def test_a_negative_salvage_value_is_a_number_and_not_a_flag(cli):
    demand = ("--low", 100, "--likely", 100, "--high", 100)
    cli.write("one.csv", ["retailer", 1], [["A", 90]])
    result = cli.json("backtest", "one.csv", *COSTS, "--salvage", "-5", *demand, "--policy=single")
    assert result["policies"]["single"]["cost"] == 10 * 25 + 20


def test_help_lists_every_setting(cli):
    text = cli("plan", "--help")
    assert all(s.flag in text for s in SETTINGS.values() if s.scope is not Scope.COLUMN)
