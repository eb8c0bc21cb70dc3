"""Overview, Ship now and the Pick list, on a small chain whose figures can be checked by hand."""

import re

import openpyxl
import pytest

from tests.report.test_workbooks import records

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

STORES = ["York", "Bath", "Hull"]
# Every store sold this in each of 4 weeks, and was sent this in the first. The plan is 20 a week.
PRODUCTS = {"hit": (40, 160, 480), "flop": (5, 150, 900), "even": (20, 84, 900)}


@pytest.fixture
def book(cli):
    rows = [(store, name, *figures) for name, figures in PRODUCTS.items() for store in STORES]
    cli.write(
        "now.csv",
        ["Store", "Product", "Warehouse stock", *range(1, 11)],
        [[store, name, stock, *[sold] * 4] for store, name, sold, _, stock in rows],
    )
    cli.write("sent.csv", ["Store", "Product", 1, 2, 3, 4], [[*r[:2], r[3], 0, 0, 0] for r in rows])
    cli.write("past.csv", ["Store", *range(1, 11)], [[n, *[n] * 10] for n in range(5, 45, 5)])
    costs = ["--price=45", "--cost=20", "--salvage=10", "--shipping-cost=20", "--pack=6"]
    demand = ["--low=50", "--likely=200", "--high=350", "--history=past.csv"]
    cli("plan", "now.csv", "--shipped=sent.csv", *costs, *demand, "-o", "plan.xlsx")
    return openpyxl.load_workbook("plan.xlsx")


def prose(sheet):
    return " ".join(row[0] for row in sheet.values if isinstance(row[0], str) and row[1] is None)


def test_the_first_page_names_the_hit_and_the_flop(book):
    sheet = book.worksheets[0]
    rows = {row["Product"]: row for row in records(sheet, "Product")}
    hit, flop, even = (rows[name] for name in PRODUCTS)
    assert [row["Verdict"] for row in (hit, flop, even)] == ["Hit", "Flop", None]
    assert [row["Against plan"] for row in (flop, even)] == pytest.approx([-0.75, 0])
    assert 1 < hit["Against plan"] < 1.3  # twice the plan, and some lost sales
    assert (hit["Sold"], hit["Sell-through"], hit["Warehouse runs out"]) == (480, 1, "Sold out")
    assert (flop["Stock in stores"], flop["Stock in warehouse"]) == (390, 450)
    # At a steady 15 a week, the stores' 390 last 26 weeks, and 900 - 150 are never sold.
    assert flop["Weeks of cover in stores"] == pytest.approx(26, rel=0.1)
    assert flop["Expected leftovers"] == pytest.approx(750, abs=15)
    # At least 120 a week for the five weeks that a new delivery could reach.
    assert 600 * 0.9 <= hit["Reorder"] <= 600 * 1.5
    assert hit["Reorder"] % 6 == 0
    assert (flop["Reorder"], even["Reorder"], rows["Total"]["Sold"]) == (0, 0, 780)
    assert f"% above plan: reorder {hit['Reorder']} units" in prose(sheet)
    assert f"flop is 75% below plan: expect a surplus of {flop['Expected leftovers']}" in prose(
        sheet
    )


def test_a_hit_that_is_short_by_less_than_the_forecasts_error_gets_no_reorder(cli):
    """Three stores sell 40 a week, twice the plan: 1,200 in the season, of which 1,180 exist."""
    cli.write("now.csv", ["Store", *range(1, 11)], [[store, *[40] * 4] for store in STORES])
    cli.write("sent.csv", ["Store", 1, 2, 3, 4], [[store, 200, 0, 0, 0] for store in STORES])
    cli.write("past.csv", ["Store", *range(1, 11)], [[n, *[n] * 10] for n in range(5, 45, 5)])
    costs = ["--price=45", "--cost=20", "--salvage=10", "--shipping-cost=20"]
    demand = ["--low=50", "--likely=200", "--high=350", "--history=past.csv"]
    stock = ["--shipped=sent.csv", "--warehouse-stock=1180"]
    cli("plan", "now.csv", *stock, *costs, *demand, "-o", "plan.xlsx")
    text = prose(openpyxl.load_workbook("plan.xlsx")["Overview"])
    short = re.search(r"runs out in week \d+, about (\d+) units short. That is within", text)[1]
    assert int(short) == pytest.approx(20, abs=10)


