"""Worker processes on this machine.

Each is a fresh interpreter. multiprocessing would fork a process that has threads, or else run the
caller's script again; and in its pools one crash ends every run.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

from hubopt.runner.runs import Reply
from hubopt.runner.worker import GRACE_SECONDS

_START = "import sys; sys.path[:] = sys.argv[1:]; from hubopt.runner.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Worker:
    def __init__(self) -> None:
        # A group of its own hears no Ctrl-C, and one signal to it ends all that a run started.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_ONE_THREAD, **os.environ},
            start_new_session=True,
        )

    def ask(self, order: bytes) -> Reply | None:
        """None if the process died."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()
            reply: Reply = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return reply

    def dismiss(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def end(self, deadline: float) -> int:
        """Wait for the process until the deadline, kill what is left, and return its exit code."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0.0, deadline - time.monotonic()))
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        assert self._process.stdout
        self._process.stdout.close()
        return self._process.wait()


class Pool:
    """As many workers as there are threads that call `perform` at once. A worker serves many runs."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._workers: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._closed = False

    def perform(self, order: bytes) -> Reply:
        with self._lock:
            if self._closed:
                return Reply("failed", "The run was cancelled.")
            worker = self._idle.pop() if self._idle else _Worker()
            self._workers.add(worker)
        if reply := worker.ask(order):
            self._idle.append(worker)
            return reply
        with self._lock:
            self._workers.discard(worker)
        worker.dismiss()
        return Reply("failed", _obituary(worker.end(time.monotonic() + GRACE_SECONDS)))

    def close(self) -> None:
        """End every worker, busy or not."""
        with self._lock:
            self._closed = True
            workers, self._workers, self._idle = self._workers, set(), []
        for worker in workers:
            worker.dismiss()
        deadline = time.monotonic() + GRACE_SECONDS
        for worker in workers:
            worker.end(deadline)


def _obituary(code: int) -> str:
    if code >= 0:
        return f"Its process ended early, with exit code {code}."
    hint = " If memory ran out, use fewer --jobs." if -code == signal.SIGKILL else ""
    return f"Its process was ended by signal {-code} ({signal.strsignal(-code)}).{hint}"
