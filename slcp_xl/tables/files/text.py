"""CSV and its relatives: the encoding, the separator, and then the fields."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from slcp_xl.messages import InputError, Note
from slcp_xl.tables.files.fields import split_fields
from slcp_xl.tables.grid import Cell, Grid
from slcp_xl.tables.limits import MAX_COLUMNS, MAX_LINES, refuse_above
from slcp_xl.tables.options import ReadOptions
from slcp_xl.tables.shape.header import SEARCHED_ROWS, part_of
from slcp_xl.tables.spelling.words import Part

_SEPARATORS = ",;\t|"
_LIKELY_DECIMAL = {",": ".", ";": ","}
_SAMPLE_BYTES = 32_000
_MARKS = (  # the mark of UTF-32 starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_A_TABLE = re.compile(
    rb"\s*(%PDF|(?i:<(\?xml|!|html|head|meta|style|body|table|div))|\{\s*[\"\\]|\[\s*[{\[])"
)


def text_grid(name: str, data: bytes, options: ReadOptions) -> Grid:
    data, notes = _as_utf8(name, data, options.encoding)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    refuse_above(MAX_LINES, data.count(b"\n"), name, "lines")
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data, re.IGNORECASE):
        separator, data = declared[1].decode(), data[declared.end() :]
    else:
        separator = _separator(data[:_SAMPLE_BYTES].decode(errors="ignore"), options)
    fields = split_fields(data, separator)
    rows = fields or _careful_rows(name, data.decode(), separator)
    width = fields.width if fields else max(map(len, rows))
    refuse_above(MAX_COLUMNS, width, name, "columns")
    if (
        not data.endswith(b"\n")
        and len(rows) > 2
        and 1 < len(rows[-1]) < len(rows[-2]) == len(rows[-3])
    ):
        text = f"{name} stops in the middle of a line. If it was cut short, export it again."
        notes.append(Note(text, warning=True))
    return Grid(name, rows, likely_decimal=_LIKELY_DECIMAL.get(separator), notes=notes)


def _as_utf8(name: str, data: bytes, chosen: str | None) -> tuple[bytes, list[Note]]:
    encoding = next((e for mark, e in _MARKS if data.startswith(mark)), None) or chosen
    encoding = encoding or _unmarked_utf16(data[:_SAMPLE_BYTES])
    notes = []
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(f'"{chosen}" (--encoding) is not an encoding. Try cp1252.') from None
        except UnicodeError:
            if encoding:
                raise InputError(
                    f"{name} is not valid {encoding} text. Save it again as CSV UTF-8, or give "
                    "the right --encoding."
                ) from None
            _refuse_if_mostly_utf8(name, data)
            text = data.decode("cp1252", errors="replace")
            notes.append(_code_page_note(name, text))
        data = text.lstrip("\ufeff").encode()
    data = data.rstrip(b"\x00\x1a")  # padding, and the end-of-file mark of DOS
    if b"\x00" in data or _NOT_A_TABLE.match(data):
        raise InputError(
            f"{name} is not a workbook or a CSV file, or it is damaged. If Excel opens it, save "
            "it from there as .xlsx."
        )
    return data, notes


def _refuse_if_mostly_utf8(name: str, data: bytes) -> None:
    """Reading it in a code page would garble every name that is now right."""
    text = data.decode(errors="replace")
    faulty = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * faulty:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name}, line {line}: a character is not UTF-8, as the others are. Type it again, "
            "or give --encoding."
        )


def _unmarked_utf16(sample: bytes) -> str | None:
    """Digits and separators leave every other byte zero."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page_note(name: str, text: str) -> Note:
    odd = re.search(r"[^\x00-\x7f]", text)
    start = max(odd.start() - 20, 0) if odd else 0
    word = re.search(r"\w*[^\x00-\x7f][^,;\t\r\n]{0,20}", text[start : start + 60])
    return Note(
        f"{name} is not UTF-8, and is read as Western European Windows text: "
        f'"{word[0] if word else ""}". If that looks wrong, save it as CSV UTF-8, or give '
        "--encoding."
    )


def _separator(sample: str, options: ReadOptions) -> str:
    """The one that sets a "Retailer" heading apart or, failing that, gives the most even table."""
    lines = sample.split("\n")[:SEARCHED_ROWS]

    def merit(separator: str) -> tuple[bool, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(row for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        parts = (part_of(cell, options) for row in rows[:50] for cell in row[:20])
        has_heading = len(rows) > 1 and any(found and found[0] is Part.RETAILER for found in parts)
        widths = Counter(map(len, rows))
        return has_heading, max(((width - 1) * count for width, count in widths.items()), default=0)

    present = [separator for separator in _SEPARATORS if separator in sample] or [","]
    return max(present, key=merit) if len(present) > 1 else present[0]


def _careful_rows(name: str, text: str, separator: str) -> Sequence[Sequence[Cell]]:
    """For quotes that are not all in their textbook places, as in: 12" pizza, "Smith, J" ,5."""
    text = re.sub(rf'" +(?=[{re.escape(separator)}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise InputError(
            f"{name}, row {len(rows) + 1}: a quotation mark opens a field and does not close it at "
            "the field's end. Remove the mark, or export the file again."
        ) from None
    return rows
