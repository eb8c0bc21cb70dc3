"""Writes small workbooks. The binary ones are put together from their specifications."""

import datetime
import io
import struct
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt

ERROR, UNSAVED = "#DIV/0!", "=1+1"
_DIV_BY_ZERO = 0x07
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in parts.items():
            archive.writestr(name, contents)
    return buffer.getvalue()


def with_sheet_xml(data, change):
    """The xlsx file with its first sheet's XML passed through `change`."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    return zipped(parts | {name: change(parts[name].decode())})


def xlsx(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def ods(sheets, more_rows="", manifest=""):
    """Cells as LibreOffice writes them."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if value == UNSAVED:
            return '<table:table-cell table:formula="of:=1+1"/>'
        attributes = 'office:value-type="string"'
        if value == ERROR:
            attributes += ' table:formula="of:=1/0" office:string-value=""'
        elif isinstance(value, datetime.date):
            attributes = f'office:value-type="date" office:date-value="{value}"'
        elif not isinstance(value, str):
            attributes = f'office:value-type="float" office:value="{value}"'
        text = escape(str(value)).replace(" ", "<text:s/>")
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + f"{more_rows}</table:table>"
        for name, rows in sheets.items()
    )
    namespaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {namespaces}>{body}</office:document-content>"
    return zipped({"content.xml": content, "META-INF/manifest.xml": f"<m>{manifest}</m>"})


def xlsb(sheets):
    def varint(number):
        return (
            bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number >> 7)
        )

    def record(kind, data=b""):
        return varint(kind) + varint(len(data)) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if value == ERROR:
            return record(11, start + bytes([_DIV_BY_ZERO]) + bytes(10))
        if isinstance(value, str):
            return record(6, start + wide(value))
        return record(1, start) if value is None else record(5, start + struct.pack("<d", value))

    parts, links, listed = {}, "", b""
    for number, (name, rows) in enumerate(sheets.items(), 1):
        cells = b"".join(
            record(0, struct.pack("<I", index) + bytes(13))
            + b"".join(cell(column, value) for column, value in enumerate(row))
            for index, row in enumerate(rows)
        )
        extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
        sheet = record(129) + extent + record(145) + cells + record(146) + record(130)
        parts[f"xl/worksheets/sheet{number}.bin"] = sheet
        target = f"worksheets/sheet{number}.bin"
        links += f'<Relationship Id="rId{number}" Type="{_LINKS}/worksheet" Target="{target}"/>'
        listed += record(156, struct.pack("<II", 0, number) + wide(f"rId{number}") + wide(name))
    parts["xl/workbook.bin"] = record(131) + record(143) + listed + record(144) + record(132)
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(parts)


def xls(sheets):

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                if value == ERROR:
                    sheet.row(index).set_cell_error(column, _DIV_BY_ZERO)
                else:
                    sheet.write(index, column, xlwt.Formula("1+1") if value == UNSAVED else value)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


WRITERS = {"xlsx": xlsx, "xlsm": xlsx, "xls": xls, "xlsb": xlsb, "ods": ods}
