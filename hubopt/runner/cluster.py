"""Runs on a Dask cluster.

A Dask worker hands each run to a pool of its own. So a crash takes no neighbour along, runs don't share
a GIL, and Ctrl-C can stop them, which Dask can't do to a task that has started.
"""

import uuid
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from hubopt.common.errors import InputError, SolverError, import_extra
from hubopt.common.version import VERSION
from hubopt.runner.pool import Pool
from hubopt.runner.runs import Outcome

_CONNECT_SECONDS = 10
# On a Dask worker: the pool of each client's batch of runs.
_POOLS: dict[str, Pool] = {}


class Cluster:
    def __init__(self, address: str, jobs: int | None) -> None:
        distributed = import_extra("distributed", extra="cluster", needed_for="--scheduler")
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). "
                "Give the address that `dask scheduler` prints, as in tcp://127.0.0.1:8786."
            ) from error
        self._executor = self._client.get_executor(pure=False)
        self._batch = uuid.uuid4().hex
        self._jobs = jobs
        self._address = address

    def room(self) -> int:
        """How many runs to have under way. A few wait in line, so that a cluster that scales sees a need."""
        if self._client.status != "running":
            raise SolverError(
                f"The scheduler at {self._address} is gone. Finished runs are saved: start again to resume."
            )
        return self._jobs or 2 * int(self._client.scheduler_info().get("total_threads", 0)) + 32

    def submit(self, order: bytes) -> "Future[Outcome]":
        future: Future[Outcome] = self._executor.submit(_perform, self._batch, VERSION, order)
        return future

    def close(self) -> None:
        # The cluster may be gone already.
        with suppress(Exception):
            self._executor.shutdown(wait=False)
            self._client.run(_close, self._batch, on_error="ignore")
        self._client.close()


def _perform(batch: str, version: str, order: bytes) -> Outcome:
    if version != VERSION:
        return Outcome("failed", f"A Dask worker has hubopt {VERSION}. Install {version} there, as here.")
    return _POOLS.setdefault(batch, Pool()).perform(order)


def _close(batch: str) -> None:
    # The closed pool stays, to turn away a run that was on its way.
    _POOLS.setdefault(batch, Pool()).close()
