"""Formulas typed into the real Calc."""

import datetime

import pytest

from slcp_xl import udfs
from slcp_xl.formulas.declaration import declared_in
from tests.calc.session import running, slcp_xl
from tests.calc.workbooks import flat
from tests.support import TABLE_1

FORMULAS = declared_in(udfs)
VALUE = {"error": "#VALUE!"}
NO_SALVAGE = 311 - (20 / 45 * 168 * 122) ** 0.5  # Eq. 2 for 143, 189, 311, 45, 20, 0
SALES = [["Retailer", *range(1, 13)], *([f"Shop {n}", *row] for n, row in enumerate(TABLE_1[:8]))]
SO_FAR = [row[:4] + [""] * 9 if n else row for n, row in enumerate(SALES)]
NUMBERS = {"a": 143, "b": 189, "c": 311, "p": 45, "v": 20, "s": 10, "A0": 20}


def filled(rows):
    """Without the empty rows and columns that pad an array."""
    rows = [list(row) for row in rows]
    while not any(cell != "" for cell in rows[-1]):
        rows.pop()
    width = max(n + 1 for row in rows for n, cell in enumerate(row) if cell != "")
    return [row[:width] for row in rows]


def test_the_wizard_has_every_formula_with_its_help(calc):
    shown = calc.wizard()
    assert shown.pop("SLCP_RANGE")
    assert shown.keys() == {formula.name for formula in FORMULAS}
    for formula in FORMULAS:
        helps = [
            [a.name, a.help if a.optional else f"Required. {a.help}"] for a in formula.arguments
        ]
        assert shown[formula.name] == [formula.summary, helps]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.name)
def test_each_formula_gives_what_python_gives(sheet, formula):
    sales = SALES if formula.name in ("SLCP_POLICIES", "SLCP_SENSITIVITY") else SO_FAR
    sheet.fill("A1:M9", sales)
    sheet.fill("A11:M19", SALES)
    tables = {"sales": ("A1:M9", sales), "history": ("A11:M19", SALES)}
    given = {name: (str(number), number) for name, number in NUMBERS.items()} | tables
    texts, values = zip(*(given[a.name] for a in formula.arguments if not a.optional), strict=True)
    sheet.array("P1:AZ90", f"={formula.name}({';'.join(texts)})")
    place = {"A1:M9": "Sheet1:1:1", "A11:M19": "Sheet1:11:1"}.get(texts[0], "")
    places = place + "/" * len(formula.arguments)  # since the notes name the sheet
    expected = getattr(udfs, formula.name)(*values, places=places)
    shown = sheet.values("P1:AZ90" if place else "P1")
    assert flat(filled(shown)) == pytest.approx(flat(filled(expected)))


def test_a_script_can_call_a_formula_with_no_document_and_spoils_no_later_one(fresh_office):
    slcp_xl(fresh_office, "install")
    with running(fresh_office) as calc:
        assert calc.call("SLCP_QSTAR", [143, 189, 311, 45, 20, 0]) == [[pytest.approx(NO_SALVAGE)]]
        calc.open()
        calc.fill("A1:B1", [[143, 0]])
        calc.type("C1", "=SLCP_QSTAR(A1,189,311,45,20,B1)")
        assert calc.value("C1") == pytest.approx(NO_SALVAGE)


def test_bad_input_is_a_real_error(sheet):
    sheet.type("A1", "=SLCP_QSTAR(200,189,311,45,20,10)")
    sheet.type("A2", '=IFERROR(SLCP_QSTAR(200,189,311,45,20,10),"caught")')
    sheet.type("A3", '=IFERROR(SLCP_PLAN(F1:H3),"caught")')
    sheet.type("A4", "=SLCP_WHY(200,189,311,45,20,10)")
    sheet.type("A5", "=SLCP_QSTAR(143,189,311,45,20)")
    assert flat(sheet.values("A1:A5")) == [
        VALUE,
        "caught",
        "caught",
        "Argument a: a (lowest demand) = 200 must not be more than b (likely demand) = 189.",
        VALUE,
    ]


