"""A worker's life. It has one thread: on Windows, numpy cannot be imported while another waits on a pipe."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import IO

from symbolic.processes import limits
from symbolic.processes.messages import OVER, READY, STARTED, load, received, replies_for, send


def serve(modules: Sequence[str]) -> None:
    """Import ``modules``, and run the jobs that come on standard input, until it ends."""
    limits.confine()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.setrecursionlimit(5000)
    sys.set_int_max_str_digits(0)
    try:
        with limits.importing():
            for module in ("sympy", *modules):
                import_module(module)
    except Exception as error:
        send(replies, OVER + f"its process could not start ({_described(error)})".encode(errors="replace"))
        return
    send(replies, READY)
    for request in received(sys.stdin.buffer):
        send(replies, OVER + _work(request, replies).encode(errors="replace"))
        gc.collect(1)  # Python does not know how much memory FLINT's objects hold, and would wait too long
    os._exit(0)  # nothing is left to save, and tidying up would take longer than most jobs


def _work(request: bytes, replies: IO[bytes]) -> str:
    """The job's problem, if it has one."""
    try:
        (function, arguments), seconds = load(request)
        values = function(*arguments)
        with limits.watchdog(seconds):
            send(replies, STARTED)
            for reply in replies_for(values):
                send(replies, reply)
    except MemoryError:
        return "it ran out of memory"
    except Exception as error:  # one job's failure must not lose the others
        return _described(error)
    return ""


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
