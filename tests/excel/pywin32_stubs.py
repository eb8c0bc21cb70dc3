"""Loads xlwings' real Windows code on any system, with nothing but pywin32 replaced."""

import ctypes
import datetime
import importlib
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from unittest import mock

import xlwings

_PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui"),
    *("win32process", "win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.util", "win32com.server.policy", "win32com.server.dispatcher"),
)


class ComError(Exception):
    def __init__(self, hresult, *details):
        super().__init__(hresult, *details)
        self.hresult = hresult


def _stubs() -> dict[str, mock.MagicMock]:
    modules = {name: mock.MagicMock(name=name) for name in _PYWIN32}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    modules["pythoncom"].configure_mock(DISPATCH_PROPERTYGET=2, DISPATCH_PROPERTYPUT=4)
    modules["pythoncom"].__file__ = "pythoncom"
    modules["pywintypes"].configure_mock(
        com_error=ComError, IID=str, TimeType=type("TimeType", (datetime.datetime,), {})
    )
    modules["win32con"].configure_mock(
        MB_OK=0, MB_YESNO=4, MB_ICONWARNING=48, MB_ICONINFORMATION=64
    )
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(modules["win32com.client"], name, type(name, (), {}))
    modules["win32com.server.util"].unwrap.side_effect = ValueError("not a Python object")
    modules["win32timezone"].TimeZoneInfo.utc.return_value = datetime.UTC
    return modules


@contextmanager
def xlwings_on_windows() -> Iterator[SimpleNamespace]:
    """Gives the back end, and the COM server's object whose CallUDF the add-in calls."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            _import_without_pywin32()
        backend, udfs, com_server = (
            importlib.import_module(f"xlwings.{name}")
            for name in ("_xlwindows", "udfs", "com_server")
        )
        engine = xlwings.Engine(impl=backend.engine)
        stack.enter_context(mock.patch.dict(xlwings.engines.engines_by_name, excel=engine))
        stack.enter_context(mock.patch.multiple(xlwings, func=udfs.xlfunc, arg=udfs.xlarg))
        stack.enter_context(mock.patch.object(udfs, "Dispatch", lambda com_object: com_object))
        # These may have been imported already, while xlwings' decorators did nothing.
        for name in ("slcp_xl.udfs", "slcp_xl.excel.buttons.ribbon"):
            importlib.reload(importlib.import_module(name))
        yield SimpleNamespace(backend=backend, server=com_server.XLPython())


def _import_without_pywin32() -> None:
    sys.modules.update(_stubs())
    try:
        windows_only = dict.fromkeys(("oledll", "windll", "PyDLL"), mock.MagicMock())
        with mock.patch.multiple(ctypes, create=True, **windows_only):
            importlib.import_module("xlwings._xlwindows")
            importlib.import_module("xlwings.com_server")
    finally:
        for name in _PYWIN32:
            del sys.modules[name]
