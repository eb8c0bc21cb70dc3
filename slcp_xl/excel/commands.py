"""The add-in's subcommands. Each imports its work when it runs, to keep the others quick."""

import argparse
from pathlib import Path


def add_commands(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    def add(name: str, summary: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        return subparsers.add_parser(name, help=summary, description=description)

    add("install", "add the SLCP tab and formulas to Excel").set_defaults(run=_install)
    add("uninstall", "remove the add-in from Excel").set_defaults(run=_uninstall)

    doctor = add("doctor", "check the add-in's set-up, and say how to mend it")
    doctor.add_argument(
        "--no-self-test", action="store_true", help="do not open Excel to try the add-in"
    )
    doctor.set_defaults(run=_doctor)

    build = add("build-addin", "write the add-in for this Python, without installing it")
    build.add_argument("output", type=Path, metavar="OUT.xlam", help="the file to write")
    build.set_defaults(run=_build)


def _install(args: argparse.Namespace) -> int:
    from slcp_xl.excel.setup.install import install
    from slcp_xl.excel.setup.machine import Machine

    print(install(Machine.here()))
    return 0


def _uninstall(args: argparse.Namespace) -> int:
    from slcp_xl.excel.setup.install import uninstall
    from slcp_xl.excel.setup.machine import Machine

    print(uninstall(Machine.here()))
    return 0


def _doctor(args: argparse.Namespace) -> int:
    from slcp_xl.excel.setup.doctor import examine
    from slcp_xl.excel.setup.machine import Machine

    findings = examine(Machine.here(), self_test=not args.no_self_test)
    print(*findings, sep="\n")
    return 1 if any(finding.failed for finding in findings) else 0


def _build(args: argparse.Namespace) -> int:
    from slcp_xl.excel.setup.install import write_addin
    from slcp_xl.excel.setup.machine import Machine

    runtime = Machine.here().runtime
    write_addin(args.output, runtime)
    print(f"Wrote {args.output}, which runs {runtime.interpreter}.")
    return 0
