"""Putting the add-in where Excel loads it, and taking it away. Neither needs Excel to run."""

import os
from pathlib import Path

from slcp_xl.excel.setup.build import addin_bytes, source
from slcp_xl.excel.setup.machine import SCRIPT_NAME, Machine, Runtime
from slcp_xl.messages import InputError

NO_EXCEL = (
    "There is no Excel for this system, so there is no add-in to install. The command line "
    'works here: try "slcp-xl template season.xlsx", then "slcp-xl plan season.xlsx". The '
    "workbooks that it writes open in LibreOffice, and in Excel on another computer."
)


def install(machine: Machine) -> str:
    if not (machine.is_windows or machine.is_mac):
        return NO_EXCEL
    write_addin(machine.addin, machine.runtime, make_folder=True)
    if machine.is_mac:
        _write_whole(machine.script, source(SCRIPT_NAME).encode(), make_folder=True)
    formulas = (
        "the SLCP_ formulas"
        if machine.is_windows
        else "the template's SLCP. formulas (the SLCP_ ones need Windows)"
    )
    return (
        f"Installed {machine.addin}\nIt runs {machine.runtime.interpreter}\n"
        f"Start Excel, or close and start it again, for the SLCP tab and {formulas}.\n"
        'If anything is amiss, run "slcp-xl doctor".'
    )


def uninstall(machine: Machine) -> str:
    ours = [machine.addin, machine.script] if machine.is_mac else [machine.addin]
    present = [path for path in ours if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise _refused("remove", path, error) from None
    return "\n".join(f"Removed {path}" for path in present) or "The add-in is not installed."


def write_addin(path: Path, runtime: Runtime, make_folder: bool = False) -> None:
    if path.suffix.lower() != ".xlam":
        raise InputError(f"{path}: an add-in's name must end in .xlam.")
    _write_whole(path, addin_bytes(runtime), make_folder)


def _write_whole(path: Path, content: bytes, make_folder: bool) -> None:
    draft = path.with_name(f"~${path.name}.{os.getpid()}.tmp")
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refused("write", path, error) from None


def _refused(verb: str, path: Path, error: OSError) -> InputError:
    locked = isinstance(error, PermissionError)
    remedy = "Close Excel and try again." if locked else "Check the folder and its free space."
    return InputError(f"Could not {verb} {path}: {error.strerror}. {remedy}")
