"""Many runs at once: each saved as it ends, none done twice, and a failure kept to itself."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, field

from hubopt.common.checks import whole_number
from hubopt.common.cores import core_count
from hubopt.common.errors import InputError
from hubopt.common.progress import Cancel, Progress, sigterm_as_interrupt
from hubopt.runner.cluster import Cluster
from hubopt.runner.fingerprint import fingerprint
from hubopt.runner.pool import Pool
from hubopt.runner.runs import Outcome, Run, order_for
from hubopt.runner.saving import is_saved, save


@dataclass(frozen=True, kw_only=True)
class Runner:
    """`jobs` runs at a time, by default one a core; on the Dask cluster at `scheduler`, if there is one."""

    jobs: int | None = None
    scheduler: str | None = None
    progress: Progress = field(default_factory=Progress)
    cancel: Cancel = field(default_factory=Cancel)

    def __post_init__(self) -> None:
        if self.jobs is not None:
            whole_number("jobs", self.jobs, least=1)
        if self.scheduler is not None and not self.scheduler.strip():
            raise InputError("The scheduler's address is empty. Give one, or leave it out to run here.")

    def perform(self, runs: Sequence[Run], *, task: str = "Runs") -> list[Outcome]:
        """An outcome a run, in order. A cancel or a signal ends the workers and raises KeyboardInterrupt."""
        keys = {run: fingerprint(run) for run in runs}
        outcomes = {run: Outcome("done") for run in runs if is_saved(run.folder, keys[run])}
        if outcomes:
            self.progress.note(f"{task}: {len(outcomes)} of {len(runs)} are saved from an earlier start.")
        if waiting := deque(run for run in runs if run not in outcomes):
            with sigterm_as_interrupt(), closing(self._workers()) as workers:
                for ended in _replies(waiting, workers):
                    for run, reply in ended:
                        outcomes[run] = self._settle(run, keys[run], reply)
                    self.progress.update(f"{task}: {len(outcomes)} of {len(runs)}", len(outcomes) / len(runs))
                    self.cancel.check()
        return [outcomes[run] for run in runs]

    def _workers(self) -> "_Machine | Cluster":
        return _Machine(self.jobs) if self.scheduler is None else Cluster(self.scheduler, self.jobs)

    def _settle(self, run: Run, key: str, reply: Outcome) -> Outcome:
        if reply.status == "done":
            save(run.folder, key, reply.files)
        else:
            self.progress.note(f"{run.name}{' failed' if reply.status == 'failed' else ''}: {reply.message}")
        return Outcome(reply.status, reply.message)


class _Machine:
    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs or core_count()
        self._pool = Pool()
        self._threads = ThreadPoolExecutor(self._jobs)

    def room(self) -> int:
        return self._jobs

    def submit(self, order: bytes) -> "Future[Outcome]":
        return self._threads.submit(self._pool.perform, order)

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown()


def _replies(waiting: deque[Run], workers: _Machine | Cluster) -> Iterator[list[tuple[Run, Outcome]]]:
    """Several times a second, the runs that have just ended."""
    under_way: dict[Future[Outcome], Run] = {}
    while waiting or under_way:
        for _ in range(min(workers.room() - len(under_way), len(waiting))):
            run = waiting.popleft()
            under_way[workers.submit(order_for(run))] = run
        ended, _ = wait(under_way, timeout=0.25, return_when=FIRST_COMPLETED)
        yield [(under_way.pop(future), _reply(future)) for future in ended]


def _reply(future: "Future[Outcome]") -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return Outcome("failed", f"No worker could run it ({type(error).__name__}: {error}).")
