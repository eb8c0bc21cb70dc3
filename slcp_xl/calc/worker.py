"""The process that Calc keeps. It answers a line of JSON with another, until its input closes.

The other end is extension/link.py.
"""

import _thread
import datetime
import json
import os
import signal
import threading
import time
from contextlib import suppress
from typing import Any

from slcp_xl import udfs
from slcp_xl.formulas.declaration import declared_in

_FORMULAS = {formula.name: formula for formula in declared_in(udfs)}


def answer(line: bytes) -> Any:
    request = json.loads(line, object_hook=_with_dates)
    if "action" in request:
        from slcp_xl.calc.actions import perform  # slow to import, and the formulas need none of it

        return perform(**request)
    formula = _FORMULAS[request["formula"]]
    names = (argument.name for argument in formula.arguments)
    return formula.from_excel(dict(zip(names, request["values"], strict=True)), request["places"])


def _with_dates(fields: dict[str, Any]) -> Any:
    return datetime.datetime.fromisoformat(fields["date"]) if "date" in fields else fields


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # so that a library's stray print cannot pass for a reply
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits none
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        for line in requests:
            replies.write(json.dumps(answer(line)).encode() + b"\n")
            replies.flush()


def _end_with(parent: int) -> None:
    """Even in the middle of a long plan, but for Windows, which gives an orphan no new parent."""
    while os.getppid() == parent:
        time.sleep(0.5)
    _thread.interrupt_main()


if __name__ == "__main__":
    serve()
