import datetime

import pytest

from slcp_xl.tables import read_table
from slcp_xl.tables.grid import Grid
from tests.tables.samples import BLANK, assert_units, read, refusal, warned


def row(*cells):
    return [["Retailer", *range(1, len(cells) + 1)], ["A", *cells]]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12", 12),
        (" 12\xa0", 12),
        ("'12", 12),
        ("+12", 12),
        ("12.5", 12.5),
        ("12,5", 12.5),
        ("0,250", 0.25),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1.234.567", 1234567),
        ("1\u202f234", 1234),
        ("1'234", 1234),
        ("1,23,456", 123456),
        ("1.2E+03", 1200),
        ("-", 0),
        ("–", 0),
        ("(3)", -3),
        ("3-", -3),
        ("−3", -3),
        ("", BLANK),
        ("\xa0", BLANK),
    ],
)
def test_numbers_as_text(text, number):
    assert_units(read(row(text, 1)), [[number, 1]])


@pytest.mark.parametrize(
    "cell",
    [
        "5l",
        "n/a",
        "nan",
        "inf",
        "1e999",
        "1_000",
        "1 2",
        "1.2.3",
        "$45",
        "5%",
        "²",
        "9" * 400,
        1e13,
        float("inf"),
        float("nan"),
        True,
        "#N/A",
        "#¡DIV/0!",
        datetime.date(2026, 1, 2),
    ],
)
def test_what_is_no_number_is_refused_by_its_cell(cell):
    assert refusal(row(1, cell)).startswith("Sales!C2: ")


def test_true_is_not_taken_for_a_one_in_the_same_column():
    assert refusal([["Retailer", 1], ["A", 1], ["B", True]]).startswith("Sales!B3: ")


def test_one_clear_number_settles_the_decimal_mark():
    assert_units(read(row("1.234", "2,5")), [[1234, 2.5]])
    assert_units(read(row("1.234", "2.5")), [[1.234, 2.5]])
    assert_units(read(row("12.000", "0.000")), [[12, 0]])
    assert_units(read("Price|4,50\nRetailer|1|2\nA|1.234|2.000"), [[1234, 2000]])


def test_thousands_among_whole_numbers_are_read_with_a_warning():
    table = read(row("1,234", "987"))
    assert_units(table, [[1234, 987]])
    assert '"1,234" is read as 1234' in warned(table)


def test_the_separator_of_a_file_is_a_clue():
    table = read_table(Grid("f.csv", row("1.234", "2.000"), likely_decimal=","))
    assert_units(table, [[1234, 2000]])


@pytest.mark.parametrize("cells", [("1,234", "2,000"), ("1,234", "5678"), ("1,234", "1.5", "2,5")])
def test_a_truly_ambiguous_number_is_refused(cells):
    message = refusal(row(*cells))
    assert 'Sales!B2: "1,234" could be 1.234 or 1234' in message
    assert "--decimal" in message


def test_clues_that_contradict_each_other_settle_nothing():
    assert "could be 1.51 or 1510" in refusal("Retailer|Price|1|2\nA|45.5|1.510|70")


def test_the_decimal_option_settles_it():
    assert_units(read(row("1,234", "7"), decimal="comma"), [[1.234, 7]])
    assert_units(read(row("1,234", "2,000"), decimal="point"), [[1234, 2000]])
    assert "with a decimal point" in refusal(row("2,5", "1"), decimal="point")


def test_faults_of_every_kind_are_listed_at_once():
    message = refusal("Price|lots\nRetailer|1|2|4\nA|5l|2|3\nA|1|#N/A|3\n|1|1|9")
    assert message.startswith("Sales has 6 problems")
    for cell in ("B1", "D2", "B3", "A4", "C4", "A5"):
        assert f"Sales!{cell}: " in message


def test_a_long_list_of_faults_is_cut():
    message = refusal([["Retailer", 1, 2], *([number, "x", "y"] for number in range(50))])
    assert message.count("is not a number") == 20
    assert message.endswith("and 80 more.")
