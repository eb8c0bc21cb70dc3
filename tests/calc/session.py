"""A real, headless Calc with a profile of its own, which leaves the user's LibreOffice alone."""

import json
import os
import secrets
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from slcp_xl.calc.office import CHOICE, Office


def private_office(folder):
    """None without LibreOffice. Root installs for every user, so that place is moved too."""
    shared = folder / "shared"
    (shared / "cache").mkdir(parents=True)
    environment = {name: value for name, value in os.environ.items() if name != CHOICE}
    environment |= {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES": shared.as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (shared / "cache").as_uri(),
        "LC_ALL": "C.UTF-8",
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",  # as if activated
    }
    office = Office.find(environment)
    is_whole = office and office.has("pythonloader.py") and office.has("libsclo.*", "sclo.dll")
    return office if is_whole else None


def slcp_xl(office, *arguments):
    """Calc's part of a command, alone: the whole command would also reach the user's Excel."""
    script = (
        "import sys; from slcp_xl.calc import setup; result = getattr(setup, sys.argv[1])(); "
        "print(*([result] if isinstance(result, str) else result), sep='\\n')"
    )
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.check_output(command, env=office.environment, text=True).strip()


def descendants(pid):
    """On Linux."""
    listings = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for listing in listings for child in listing.read_text().split()]
    return [*children, *(below for child in children for below in descendants(child))]


def _python_with_uno(office):
    own = [office.folder / "python.exe", office.folder / "python"]
    own.append(office.folder.parent / "Resources" / "python")
    return next((path for path in own if path.is_file()), "/usr/bin/python3")


class Calc:
    """Has the methods of remote.Remote."""

    def __init__(self, process, remote):
        self.process, self._remote = process, remote

    def __getattr__(self, method):
        return partial(self._call, method)

    def _call(self, method, *arguments, **options):
        print(json.dumps([method, arguments, options], default=str), file=self._remote.stdin)
        self._remote.stdin.flush()
        reply = json.loads(self._remote.stdout.readline())
        assert "failure" not in reply, reply["failure"]
        return reply["result"]

    def value(self, address):
        return self.values(address)[0][0]


@contextmanager
def running(office):
    pipe = f"slcp{secrets.token_hex(6)}"
    flags = ["--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    script = [_python_with_uno(office), Path(__file__).with_name("remote.py"), pipe]
    with (
        subprocess.Popen(
            [office.program("soffice"), *flags], env=office.program_environment
        ) as process,
        subprocess.Popen(
            script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as remote,
    ):
        calc = Calc(process, remote)
        try:
            yield calc
        finally:
            try:
                calc.quit()
                process.wait(60)
            finally:
                process.kill()
                remote.kill()
