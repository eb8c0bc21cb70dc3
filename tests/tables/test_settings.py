import numpy as np
import pytest

from slcp_xl.messages import InputError
from slcp_xl.settings import FORMAT_VERSION, SETTINGS, Scope
from slcp_xl.tables import parse_setting, read_labels
from tests.tables.samples import (
    BLANK,
    CLEAN,
    assert_sample,
    grid,
    read,
    refusal,
    said,
    values,
    warned,
)


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("price", "$45", 45),
        ("price", "45,50 €", 45.5),
        ("price", "USD 1,250.00", 1250),
        ("price", "1.250", 1.25),
        ("salvage", "($2)", -2),
        ("salvage", "-$2", -2),
        ("salvage", "$ -", 0),
        ("service_level", "95%", 0.95),
        ("alpha", "12,5 %", 0.125),
        ("warehouse_stock", "7,000", 7000),
        ("warehouse_stock", "7.000", 7000),
        ("pack", 6, 6),
        ("last_shipment_factor", "1,125", 1.125),
        ("stockout_correction", True, "yes"),
        ("stockout_correction", "Sí", "yes"),
        ("policy", " Single ", "single"),
    ],
)
def test_values_as_people_type_them(name, cell, value):
    assert parse_setting(SETTINGS[name], cell) == value


@pytest.mark.parametrize(
    ("name", "cell", "cause"),
    [
        ("price", "1,250", "could be 1.25 or 1250"),
        ("price", "45%", "must be a number"),
        ("price", "#N/A", "the error #N/A"),
        ("price", True, "must be a number"),
        ("price", "", "must be a number"),
        ("price", float("nan"), "must be a number"),
        ("pack", "2.5", "must be a whole number"),
        ("capacity", "-", "0 or not set"),
        ("service_level", 95, "from 0 to"),
        ("policy", "best", "one of"),
    ],
)
def test_values_that_are_refused(name, cell, cause):
    with pytest.raises(ValueError, match=cause):
        parse_setting(SETTINGS[name], cell)


@pytest.mark.parametrize(
    "block",
    [
        "Price|45\nUnit cost|20\nSalvage value|0",
        "p|45\nv|20\ns|0",
        "PRECIO:|$45\nCosto unitario ($)|20\nValor de salvamento|-",
        "Price (p)|45\nCost per unit|20\nSalvage, s|0",
        "Price|p|45\nv|Unit cost|20\nSalvage||0|money a unit",
        "Price|$|45\nCost|what we pay the printer|20\nSalvage|=|0",
        "|p|45||v|20||s|0",
        "Price|Cost|Salvage\n45|20|0",
        "Price: $45\nv = 20|Salvage: 0",
        "Costs:\nPrice|45|p\nUnit cost|20|v\nSalvage|0\nSeason length|||weeks|Blank: 12 or so.",
    ],
)
def test_a_block_of_settings(block):
    expected = {"price": 45, "cost": 20, "salvage": 0}
    assert values(read_labels(grid(block))) == expected
    for text in (f"Autumn\n{block}\n\n{CLEAN}", f"{block}\n{CLEAN}"):
        table = read(text)
        assert_sample(table)
        assert values(table.labels) == expected


def test_every_name_of_every_setting_is_a_label():
    for setting in SETTINGS.values():
        value = setting.choices[0] if setting.choices else setting.minimum
        names = filter(None, (setting.name, setting.label, setting.symbol, *setting.aliases))
        for name in names if setting.scope is not Scope.COLUMN else ():
            assert values(read_labels(grid(f"{name}|{value}"))) == {setting.name: value}


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Policy|multi\nRetailer\nA", {"policy": "multi"}),
        ("Price|$45\nRetailer\nA", {"price": 45}),
        (f"Lead time|Pack\n1|2\n{CLEAN}", {"lead_time": 1, "pack": 2}),
        (f"Lead time|1|Pack|2\n{CLEAN}", {"lead_time": 1, "pack": 2}),
    ],
)
def test_settings_right_above_the_header_are_no_part_of_it(text, labels):
    assert values(read(text).labels) == labels


def test_settings_under_the_table():
    table = read(f"{CLEAN}\n\nPrice|45\nc|311")
    assert_sample(table)
    assert values(table.labels) == {"price": 45, "high": 311}
    assert table.labels["price"].place == "Sales!B6"


@pytest.mark.parametrize(
    ("label", "meant"),
    [("Pirce", "Price"), ("Lead time (days)", "Lead time"), ("Case pak", "Case pack")],
)
def test_a_misspelt_setting_is_never_passed_over(label, meant):
    for text in (f"{label}|7\n{CLEAN}", f"Retailer|{label}|1|2\nA|7|1|2"):
        table = read(text)
        assert not table.labels
        assert not table.columns
        assert f'If it means "{meant}"' in warned(table)
    with pytest.raises(InputError, match=meant):
        read_labels(grid(f"{label}|7"))


def test_another_number_above_the_table_is_only_noted():
    table = read(f"Report|4711\n{CLEAN}")
    assert '"Report" is not a setting' in said(table)
    assert not warned(table)


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("Price|4S", 'Sales!B1: "Price" (--price) must be a number'),
        ("Price|#REF!", 'Sales!B1: "Price" (--price): the cell shows the error'),
        ("Price|45\np|50", "has another value in Sales!B1"),
        ("Price|45|50", "has another value in Sales!B1"),
        ("Policy|best", "must be one of"),
        ("On hand|5", "Make it a column"),
        (f"Format version|{FORMAT_VERSION + 1}", "Upgrade slcp-xl"),
    ],
)
def test_faulty_labels(block, cause):
    assert cause in refusal(f"{block}\n{CLEAN}")


def test_the_format_version_is_no_setting():
    assert read_labels(grid(f"Format version|{FORMAT_VERSION}")) == {}


def test_settings_as_columns():
    table = read(
        "Retailer|Precio|1|2|On hand|Override|L|Policy\nA|$4,50|1|2|||1|multi\nB|5|3|4|0||2|multi"
    )
    assert set(table.columns) == {"price", "on_hand", "lead_time"}
    np.testing.assert_array_equal(table.columns["price"].values, [4.5, 5])
    np.testing.assert_array_equal(table.columns["on_hand"].values, [BLANK, 0])
    assert table.columns["on_hand"].place(1) == "Sales!E3"
    assert values(table.labels) == {"policy": "multi"}
    assert 'the column "L" is read as "Lead time"' in said(table)


def test_a_setting_headed_in_the_upper_of_two_rows():
    for header in ("Retailer|Price|Week\n||1|2", "|Price|Week\nRetailer||1|2"):
        assert read(f"{header}\nA|45|5|6").columns["price"].values.tolist() == [45]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Retailer|Pack|1|2\nA|6|1|2\nB|0|1|2", 'Sales!B3: "Case pack" (--pack) must be'),
        ("Retailer|Price|p|1|2\nA|6|7|1|2", "also has the column at Sales!B1"),
        ("Retailer|Policy|1|2\nA|rule|1|2\nB|multi|1|2", "has another value in Sales!B2"),
    ],
)
def test_faulty_columns(text, cause):
    assert cause in refusal(text)
