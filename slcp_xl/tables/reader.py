"""Clean wide tables and their settings, from grids, sheets and files."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from slcp_xl.messages import InputError
from slcp_xl.settings import SETTINGS, Kind, Setting, Value
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.table import Given, Inputs, SettingColumn, Table

_GUESS = ReadOptions()
_NAMED = {
    word.lower(): setting
    for setting in SETTINGS.values()
    for word in (setting.name, setting.label, setting.symbol, *setting.aliases)
    if word
}


def _text(cell: Cell) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def parse_setting(setting: Setting, cell: Cell) -> Value:
    if setting.kind is Kind.CHOICE:
        return setting.check({"True": "yes", "False": "no"}.get(_text(cell), _text(cell)))
    try:
        number = float(_text(cell))
    except ValueError:
        return setting.check(_text(cell))
    return setting.check(number)


def read_labels(grid: Grid, options: ReadOptions = _GUESS) -> dict[str, Given]:
    labels = {}
    for index, row in enumerate(grid.rows):
        if len(row) > 1 and (setting := _NAMED.get(_text(row[0]).lower())) and _text(row[1]):
            place = grid.address(index, 1)
            try:
                labels[setting.name] = Given(parse_setting(setting, row[1]), place)
            except ValueError as error:
                raise InputError(f"{place}: {error}.") from None
    return labels


def read_table(grid: Grid, options: ReadOptions = _GUESS) -> Table:
    texts = [[_text(cell) for cell in row] for row in grid.rows]
    top = next((i for i, row in enumerate(texts) if "retailer" in map(str.lower, row)), None)
    if top is None:
        raise InputError(f'{grid.name}: no column is headed "Retailer".')
    header = [text.lower() for text in texts[top]]
    texts = [row + [""] * (len(header) - len(row)) for row in texts]
    rows = [i for i in range(top + 1, len(texts)) if texts[i][header.index("retailer")]]
    weeks = [column for column, text in enumerate(header) if text.isdigit()]

    def numbers(column: int) -> list[float]:
        try:
            return [float(texts[row][column] or "nan") for row in rows]
        except ValueError as error:
            raise InputError(f"{grid.address(top, column)}: {error}.") from None

    def setting_column(column: int) -> SettingColumn:
        return SettingColumn(np.array(numbers(column)), lambda row: grid.address(rows[row], column))

    products = [texts[row][header.index("product")] for row in rows] if "product" in header else []
    return Table(
        grid.name,
        [texts[row][header.index("retailer")] for row in rows],
        products if any(products) else None,
        np.array([numbers(column) for column in weeks]).reshape(len(weeks), len(rows)).T,
        [header[column] for column in weeks],
        lambda row, week: grid.address(rows[row], weeks[week]),
        read_labels(Grid(grid.name, grid.rows[:top], grid.top, grid.left)),
        {
            _NAMED[text].name: setting_column(column)
            for column, text in enumerate(header)
            if text in _NAMED and any(texts[row][column] for row in rows)
        },
    )


def inputs_from_grids(
    sales: Grid,
    history: Grid | None = None,
    shipped: Grid | None = None,
    settings: Grid | None = None,
    options: ReadOptions = _GUESS,
) -> Inputs:
    tables = [read_table(grid, options) if grid else None for grid in (history, shipped)]
    past, sent = (t if t and np.isfinite(t.units).any() else None for t in tables)
    return Inputs(read_table(sales, options), past, sent, read_labels(settings) if settings else {})


def inputs_from_sheets(
    names: Sequence[str],
    load: Callable[[str], Grid],
    options: ReadOptions = _GUESS,
    active: str | None = None,
) -> Inputs:
    sales = options.sheet or ("Sales" if "Sales" in names else active or names[0])
    roles = ("History", "Shipped", "Settings")
    history, shipped, settings = (load(name) if name in names else None for name in roles)
    return inputs_from_grids(load(sales), history, shipped, settings, options)


def _sheets(path: Path) -> dict[str, Grid]:
    if path.suffix.lower() != ".xlsx":
        with path.open(newline="", encoding="utf-8-sig") as file:
            return {"Sales": Grid(path.name, list(csv.reader(file)))}
    import openpyxl

    book = openpyxl.load_workbook(path, data_only=True)
    return {s.title: Grid(s.title, list(s.values)) for s in book.worksheets}  # type: ignore[arg-type]


def read_inputs(
    path: str | Path,
    history: str | Path | None = None,
    shipped: str | Path | None = None,
    options: ReadOptions = _GUESS,
    progress: bool = False,
) -> Inputs:
    sheets = _sheets(Path(path))
    for role, other in (("History", history), ("Shipped", shipped)):
        if other:
            found = _sheets(Path(other))
            sheets[role] = found.get("Sales") or next(iter(found.values()))
    return inputs_from_sheets(list(sheets), sheets.__getitem__, options)
