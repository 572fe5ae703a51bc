"""A worker process: orders come in on standard input, and replies go out on standard output."""

import os
import pickle
import queue
import signal
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from hubopt.common.errors import HuboptError, InfeasibleError
from hubopt.runner.runs import Reply, Run

# The time that a run gets to stop its own child processes.
GRACE_SECONDS = 2.0


def order_for(run: Run) -> bytes:
    # Protocol 5 keeps arrays read-only, so kernels meet the types that they were compiled for.
    return pickle.dumps((run.work, run.arguments), protocol=5)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a run prints must not mix with the replies
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    orders: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.dup(0), orders), daemon=True).start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        while order := orders.get():
            pickle.dump(_carry_out(order), replies)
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
    os.killpg(os.getpid(), signal.SIGKILL)


def _carry_out(order: bytes) -> Reply:
    try:
        work, arguments = pickle.loads(order)
        with tempfile.TemporaryDirectory(prefix="hubopt-") as name:
            scratch = Path(name)
            work(scratch, *arguments)
            paths = sorted(path for path in scratch.rglob("*") if path.is_file())
            files = {path.relative_to(scratch).as_posix(): path.read_bytes() for path in paths}
        return Reply("done", files=files)
    except HuboptError as error:
        return Reply("infeasible" if isinstance(error, InfeasibleError) else "failed", str(error))
    except Exception as error:
        return Reply("failed", f"{type(error).__name__}: {error}")
