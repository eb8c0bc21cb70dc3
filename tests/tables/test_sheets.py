import pytest

from slcp_xl.messages import InputError
from slcp_xl.tables import ReadOptions, inputs_from_sheets
from tests.tables.samples import CLEAN, assert_sample, assert_units, grid, said, values, warned

OTHER = "Retailer|1|2\nNorth|8|9"


def inputs(sheets, active=None, **options):
    """A sheet whose text is None must not be loaded."""
    return inputs_from_sheets(
        list(sheets), lambda name: grid(sheets[name], name), ReadOptions(**options), active
    )


@pytest.mark.parametrize(
    "names",
    [
        ("Settings", "Sales", "History", "Shipped"),
        ("PARÁMETROS", "Ventas ", "Histórico", "Enviado"),
        ("settings", "Sheet1", "Past seasons", "shipped"),
    ],
)
def test_sheets_are_picked_by_name(names):
    sheets = dict(zip(names, ("Price|45", CLEAN, OTHER, OTHER), strict=True))
    found = inputs({"Ship now": None, "SLCP Plan": None, **sheets}, active="Ship now")
    assert_sample(found.sales)
    assert_units(found.history, [[8, 9]])
    assert found.shipped.units[0].tolist() == [8, 9]
    assert values(found.labels) == {"price": 45}
    assert not found.notes


def test_the_only_table_is_the_sales_and_other_sheets_are_named():
    found = inputs({"Read me": "Hello", "Q4": CLEAN})
    assert_sample(found.sales)
    assert 'Sheets not read: "Read me"' in said(found)
    assert_sample(inputs({"Plan": CLEAN}).sales)


def test_several_tables_need_a_choice():
    sheets = {"2025": OTHER, "2026": CLEAN}
    with pytest.raises(InputError, match=r'"2025" and "2026".*--sheet'):
        inputs(sheets)
    assert_sample(inputs(sheets, active="2026").sales)
    assert_sample(inputs(sheets, sheet="2026").sales)
    assert_sample(inputs(sheets, history_sheet="2025").sales)
    with pytest.raises(InputError, match='no sheet "2027"'):
        inputs(sheets, sheet="2027")


def test_a_sheet_is_not_its_own_history():
    assert inputs({"Sales": None, "History": CLEAN}, sheet="history").history is None


def test_an_unknown_label_among_the_settings_is_a_warning():
    assert "Settings!B1 is not used" in warned(inputs({"Settings": "Margin|5", "Sales": CLEAN}))