@pytest.mark.parametrize("typed", ["0", "=1-1", "0%", "$0"])
def test_a_zero_is_a_zero_until_it_is_cleared(sheet, typed):
    sheet.type("B1", typed)
    sheet.type("A1", "=SLCP_QSTAR(143,189,311,45,20,B1)")
    assert sheet.value("A1") == pytest.approx(NO_SALVAGE)
    sheet.type("B1", "")
    assert sheet.value("A1") == VALUE


@pytest.mark.parametrize("reference", ["B1", "$Sheet1.$B$1", "(B1)", "B1:B1", "Salvage"])
@pytest.mark.parametrize(
    ("typed", "cause"), [("", "blank"), ("FALSE", "FALSE"), ("1900-01-03", "1900-01-03")]
)
def test_a_blank_a_truth_and_a_date_are_no_numbers(sheet, reference, typed, cause):
    sheet.name("Salvage", "$Sheet1.$B$1")
    sheet.type("B1", typed)
    sheet.fill("C1:D1", [[143 + 1 / 3, 189.123456789012345]])
    sheet.type("A1", f"=SLCP_QSTAR(C1,D1,311,45,20,{reference})")
    sheet.type("A2", f"=SLCP_WHY(C1,D1,311,45,20,{reference})")
    assert sheet.value("A1") == VALUE
    assert sheet.value("A2").startswith("Sheet1!B1: ")
    assert cause in sheet.value("A2")


def test_a_zero_that_may_be_a_blank_is_refused(sheet):
    sheet.type("A1", "=SLCP_QSTAR(143,189,311,45,20,INDEX(B1:B3,2))")
    sheet.type("A2", "=SLCP_WHY(143,189,311,45,20,INDEX(B1:B3,2))")
    assert sheet.value("A1") == VALUE
    assert "0 or blank" in sheet.value("A2")
    sheet.type("A1", "=SLCP_QSTAR(143,189,311,45,20,INDEX(B1:B3,2)+0)")
    assert sheet.value("A1") == pytest.approx(NO_SALVAGE)
    sheet.type("A1", "=SLCP_QSTAR(143,189,311,45,20,SLCP_RANGE(INDEX(B1:B3,2)))")
    assert sheet.value("A1") == VALUE
    sheet.type("B2", "0")
    assert sheet.value("A1") == pytest.approx(NO_SALVAGE)


def test_a_blank_spoils_only_its_own_row_of_formulas(sheet):
    sheet.fill("A1:B3", [[45, 0], [46, ""], [45, 10]])
    sheet.fill("C1:C3", [[f"=SLCP_QSTAR(143;189;311;A{n};20;B{n})"] for n in (1, 2, 3)])
    assert flat(sheet.values("C1:C3")) == [
        pytest.approx(NO_SALVAGE),
        VALUE,
        pytest.approx(234.475, abs=0.001),
    ]


def test_a_new_formula_on_a_blank_is_not_taken_for_an_old_one_on_a_zero(sheet):
    sheet.type("A1", "=SLCP_QSTAR(143,189,311,45,20,0)")
    assert sheet.value("A1") == pytest.approx(NO_SALVAGE)
    sheet.type("A2", "=SLCP_QSTAR(143,189,311,45,20,B1)")
    assert sheet.value("A2") == VALUE


def test_one_formula_can_feed_another_of_its_kind(sheet):
    chain = [[f"=SLCP_QSTAR(0;0;A{n};45;20;20)"] for n in range(1, 40)]
    sheet.fill("A1:A40", [[311], *chain])
    sheet.recalculate()
    assert flat(sheet.values("A1:A40")) == [311] * 40  # with nothing to lose, Q* is c


def test_a_range_gives_an_answer_a_row(sheet):
    sheet.fill("A1:A4", [[45], ["dear"], [""], [15]])
    sheet.array("B1:B6", "=SLCP_Q0(143;189;311;A1:A6;20;10;20)")
    assert flat(sheet.values("B1:B6")) == [174, VALUE, "", 0, "", ""]
    sheet.fill("A2:A4", [[""]] * 3)
    assert flat(sheet.values("B1:B6")) == [174, "", "", "", "", ""]


