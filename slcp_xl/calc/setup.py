"""Calc's part of install, uninstall and doctor. Each says nothing where there is no LibreOffice."""

import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import xlsxwriter

from slcp_xl.calc.extension.link import Link, WorkerError
from slcp_xl.calc.extension.names import IDENTIFIER
from slcp_xl.calc.office import Office
from slcp_xl.calc.package import extension_files, oxt_bytes, stamp, worker_command
from slcp_xl.finding import Finding
from slcp_xl.messages import InputError

_REINSTALL = 'Close LibreOffice and run "slcp-xl install".'
_NOT_FROM_A_VENV = "\nDo so from the desktop: in an activated virtual environment, Calc fails."
_TRIAL = "=ROUND(SLCP_QSTAR(143,189,311,45,20,10),0)", "234"  # the paper's Q*


def install() -> str:
    office = Office.find()
    if office is None:
        return ""
    if lack := _lack(office):
        return f'{lack.text} {lack.remedy} Then run "slcp-xl install" again.'
    # Not resolved: a virtual environment's python is a link to one that lacks our packages.
    files = extension_files(sys.executable)
    about = f"What to ship each week. It runs {sys.executable} ({stamp(files)})."
    office.add(oxt_bytes(IDENTIFIER, files, about))
    whom = " for every user, who must all be able to run that Python" * office.for_everyone
    return (
        f"Installed the LibreOffice Calc extension{whom}.\nIt runs {sys.executable}\n"
        "Start LibreOffice, or close and start it again, for the SLCP menu and the SLCP_ formulas."
        f"{_NOT_FROM_A_VENV if sys.platform == 'linux' else ''}"
    )


def uninstall() -> str:
    office = Office.find()
    if office is None:
        return ""
    if office.listing(IDENTIFIER):
        office.remove(IDENTIFIER)
        return "Removed the LibreOffice Calc extension."
    if _shared_listing(office):
        return "The Calc extension is installed for every user. Only root can remove it."
    return ""


def examine(self_test: bool = True) -> list[Finding]:
    office = Office.find()
    if office is None:
        return []
    findings = [Finding(f"LibreOffice is in {office.folder}.")]
    try:
        findings += [_lack(office) or _extension(office), _worker()]
        if self_test and not any(finding.failed for finding in findings):
            findings.append(_trial(office))
    except InputError as error:
        findings.append(Finding("LibreOffice could not be checked.", str(error)))
    return findings


def _lack(office: Office) -> Finding | None:
    if not office.has("libsclo.*", "sclo.dll"):
        return Finding("LibreOffice has no Calc.", "On Debian, install libreoffice-calc.")
    if not office.has("pythonloader.py"):
        return Finding("LibreOffice cannot run Python.", "On Debian, install python3-uno.")
    return None


def _shared_listing(office: Office) -> str:
    with suppress(InputError):  # an ordinary user may be refused a look
        return "" if office.for_everyone else replace(office, for_everyone=True).listing(IDENTIFIER)
    return ""


def _extension(office: Office) -> Finding:
    listing = office.listing(IDENTIFIER) or _shared_listing(office)
    if not listing:
        return Finding("The Calc extension is not installed.", _REINSTALL)
    if stamp(extension_files(sys.executable)) not in listing:
        return Finding("The Calc extension is for another Python, or another slcp-xl.", _REINSTALL)
    if "is registered: no" in listing:
        return Finding("The Calc extension is disabled.", "Enable it in Tools > Extension Manager.")
    return Finding(f"The Calc extension is up to date, and runs {sys.executable}.")


def _worker() -> Finding:
    worker = Link(worker_command(sys.executable))
    try:
        worker.ask(formula="SLCP_QSTAR", values=[1.0] * 6, places="/" * 6)
    except WorkerError as error:
        return Finding(error.cause, "Install slcp-xl again with pip, in a new virtual environment.")
    finally:
        worker.stop()
    return Finding("Calc's worker starts and answers.")


def _trial(office: Office) -> Finding:
    formula, expected = _TRIAL
    with tempfile.TemporaryDirectory(prefix="slcp-") as folder:
        path = Path(folder, "trial.xlsx")
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet().write_formula(0, 0, formula)
        office.run("soffice", "--headless", "--convert-to", "csv", "--outdir", folder, str(path))
        result = path.with_suffix(".csv")
        shown = result.read_text(errors="replace").strip() if result.exists() else "nothing"
    if shown == expected:
        return Finding("Calc works out SLCP_QSTAR.")
    return Finding(f"For {formula}, Calc gave {shown} and not {expected}.", _REINSTALL)
