"""Surveys the sheets of xls and xlsb workbooks, record by record ([MS-XLS], [MS-XLSB])."""

import io
import struct
from collections.abc import Callable, Iterator
from zipfile import ZipFile

from slcp_xl.tables.files.survey import Survey
from slcp_xl.tables.files.xlsx import relationships

_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}

_XLS_FORMULA, _XLS_END, _XLS_PASSWORD, _XLS_SHEET, _XLS_BOOL_OR_ERROR = 0x6, 0xA, 0x2F, 0x85, 0x205
_XLS_BEGIN = 0x809
_RESULT_ERROR, _RESULT_EMPTY = 2, 3

_XLSB_ROW, _XLSB_SHEET = 0, 156
_XLSB_VALUES = range(2, 12)
_XLSB_ERRORS = (3, 11)  # typed, and from a formula


def _error(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def xls_surveyor(data: bytes) -> Callable[[str], Survey]:
    """Raises PermissionError for a password. A protected xlsx comes in this container too."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as container:
        if container.exists("EncryptedPackage"):
            raise PermissionError
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    starts = {}
    for kind, record in _xls_records(stream, 0):
        if kind == _XLS_PASSWORD:
            raise PermissionError
        if kind == _XLS_SHEET:
            starts[_xls_sheet_name(record)] = int.from_bytes(record[:4], "little")
    return lambda sheet: _survey_xls(stream, starts[sheet])


def _xls_sheet_name(record: bytes) -> str:
    if len(record) == 7 + record[6]:  # Excel 95 has no flag for the encoding
        return record[7:].decode("cp1252", errors="replace")
    return record[8:].decode("utf-16-le" if record[7] & 1 else "latin-1")[: record[6]]


def _xls_records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that starts at `offset`. A chart is a part within a part."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _XLS_BEGIN) - (kind == _XLS_END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _survey_xls(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, record in _xls_records(stream, start):
        if kind == _XLS_BOOL_OR_ERROR and record[7]:
            survey.faults[struct.unpack_from("<HH", record)] = _error(record[6])
        elif kind == _XLS_FORMULA:
            position = struct.unpack_from("<HH", record)
            result = record[6] if record[12:14] == b"\xff\xff" else None  # or else a number
            if result == _RESULT_EMPTY:
                survey.placeholders.append(position)
                continue
            survey.is_calculated = True
            if result == _RESULT_ERROR:
                survey.faults[position] = _error(record[8])
    return survey


def xlsb_surveyor(archive: ZipFile) -> Callable[[str], Survey]:
    targets = relationships(archive, "xl/_rels/workbook.bin.rels")
    parts = {}
    for kind, record in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == _XLSB_SHEET:
            link, rest = _wide_string(record[8:])
            parts[_wide_string(rest)[0]] = link
    return lambda sheet: _survey_xlsb(archive.read(targets[parts[sheet]]))


def _wide_string(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * max(int.from_bytes(data[:4], "little", signed=True), 0)
    return data[4:end].decode("utf-16-le"), data[end:]


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while offset < len(data):
        kind, offset = _varint(data, offset)
        size, offset = _varint(data, offset)
        yield kind, data[offset : offset + size]
        offset += size


def _varint(data: bytes, offset: int) -> tuple[int, int]:
    """Seven bits a byte, lowest first. The eighth says that more follow."""
    byte = data[offset]
    if byte < 0x80:
        return byte, offset + 1
    higher, offset = _varint(data, offset + 1)
    return byte & 0x7F | higher << 7, offset


def _survey_xlsb(data: bytes) -> Survey:
    survey, row = Survey(), 0
    for kind, record in _xlsb_records(data):
        if kind == _XLSB_ROW:
            row = int.from_bytes(record[:4], "little")
        elif kind in _XLSB_VALUES:
            column = int.from_bytes(record[:4], "little")
            survey.reach(row, column)
            if kind in _XLSB_ERRORS:
                survey.faults[row, column] = _error(record[8])
    return survey
