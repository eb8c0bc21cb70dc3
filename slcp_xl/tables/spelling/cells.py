"""One cell as text, as a key to look up, and as a fault."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from slcp_xl.tables.grid import Cell

Line = dict[int, Cell]  # the filled cells of a row, by column

# Stands in a grid for a formula that its file holds no result for.
UNSAVED = "#UNSAVED!"

_ERROR = re.compile(
    r"#(N/[AD]|NAME\?|GETTING_DATA|ERROR|¡?[A-ZÁ_]{3,}!|¡?DIV/0!|¿\w+\?|#{2,})|Err:\d{3}"
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\x1a]")
# ="007" keeps zeros in a CSV, and an apostrophe keeps '=1+1 from running.
_GUARDED = re.compile(r"""^="(.*)"$|^'([-=+@].*)""")


def text_of(cell: Cell) -> str:
    """What the cell shows, without stray spaces."""
    if isinstance(cell, str):
        return _tidy(cell)
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | Decimal):
        number = float(cell)
        return str(int(number)) if number.is_integer() else f"{number:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)


def _tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    return _GUARDED.sub(r"\1\2", text) if text.startswith(("=", "'")) else text


def filled_cells(row: Sequence[Cell]) -> Line:
    return {column: cell for column, cell in enumerate(row) if cell is not None and text_of(cell)}


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """The words alone: 'Costo de envío:', 'costo_de_envio' and 'CostoDeEnvio' are one key."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", plain(spaced)))


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def error_in(cell: Cell) -> str | None:
    """The cause and the remedy, if the cell holds an error."""
    if cell == UNSAVED:
        return "the formula has no saved value. Open the file in Excel, and save it as .xlsx."
    if is_error(cell):
        return f"the cell shows the error {text_of(cell)}. Correct it, or type the value."
    return None


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
