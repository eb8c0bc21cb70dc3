"""A LibreOffice on this computer, and its extension manager, unopkg."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from slcp_xl.messages import InputError

CHOICE = "SLCP_LIBREOFFICE"  # the folder that holds unopkg, or "none"
_PATIENCE_SECONDS = 180


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


@dataclass(frozen=True)
class Office:
    folder: Path
    environment: Mapping[str, str] = field(default_factory=lambda: os.environ)
    for_everyone: bool = field(default_factory=_is_root)  # unopkg gives root no other way

    @classmethod
    def find(cls, environment: Mapping[str, str] = os.environ) -> "Office | None":
        choice = environment.get(CHOICE)
        if choice == "none":
            return None
        for folder in [Path(choice)] if choice else _usual_folders(environment):
            if (office := cls(folder, environment)).program("unopkg").is_file():
                return office
        if choice:
            raise InputError(f"{CHOICE} names {choice}, where there is no unopkg.")
        return None

    def program(self, name: str) -> Path:
        return self.folder / (f"{name}.com" if sys.platform == "win32" else name)

    @property
    def program_environment(self) -> Mapping[str, str]:
        """Debian's LibreOffice takes the first python3 on the PATH for its own, and needs uno."""
        if sys.platform != "linux":
            return self.environment
        return {**self.environment, "PATH": f"/usr/bin:{self.environment.get('PATH', os.defpath)}"}

    def has(self, *patterns: str) -> bool:
        """On macOS, the libraries and scripts are in folders beside the programs'."""
        folders = self.folder, self.folder.parent / "Resources", self.folder.parent / "Frameworks"
        return any(any(folder.glob(pattern)) for folder in folders for pattern in patterns)

    def add(self, oxt: bytes) -> None:
        with tempfile.TemporaryDirectory(prefix="slcp-") as folder:
            (path := Path(folder, "slcp-xl.oxt")).write_bytes(oxt)
            self._unopkg("add", "--force", str(path))

    def remove(self, identifier: str) -> None:
        self._unopkg("remove", identifier)

    def listing(self, identifier: str) -> str:
        """What unopkg says of an extension, or "" if it is not installed."""
        entries = f"{self._unopkg('list')}\n".split("Identifier: ")
        return next((entry for entry in entries if entry.split()[:1] == [identifier]), "")

    def _unopkg(self, command: str, *arguments: str) -> str:
        return self.run("unopkg", command, *["--shared"] * self.for_everyone, *arguments)

    def run(self, name: str, *arguments: str) -> str:
        try:
            done = subprocess.run(
                [self.program(name), *arguments],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=self.program_environment,
                timeout=_PATIENCE_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            cause = str(error)
        else:
            if done.returncode == 0:
                return _text(done.stdout)
            cause = " ".join(_text(done.stderr or done.stdout).split())
        raise InputError(f"LibreOffice's {name} failed: {cause} Close LibreOffice, and try again.")


def _text(output: bytes) -> str:
    return output.replace(b"\0", b"").decode(errors="replace")  # on Windows it may be UTF-16


def _usual_folders(environment: Mapping[str, str]) -> Iterator[Path]:
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name, path=environment.get("PATH", "")):
            yield Path(found).resolve().parent
    if sys.platform == "win32":
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            if programs := environment.get(variable):
                yield Path(programs, "LibreOffice", "program")
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app" / "Contents" / "MacOS"
    else:
        yield from sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)
