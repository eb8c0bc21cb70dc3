"""The SLCP tab: its buttons, and the way in from setup/vba/SlcpRibbon.bas."""

from collections.abc import Callable
from dataclasses import dataclass

import xlwings
from xlwings import App, Book

from slcp_xl.excel.buttons import actions
from slcp_xl.excel.buttons.recording import record_shipments
from slcp_xl.excel.errors import plain_words
from slcp_xl.excel.setup.machine import Machine
from slcp_xl.messages import InputError

_TITLE = "SLCP"
_LONGEST_MESSAGE = 2000  # a much longer one pushes a dialog's buttons off the screen


@dataclass(frozen=True)
class Press:
    app: App
    book_name: str  # never its path, which an unsaved book lacks and OneDrive gives as a URL

    @property
    def book(self) -> Book:
        if not self.book_name:
            raise InputError(
                'Open a season\'s workbook, or press "New workbook". If one is open in Protected '
                'View, press "Enable Editing" first.'
            )
        return self.app.books[self.book_name]

    def tell(self, message: str, mode: str = "info") -> None:
        shortened = message[:_LONGEST_MESSAGE] + "…" * (len(message) > _LONGEST_MESSAGE)
        self.app.alert(shortened, _TITLE, mode=mode)

    def confirm(self, question: str) -> bool:
        return bool(self.app.alert(question, _TITLE, "yes_no", "critical") == "yes")


@dataclass(frozen=True)
class Button:
    action: str
    label: str
    tip: str
    icon: str  # one of Office's own
    run: Callable[[Press], str | None]  # returns what to tell the planner, if anything


def _check_setup(press: Press) -> str:
    from slcp_xl.excel.setup.doctor import examine  # which imports this module, for the build

    return "\n".join(map(str, examine(Machine.here(), self_test=False)))


BUTTONS = {
    button.action: button
    for button in (
        Button(
            "plan",
            "Plan season",
            "Work out what to ship now from this workbook's sales, and replace the result sheets.",
            "CalculateNow",
            lambda press: actions.plan(press.book),
        ),
        Button(
            "record",
            "Record shipments",
            'Copy the quantities on "Ship now", as you edited them, to the Shipped sheet.',
            "ReviewAcceptChange",
            lambda press: record_shipments(press.book, press.confirm),
        ),
        Button(
            "compare",
            "Compare policies",
            "Show what a finished season would have cost under each policy.",
            "ChartInsert",
            lambda press: actions.compare(press.book),
        ),
        Button(
            "new",
            "New workbook",
            "Save the template, with its sample season, in Documents, and open it.",
            "FileNew",
            lambda press: actions.new_workbook(press.app),
        ),
        Button(
            "check",
            "Check setup",
            "Look for the known reasons why the add-in fails, and say how to mend them.",
            "ErrorChecking",
            _check_setup,
        ),
    )
}


def run(action: str, press: Press) -> None:
    try:
        message = BUTTONS[action].run(press)
    except InputError as error:
        press.tell(str(error), "critical")
    except Exception as error:  # whatever escaped would be shown as a traceback, or not at all
        advice = "If the workbook or a sheet is protected, unprotect it and try again."
        press.tell(f"{plain_words(error)}\n\n{advice}", "critical")
    else:
        if message:
            press.tell(message)


def _pressed(action: str, book_name: str) -> str:
    run(action, Press(Book.caller().app, book_name or ""))
    return ""  # xlwings picks a converter by the annotation, and has none for None


pressed = xlwings.func(_pressed)  # Windows calls this, in the Python that serves the formulas
