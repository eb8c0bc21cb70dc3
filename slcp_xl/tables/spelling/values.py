"""The value of a setting, from a cell or a flag: "$45", "95%", "12,5", TRUE."""

import math
import re

from slcp_xl.settings import Kind, Setting, Value
from slcp_xl.tables.grid import Cell
from slcp_xl.tables.spelling.cells import error_in, key_of, text_of
from slcp_xl.tables.spelling.numbers import DASHES, UNREADABLE, ambiguity, both_ways

_CURRENCY = re.compile(
    r"(?:US|COL|MX|AU|CA|NZ|HK|[ACR])?\$|[€£¥₹₩₱₡₲]|S/\.?"
    r"|(?<![a-z])(?:USD|EUR|GBP|COP|MXN|CLP|ARS|PEN|BRL|CAD|AUD|CHF|JPY|INR|euros?|pesos)(?![a-z])",
    re.IGNORECASE,
)
_ANSWERS = {"true": "yes", "verdadero": "yes", "si": "yes", "false": "no", "falso": "no"}


def parse_setting(setting: Setting, cell: Cell) -> Value:
    """For a flag or a formula's argument. Raises ValueError with the cause; add the place."""
    is_plain = isinstance(cell, str) and "," not in cell and setting.kind is not Kind.WHOLE
    return setting_value(setting, cell, "." if is_plain else None)


def setting_value(setting: Setting, cell: Cell, mark: str | None) -> Value:
    """`mark` is the decimal mark, for text such as "1,250" that does not show it."""
    if error := error_in(cell):
        raise ValueError(f"{setting.mention}: {error.removesuffix('.')}")
    text = text_of(cell)
    if setting.kind is Kind.CHOICE:
        answer = _ANSWERS.get(key_of(text), "")
        return setting.check(answer if answer in setting.choices else text)

    bare = without_signs(cell)
    is_percent = "%" in text
    if bare in DASHES and setting.kind is not Kind.MONEY and setting.default != 0:
        raise ValueError(
            f"a dash for {setting.mention} could mean 0 or not set. Type 0, or clear the cell"
        )
    numbers = [n / 100 if is_percent else n for n in both_ways(bare) if math.isfinite(n)]
    if not numbers or (is_percent and setting.kind is not Kind.SHARE):
        return setting.check(text)
    if len(set(numbers)) == 1:
        return setting.check(numbers[0])
    if mark:
        return setting.check(numbers[mark == ","])
    if setting.kind is Kind.WHOLE:
        return setting.check(max(numbers, key=abs))
    if max(numbers) > setting.maximum:
        return setting.check(min(numbers))
    raise ValueError(f"for {setting.mention}, {ambiguity(cell, *numbers)}")


def without_signs(cell: Cell) -> Cell:
    """Without a currency or a percent sign."""
    if not isinstance(cell, str):
        return cell
    text = text_of(cell)
    return _CURRENCY.sub("", text).strip().removesuffix("%").strip() or text


def is_amount(cell: Cell) -> bool:
    return any(number < UNREADABLE for number in both_ways(without_signs(cell)))
