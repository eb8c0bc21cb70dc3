"""An Excel to test in: pyopenvba's model, running the VBA inside the built add-in.

Python reaches it through xlwings' real Windows back end. Only the DLL, which would start Python,
is replaced: here it hands over xlwings' real server object.
"""

import re

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import MISSING, VBAErrorValue

from tests.excel.com import Dispatch, to_python, to_vba
from tests.excel.missing_parts import Properties

_YES, _NO = 6, 7
_SYSTEM = """
Function LoadLibraryW(fileName): LoadLibraryW = System.Load(fileName): End Function
Function StrPtr(text): StrPtr = text: End Function
Function AppleScriptTask(script, handler, request)
    AppleScriptTask = System.Script(script, handler, request)
End Function
Function XLPyDLLActivateAuto(result, command, mode)
    Set result = System.Start(command)
    XLPyDLLActivateAuto = 0
End Function
"""


class System(VBAObject):
    """What lies outside Excel: DLLs, AppleScript and Python's server."""

    def __init__(self, server):
        self.server = server
        self.dlls, self.commands, self.scripts, self.workbooks_passed = set(), set(), [], []
        self.has_dll = True

    @method
    def Load(self, path):
        self.dlls.add(to_python(path))
        return to_vba(int(self.has_dll))

    @method
    def Start(self, command):
        self.commands.add(to_python(command))
        return self

    @method
    def Script(self, script, handler, request):
        self.scripts.append((script, handler, request))
        return ""

    @method
    def CallUDF(self, module, name, arguments, workbook=MISSING):
        book = None if workbook is MISSING else Dispatch(workbook)
        self.workbooks_passed += [book.Name] if book else []
        try:
            return to_vba(self.server.CallUDF(module, name, to_python(arguments), book))
        except Exception as error:  # as xlwings' DLL words it
            raise VBARuntimeError(1000, f"{error!r}\n  File ..., line 1") from error


class Excel:
    def __init__(self, windows, addin, mac=False):
        self.vba = ExcelApplication()
        self.system = System(windows.server)
        self.alerts, self.says_yes = [], False
        self._load(addin, mac)
        self.app = xlwings.App(impl=windows.backend.App(xl=Dispatch(self.vba.application)))

    def _load(self, addin, mac):
        application, host = self.vba.application, self.vba.interpreter.host
        application._this_workbook = self.vba.open_workbook(addin)
        application.active_book = None  # an add-in has no window
        find = host.global_object
        host.global_object = lambda name: self.system if name == "system" else find(name)
        self.vba.add_module(_SYSTEM, name="Outside")
        with ExcelFile(addin) as file:
            for name, source in file.vba_modules().items():
                code = strip_directives(source, constants={"Mac": mac})
                # The interpreter can neither call a DLL nor connect an event sink.
                code = re.sub(r"(?m)^\s*(Private )?Declare .*$|WithEvents ", "", code)
                kind = "document" if "VB_Base" in source else "standard"
                self.vba.add_module(code, name=name, kind=kind)

    def message_box(self, window, text, title, style):
        self.alerts.append(text)
        return _YES if self.says_yes else _NO

    def book(self, **sheets):
        """A new unsaved workbook. Each keyword is a sheet's name and its rows, as if typed."""
        book = self.app.books.add()
        for name, rows in sheets.items():
            book.sheets.add(name, after=book.sheets[-1]).range("A1").value = rows
        return book

    def press(self, tag, callback="SlcpRibbon.SlcpOnAction"):
        self.vba.run(callback, Properties(Tag=tag))

    def call(self, expression):
        """A VBA expression's value, with an error as in ("error", 2015)."""
        return _marked(self.vba.evaluate(expression))


def _marked(value):
    if isinstance(value, list):
        return [_marked(item) for item in value]
    return ("error", value.number) if isinstance(value, VBAErrorValue) else value
