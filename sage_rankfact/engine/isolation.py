"""
Run a computation in a child process.

Ctrl-C inside a procedure of a Singular library leaves the local variables of its
interpreter behind, and later calls fail or crash. A child is simply killed.
"""

from __future__ import annotations

import ctypes
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

_PR_SET_PDEATHSIG = 1


def _end_with(parent: int) -> None:
    """Have Linux kill this process when its ``parent`` ends, however it ends."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(0)


def _answer(compute: Callable[[], Any], pipe: BinaryIO, parent: int) -> NoReturn:
    try:
        _end_with(parent)
        with pipe:
            outcome: tuple[Any, Exception | None]
            try:
                outcome = compute(), None
            except Exception as error:
                outcome = None, error
            pipe.write(pickle.dumps(outcome))
    finally:
        os._exit(0)


def isolated(compute: Callable[[], Any]) -> Any:
    """Return ``compute()``, which must be picklable, without any of its side effects."""
    (reading, writing), parent, data = os.pipe(), os.getpid(), None
    with os.fdopen(reading, "rb") as answers, os.fdopen(writing, "wb") as pipe:
        # An interrupt waits until the child can be killed. The child itself never sees one, or
        # it could return to the caller as a second session.
        mask, child = signal.pthread_sigmask(signal.SIG_BLOCK, []), None
        try:
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGALRM])
            with warnings.catch_warnings():
                # The child touches nothing that the threads of a notebook kernel may have locked.
                warnings.simplefilter("ignore", DeprecationWarning)
                child = os.fork()
            if not child:
                _answer(compute, pipe, parent)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            pipe.close()
            data = answers.read()
        finally:
            if child:
                # Where the program ignores SIGCHLD, a child that has ended is gone already.
                with suppress(ProcessLookupError, ChildProcessError):
                    if data is None:
                        os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    try:
        result, error = pickle.loads(data)
    except (EOFError, pickle.UnpicklingError):
        message = "Singular stopped without an answer; it may have run out of memory"
        raise RuntimeError(message) from None
    if error is not None:
        raise error
    return result