def test_the_sample_chains_sheets_do_not_contradict_each_other(cli):
    cli("template", "chain.xlsx", "--chain")
    cli("plan", "chain.xlsx", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    rows = {row["Product"]: row for row in records(book["Overview"], "Product")}
    beanie, text = rows["Beanie"], prose(book["Overview"])
    assert beanie["Verdict"] == "Hit"
    assert "no need to reorder" not in text
    week = re.search(r"run out of Beanie.*?in (week \d+)", text)[1]
    short = re.search(r"Beanie is \d+% above plan: reorder (\d+) units", text)[1]
    assert int(short) == beanie["Reorder"]
    assert week == beanie["Warehouse runs out"].lower()
    stock = beanie["Stock in stores"] + beanie["Stock in warehouse"]
    to_come = beanie["Season forecast"] - beanie["Sold"]
    assert int(short) == pytest.approx(to_come - stock, rel=0.1)

    likely = {row[0]: row[2] for row in book["Outlook"].values}
    for sheet in (text, prose(book["Outlook"])):
        assert f"Overview's leftovers ({rows['Total']['Expected leftovers']:,}," in sheet
        figures = re.search(r"\(([\d,]+) in stores and ([\d,]+) in the warehouse", sheet).groups()
        assert [int(figure.replace(",", "")) for figure in figures] == pytest.approx(
            [likely["Leftovers in stores"], likely["Left in warehouse"]], abs=0.5
        )


def test_the_small_charts_show_sales_and_then_the_rest_of_ship_nows_forecast(book):
    rest = [
        r["Rest of season"] for r in records(book["Ship now"], "Retailer") if r["Product"] == "even"
    ]
    weekly = next(row for row in book["Overview"].values if row[0] == "even")[-11:-1]
    assert weekly[:4] == (60,) * 4
    assert sum(weekly[4:]) == pytest.approx(sum(rest), abs=0.5)


def test_what_ships_comes_first_and_a_sold_out_product_is_one_line(book, cli):
    rows = records(book["Ship now"], "Retailer")
    assert [row["Product"] for row in rows] == ["even"] * 3 + ["flop"] * 3 + ["hit"]
    assert (rows[-1]["Retailer"], rows[-1]["Sold last week"]) == ("(3 retailers)", 120)
    assert rows[-1]["Reason"] == "The warehouse is sold out."
    assert rows[3]["Weeks of cover"] == pytest.approx(130 / 5, rel=0.1)
    cli("record", "plan.xlsx", "-o", "next.xlsx")
    shipped = records(openpyxl.load_workbook("next.xlsx")["Shipped"], "Retailer")
    assert [row["5"] for row in shipped] == [0] * 6 + [rows[0]["Ship now"]] * 3


def test_a_quantity_on_the_sold_out_line_is_refused(book, cli):
    sheet = book["Ship now"]
    sheet.cell(sheet.max_row, 3, 12)
    book.save("plan.xlsx")
    assert f"Ship now!C{sheet.max_row}" in cli.error("record", "plan.xlsx", "-o", "next.xlsx")


def test_the_pick_list_has_only_what_ships_by_store(cli):
    rows = [["York", "pen", 24], ["Bath", "pen", 0], ["Hull", "pen", 6], ["York", "ink", 8]]
    cli.write("now.csv", ["Store", "Product", "Override", 1, 2], rows)
    cli("plan", "now.csv", "--pack=6", "-o", "plan.xlsx")
    sheet = openpyxl.load_workbook("plan.xlsx")["Pick list"]
    lines = [
        [row[name] for name in ("Retailer", "Product", "Cases", "Loose units", "Units")]
        for row in records(sheet, "Retailer")
    ]
    assert lines == [
        ["York", "ink", 1, 2, 8],
        ["York", "pen", 4, 0, 24],
        ["Total for York", None, 5, 2, 32],
        ["Hull", "pen", 1, 0, 6],
        ["Total for Hull", None, 1, 0, 6],
        ["Total", None, 6, 2, 38],
    ]
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("portrait", "$4:$4")


def test_no_result_sheet_speaks_of_returns_or_in_the_papers_symbols(cli):
    cli("plan", "sales.csv", "-o", "plan.xlsx")
    results = [
        sheet for sheet in openpyxl.load_workbook("plan.xlsx") if sheet.sheet_properties.tabColor
    ]
    text = " ".join(str(cell) for sheet in results for row in sheet.values for cell in row).lower()
    assert len(results) > 5
    assert not [word for word in ("returns", "returned", "q*", "q0", "threshold") if word in text]