def test_an_error_cell_is_never_a_blank(sheet):
    sheet.fill("A1:M9", SALES)
    sheet.fill("A11:M19", SALES)
    sheet.array("P1:Q1", "=SLCP_CHECK(A1:M9;;A11:M19)")
    sheet.array("P2:Q2", "=SLCP_CHECK(A1:M9;;SLCP_RANGE(A11:M19))")
    sheet.type("C13", "=NA()")
    (copied, _), (by_reference, reason) = sheet.values("P1:Q2")
    assert (copied, by_reference) == ({"error": "Err:504"}, VALUE)
    assert reason.startswith("Sheet1!C13: the cell shows the error #N/A")


def test_dates_reach_both_kinds_of_table(sheet):
    """The shipments are for the second week alone, which only their date can tell."""
    mondays = [datetime.date(2024, 9, 2) + datetime.timedelta(weeks=n) for n in range(4)]
    sales = [["Retailer", *mondays], ["North", 30, 40, "", ""]]
    shipped = [["Retailer", "Week", "Units"], ["North", mondays[1], 90]]
    for top, rows in ((1, sales), (5, shipped)):
        for row, cells in enumerate(rows, top):
            for column, cell in zip("ABCDE", cells, strict=False):
                sheet.type(f"{column}{row}", str(cell))
    sheet.array("H1:P30", "=SLCP_PLAN(A1:E2;;;A5:C6)")
    assert sheet.values("H2:J2") == [["North", 0, 90]]
    assert sheet.values("H1:K1") == udfs.SLCP_PLAN(sales, shipped=shipped)[:1]

    sheet.array("H1:P30", "=SLCP_PLAN(A1:E2;;;OFFSET(A5;0;0;2;3))")
    assert sheet.value("H1") == VALUE
    assert "SLCP_RANGE" in sheet.value("I1")
    sheet.array("H1:P30", "=SLCP_PLAN(A1:E2;;;SLCP_RANGE(OFFSET(A5;0;0;2;3)))")
    assert sheet.values("H2:J2") == [["North", 0, 90]]


def test_a_fault_in_an_optional_table_names_its_cell(sheet):
    sheet.fill("A1:M9", SALES)
    sheet.fill("A11:M19", SALES)
    sheet.type("D15", "many")
    sheet.array("P1:Q1", "=SLCP_CHECK(A1:M9;;A11:M19)")
    assert sheet.value("Q1").startswith("Sheet1!D15: ")


def test_names_stay_text(sheet):
    names = ["=1+1", "007", "计划 ñ"]
    sheet.fill("A1:C4", [["Retailer", 1, 2], *([f"'{name}", 5, 6] for name in names)])
    sheet.fill("A2:A2", [['="=1+1"']])
    sheet.array("F1:M30", "=SLCP_PLAN(A1:C4)")
    assert flat(sheet.values("F2:F4")) == names


def test_an_array_that_is_too_small_says_so_and_can_be_resized(sheet):
    sheet.fill("A1:M9", SALES)
    sheet.array("P1:R5", "=SLCP_PLAN(A1:M9)")
    expected = udfs.SLCP_PLAN(
        SALES, places="Sheet1:1:1" + "/" * len(udfs.SLCP_PLAN.formula.arguments)
    )
    assert sheet.value("P1") == VALUE
    assert sheet.value("Q1").startswith(f"The answer needs {len(expected)} rows and 13 columns.")

    sheet.type("T2", "mine")
    sheet.choose("Resize array formulas")
    assert (sheet.value("P1"), sheet.value("T2")) == (VALUE, "mine")

    sheet.type("T2", "")
    sheet.choose("Resize array formulas")
    assert sheet.values(f"P1:AB{len(expected)}") == expected
    sheet.undo()
    assert (sheet.value("P1"), sheet.formula("S1")) == (VALUE, "")


def test_a_formula_takes_events_after_omitted_arguments(sheet):
    events = [["Week", "Event", "Uplift"], [4, "Fair", 2]]
    settings = [[name, number] for name, number in NUMBERS.items()]
    sheet.fill("A1:M9", SO_FAR)
    sheet.fill("A11:B17", settings)
    sheet.fill("A21:C22", events)
    sheet.array("P1:AZ90", "=SLCP_FORECAST(A1:M9;A11:B17;;;;;;A21:C22)")
    expected = udfs.SLCP_FORECAST(SO_FAR, settings, events=events)[1]
    assert filled(sheet.values("P2:T2")) == [pytest.approx(expected)]
    assert expected[1] > 2 * udfs.SLCP_FORECAST(SO_FAR, settings)[1][1]
