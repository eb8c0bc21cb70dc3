import pytest

from tests.tables.samples import (
    BLANK,
    CLEAN,
    NAMES,
    assert_sample,
    assert_units,
    read,
    refusal,
    said,
    warned,
)


@pytest.mark.parametrize(
    "name",
    ["Total", "TOTALS:", "Grand Total", "Total general", "All stores", "Sum", "Company total", ""],
)
def test_a_total_row_is_left_out(name):
    table = read(f"{CLEAN}\n{name}|7|43|117")
    assert_sample(table)
    assert "total rows left out: 5" in said(table)
    assert not warned(table)


def test_a_total_row_on_top_and_an_average():
    table = read(CLEAN.replace("North", "Total|7|43|117\nNorth") + "\nAverage|2.3|14.3|39")
    assert_sample(table)
    assert not warned(table)


def test_a_total_row_that_disagrees():
    table = read(f"{CLEAN}\nTotal|7|44|#REF!")
    assert_sample(table)
    assert "the total in Sales!C5 is 44, but its cells add up to 43" in warned(table)


@pytest.mark.parametrize("heading", ["Total", "Grand Total", "Season total", "Total 2026", ""])
def test_a_total_column_is_left_out(heading):
    table = read(f"Retailer|1|2|{heading}\nA|1|2|3\nB|4|5|9\nTotal|5|7|12")
    assert_units(table, [[1, 2], [4, 5]])
    assert not warned(table)


def test_total_columns_by_month_and_one_that_disagrees():
    table = read("Retailer|1|2|Sep Total|3|4|Oct Total|Total\nA|1|2|3|4|5|9|13")
    assert_units(table, [[1, 2, 4, 5]])
    assert "the total in Sales!H2 is 13, but its cells add up to 12" in warned(table)
    assert "G2" not in warned(table)


def test_a_pivot_table_with_subtotals():
    table = read("""
        Product|Store|1|2|Grand Total
        Atlas|A|1|2|3
        |Total Sports|3|4|7
        Atlas Total||4|6|10
        Bible|A|5|6|11
        |B|7|8|15
        Bible Total||12|14|26
        (blank)|(blank)
        Grand Total||16|20|36
    """)
    assert table.products == ["Atlas", "Atlas", "Bible", "Bible"]
    assert table.retailers == ["A", "Total Sports", "A", "B"]
    assert_units(table, [[1, 2], [3, 4], [5, 6], [7, 8]])
    assert "add up" not in said(table)


def test_subtotals_by_region():
    by_sum = "Store|1|2\nA|1|2\nB|3|4\nTotal North|4|6\nC|5|6\nSouth total|5|6"
    by_column = "Region|Store|1|2\nNorth|A|1|2\nNorth|B|3|4\nNorth Total||4|99\nSouth|C|5|6"
    for text in (by_sum, by_column):
        assert read(text).retailers == ["A", "B", "C"]
    assert "Sales!D4 is 99" in warned(read(by_column))


@pytest.mark.parametrize(
    "name", ["Total Sports", "Totally Books", "Summer Shop", "A", "C", "L", "Notes"]
)
def test_a_retailer_that_sounds_like_something_else(name):
    assert read(f"{CLEAN}\n{name}|9").retailers == [*NAMES, name]


def test_one_figure_that_equals_a_sum_makes_no_total():
    assert read("Store|1\nA|3\nB|5\nTotal Sports|8").retailers[-1] == "Total Sports"


def test_a_total_under_another_name_is_a_warning():
    assert '"Spain" is the sum of all other rows' in warned(read(f"{CLEAN}\nSpain|7|43|117"))


@pytest.mark.parametrize(
    "footer",
    [
        "Source: ERP",
        "(3 rows affected)",
        "Generated on 2026-09-28",
        "\nFigures are net of all returns",
    ],
)
def test_remarks_under_the_table(footer):
    table = read(f"{CLEAN}\n{footer}")
    assert_sample(table)
    assert "remarks under the table" in said(table)


def test_a_new_retailer_under_a_blank_row():
    table = read(f"{CLEAN}\n\nEast")
    assert table.retailers[-1] == "East"
    assert_units(table, [[3, 21, 51], [4, 15, 54], [0, 7, 12], [BLANK] * 3])


def test_a_header_repeated_on_each_page():
    assert_sample(read(CLEAN.replace("South", "Retailer|1|2|3\nSouth")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{CLEAN}\nNorth |1|1|1", 'Sales!A5: "North" is also in Sales!A2'),
        (f"{CLEAN}\n|1|1|1", "Sales!A5: the row has no retailer"),
        (f"{CLEAN}\n#N/A|1|1|1", "Sales!A5: the cell shows the error #N/A"),
        ("Store|Product|1|2\nA|x|1|2\nB||3|4", "Sales!B3: the row has no product"),
        ("Product|Store|1|2\nx|A|1|2\nx|B|3|4\n|C|5|7", "Sales!A4: the row has no product"),
    ],
)
def test_each_row_needs_a_name_of_its_own(text, cause):
    assert cause in refusal(text)
