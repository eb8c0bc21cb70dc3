"""A file is written whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from slcp_xl.messages import InputError

_CLOSE_IT = "Close it, or write to another name."


def check_target(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any long work, a target that must not or cannot be written."""
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Create it first.")
    if not path.exists():
        return
    if any(source and source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input, and is never overwritten. Use another name.")
    if not path.is_file():
        raise InputError(f"{path}: this is a folder or a device. Give the name of a file.")
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: the file is read-only. Write to another name.")
    # Only Windows stops us replacing an open file; elsewhere a lock file is the only sign.
    for lock in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
        if lock.exists():
            raise InputError(
                f"{path}: the file is open in Excel or another program. {_CLOSE_IT} "
                f"If it is not open, delete {lock.name}."
            )


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A draft beside `path`, which takes its place only when all of it is on the disk."""
    check_target(path)
    target = path.resolve()
    draft = target.with_name(f".slcp-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: {_cause(error)} Any earlier file is unchanged.") from error
    finally:
        draft.unlink(missing_ok=True)


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space, or write elsewhere."
    if isinstance(error, PermissionError):
        return f"the file is open in Excel, or its folder is read-only. {_CLOSE_IT}"
    return f"the file could not be written ({error.strerror or error})."
