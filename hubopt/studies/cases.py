"""The runs on one problem, with their scores."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hubopt.common.file_names import file_name
from hubopt.runner.running import Runner
from hubopt.runner.runs import Run
from hubopt.studies.fronts import Front, read_front
from hubopt.studies.indicators import Scaling

REFERENCE = "reference"


@dataclass(eq=False)
class Trial:
    """One method with one seed. Without a front it has failed, or found no design, and `message` says why."""

    method: str
    seed: int
    front: Front | None = None
    status: str = "failed"
    message: str = ""
    scores: dict[str, float] = field(default_factory=dict)

    def finish(self, front: Front) -> None:
        self.front, self.status = front, front.status
        if front.seconds is not None:
            self.scores["seconds"] = front.seconds


@dataclass(eq=False)
class Case:
    """`unions` holds, for a method, the non-dominated union of its runs as one more trial."""

    name: str
    objectives: tuple[str, ...]
    trials: list[Trial] = field(default_factory=list)
    reference: Trial = field(default_factory=lambda: Trial(REFERENCE, 0))
    scaling: Scaling | None = None
    unions: dict[str, Trial] = field(default_factory=dict)

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(trial.method for trial in self.trials))

    def add_trials(self, method: str, seeds: Iterable[int]) -> list[Trial]:
        trials = [Trial(method, seed) for seed in seeds]
        self.trials += trials
        return trials

    def fronts(self, method: str) -> dict[int, Front]:
        """The fronts of the runs that finished, by seed."""
        return {trial.seed: trial.front for trial in self.trials if trial.method == method and trial.front}

    def values(self, method: str, indicator: str) -> list[float]:
        scored = (trial.scores for trial in self.trials if trial.method == method)
        return [scores[indicator] for scores in scored if indicator in scores]

    def mean(self, method: str, indicator: str) -> float | None:
        values = self.values(method, indicator)
        return float(np.mean(values)) if values else None


class Order(NamedTuple):
    """The work that gives a trial its front: `work(folder, *arguments)` ends with `write_front`."""

    case: Case
    trial: Trial
    work: Callable[..., None]
    arguments: tuple[object, ...]


def run_orders(orders: Sequence[Order], runner: Runner, out: Path) -> None:
    runs = []
    for case, trial, work, arguments in orders:
        name, folder = f"{case.name}, {trial.method}", run_folder(out, case.name, trial.method)
        if trial is not case.reference:
            name, folder = f"{name}, seed {trial.seed}", folder / str(trial.seed)
        runs.append(Run(name, folder, work, arguments))
    for order, run, outcome in zip(orders, runs, runner.perform(runs), strict=True):
        if outcome.status == "done":
            order.trial.finish(read_front(run.folder))
        else:
            order.trial.status, order.trial.message = outcome.status, outcome.message


def run_folder(out: Path, *names: str) -> Path:
    return out.joinpath("runs", *map(file_name, names))
