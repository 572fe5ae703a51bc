"""A Python process that calls functions on request, over a pipe of pickles.

Each is a fresh interpreter. multiprocessing would fork a process that has threads, or else run the
caller's script again; and in its pools one crash ends all the work.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Result = TypeVar("Result")

# The time that a function gets to stop its own child processes.
GRACE_SECONDS = 2.0
_START = "import sys; sys.path[:] = sys.argv[1:]; from hubopt.common.worker import serve; serve()"


class WorkerDiedError(Exception):
    pass


class Worker:
    """`options` are those of `subprocess.Popen`."""

    def __init__(self, **options: Any) -> None:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        self.process: subprocess.Popen[bytes] = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options
        )

    def call(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """`work` is a module's own function. If it raises, the process ends."""
        assert self.process.stdin and self.process.stdout
        try:
            # Wrapped in bytes, so that the thread that listens imports nothing.
            pickle.dump(pickle.dumps((work, arguments)), self.process.stdin)
            self.process.stdin.flush()
            result: Result = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise WorkerDiedError from None
        return result

    def dismiss(self) -> None:
        """Ask it to end."""
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()

    def end(self, deadline: float = 0.0) -> str:
        """Kill what is left of it at the deadline, and return its standard error if that was piped."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(max(0.0, deadline - time.monotonic()))
        _kill_group(self.process.pid)
        self.process.kill()
        log = self.process.stderr.read() if self.process.stderr else b""
        with suppress(OSError), self.process:  # closes the pipes
            self.process.wait()
        return log.decode(errors="replace")


def _kill_group(leader: int) -> None:
    with suppress(OSError, AttributeError):  # it leads no group, or the system has none
        os.killpg(leader, signal.SIGKILL)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a function prints must not mix with the replies
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    orders: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.dup(0), orders), daemon=True).start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        while order := orders.get():
            work, arguments = pickle.loads(order)
            pickle.dump(work(*arguments), replies)
            replies.flush()
    os._exit(0)


def _listen(descriptor: int, orders: "queue.SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent is done or dead. Either way, this process ends."""
    with suppress(EOFError, pickle.UnpicklingError), os.fdopen(descriptor, "rb") as pipe:
        while True:
            orders.put(pickle.load(pipe))
    orders.put(b"")
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    _kill_group(os.getpid())
