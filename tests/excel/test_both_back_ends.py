"""The buttons are tested on xlwings' Windows back end. Each call must exist on macOS too."""

import ast
import re
import sys
from pathlib import Path

import xlwings

from slcp_xl.excel.buttons.ribbon import Press, run
from tests.excel.seasons import SETTINGS, sales

XLWINGS = Path(xlwings.__file__).parent


def members(file_name):
    """Each method by its class, its name and whether it is a setter, with inherited ones."""
    found = {}
    module = ast.parse((XLWINGS / file_name).read_text(encoding="utf-8"))
    for owner in (node for node in module.body if isinstance(node, ast.ClassDef)):
        bases = set(map(ast.unparse, owner.bases))
        found |= {(owner.name, *key[1:]): f for key, f in found.items() if key[0] in bases}
        for function in (node for node in owner.body if isinstance(node, ast.FunctionDef)):
            is_setter = any(ast.unparse(d).endswith(".setter") for d in function.decorator_list)
            found[owner.name, function.name, is_setter] = function
            if function.name == "__init__":  # an attribute serves as well as a property
                for name in re.findall(r"self\.(\w+) = ", ast.unparse(function)):
                    found.setdefault((owner.name, name, False), function)
    return found


def calls_into(backend, work):
    """The class, name and line of each call from xlwings' shared code or ours into `backend`."""
    calls = set()

    def note(frame, event, _):
        code = frame.f_code
        if code.co_filename == backend.__file__ != frame.f_back.f_code.co_filename:
            owner = frame.f_locals.get("self")
            name = code.co_qualname.split(".")[0] if owner is None else type(owner).__name__
            calls.add((name, code.co_name, code.co_firstlineno))

    earlier = sys.gettrace()
    sys.settrace(note)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return calls


def test_every_call_exists_on_macos(excel, windows, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    book = excel.book(Sales=sales(2, observed=2), Settings=SETTINGS)
    press = Press(excel.app, book.name)

    def two_mondays_and_the_end():
        for observed, tags in ((2, "plan record"), (3, "plan record"), (12, "compare new")):
            book.sheets["Sales"].range("A1").value = sales(2, observed)
            for tag in tags.split():
                run(tag, press)

    calls = calls_into(windows.backend, two_mondays_and_the_end)
    assert [alert[:15] for alert in excel.alerts] == ["Recorded week 3", "Recorded week 4"]

    on_windows, on_mac = members("_xlwindows.py"), members("_xlmac.py")
    used = {
        key
        for key, function in on_windows.items()
        if (*key[:2], min(node.lineno for node in (function, *function.decorator_list))) in calls
    }
    assert {("Range", "raw_value", True), ("Charts", "add", False), ("Sheet", "copy", False)} < used
    assert used - on_mac.keys() == set()
    assert [key for key in used if isinstance(on_mac[key].body[-1], ast.Raise)] == []
