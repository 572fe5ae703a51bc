"""Runs in worker processes on this machine."""

import os
import signal
import threading
import time
from contextlib import suppress

from hubopt.common.worker import GRACE_SECONDS, Worker, WorkerDiedError
from hubopt.runner.runs import Outcome, carry_out

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool:
    """As many workers as there are threads that call `perform` at once. A worker serves many runs."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._closed = False

    def perform(self, order: bytes) -> Outcome:
        with self._lock:
            if self._closed:
                return Outcome("failed", "The run was cancelled.")
            # A group of its own hears no Ctrl-C, and one signal to it ends all that a run started.
            worker = (
                self._idle.pop()
                if self._idle
                else Worker(env=_ONE_THREAD | os.environ, start_new_session=True)
            )
            self._workers.add(worker)
        with suppress(WorkerDiedError):
            reply = worker.call(carry_out, order)
            self._idle.append(worker)
            return reply
        with self._lock:
            self._workers.discard(worker)
        worker.dismiss()
        worker.end(time.monotonic() + GRACE_SECONDS)
        return Outcome("failed", _cause_of_exit(worker.process.returncode))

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


def _cause_of_exit(code: int) -> str:
    if code >= 0:
        return f"Its process ended early, with exit code {code}."
    hint = " If memory ran out, use fewer --jobs." if -code == signal.SIGKILL else ""
    return f"Its process was ended by signal {-code} ({signal.strsignal(-code)}).{hint}"
