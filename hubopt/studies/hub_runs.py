"""Runs on hub problems, and their scores against a reference frontier."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from hubopt.common.arrays import Floats
from hubopt.common.dominance import hypervolume
from hubopt.common.errors import SolverError
from hubopt.model.frontier import Status
from hubopt.model.problem import Problem
from hubopt.solvers.options import Options
from hubopt.solvers.solve import find_frontier
from hubopt.studies.cases import Case, Order, Trial
from hubopt.studies.fronts import Front, write_front
from hubopt.studies.indicators import Scaling, proximity

REFERENCES = ("epsilon", "branch")
# Fronts are scored unthinned, and seconds compare only on one thread.
FIXED_OPTIONS = {"points": 0, "threads": 1}
_POINTS_ALONG_LINES = 2_000
_STAGES = {"FWEA_loc": "location_seconds", "FWEA_alloc": "allocation_seconds"}


@dataclass(eq=False, kw_only=True)
class HubCase(Case):
    problem: Problem

    @classmethod
    def of(cls, name: str, problem: Problem) -> "HubCase":
        return cls(name, ("cost", problem.objective), problem=problem)

    def add_runs(self, label: str, seeds: Iterable[int], settings: Mapping[str, Any]) -> list[Order]:
        return [self.order(trial, settings) for trial in self.add_trials(label, seeds)]

    def order(self, trial: Trial, settings: Mapping[str, Any]) -> Order:
        return Order(self, trial, run_method, (self.problem, run_options(settings, trial.seed)))


def run_options(settings: Mapping[str, Any], seed: int = 0) -> Options:
    return Options(**{**settings, **FIXED_OPTIONS, "seed": seed})


def run_method(folder: Path, problem: Problem, options: Options) -> None:
    write_front(solved(problem, options), folder)


def solved(problem: Problem, options: Options) -> Front:
    frontier = find_frontier(problem, options)
    if frontier.status == Status.INTERRUPTED:
        raise SolverError("The run was interrupted.")
    front = Front(
        np.array([(design.cost, design.second) for design in frontier]),
        tuple(design.hubs for design in frontier),
        status=str(frontier.status),
        seconds=frontier.seconds,
        evaluations=sum(stage.evaluations for stage in frontier.stages) or None,
        stages={stage.name: stage.seconds for stage in frontier.stages},
    )
    return with_lines(front) if problem.split else front


def with_lines(front: Front) -> Front:
    """The front with points along the straight lines of each stretch, which split flows can reach."""
    spans = np.ptp(front.points, axis=0)
    spans[spans == 0] = 1
    rows: list[Floats] = []
    hubs: list[tuple[str, ...]] = []
    for hub_set, members in groupby(range(len(front.points)), key=front.hubs.__getitem__):
        corners = front.points[list(members)]
        reach = np.cumsum([0, *np.linalg.norm(np.diff(corners / spans, axis=0), axis=1)])
        stops = np.union1d(reach, np.arange(0, reach[-1], 2 / _POINTS_ALONG_LINES))
        rows.append(np.column_stack([np.interp(stops, reach, values) for values in corners.T]))
        hubs += [hub_set] * len(stops)
    return dataclasses.replace(front, points=np.vstack(rows), hubs=tuple(hubs))


def score_hub_case(case: Case) -> None:
    """Without a reference frontier, the runs keep only their seconds."""
    reference = case.reference.front
    if reference is None:
        return
    scaling = case.scaling = Scaling.between(reference.points.min(axis=0), reference.points.max(axis=0))
    for method in case.methods:
        if fronts := case.fronts(method):
            case.unions[method] = Trial(method, 0, union(list(fronts.values())))
    for trial in (case.reference, *case.trials, *case.unions.values()):
        if trial.front:
            trial.scores.update(_scores(trial.front, reference, scaling))


def _scores(front: Front, reference: Front, scaling: Scaling) -> dict[str, float]:
    found, wanted = scaling(front.points), scaling(reference.points)
    scores = {
        "proximity": proximity(wanted, found),
        "proximity_back": proximity(found, wanted),
        "hypervolume": hypervolume(found),
        **{column: front.stages[stage] for stage, column in _STAGES.items() if stage in front.stages},
    }
    scores["hub_sets_total"] = len(set(reference.hubs))
    if whole := hypervolume(wanted):
        scores["hypervolume_share"] = scores["hypervolume"] / whole
    if front.hubs:
        missed = set(reference.hubs) - set(front.hubs)
        scores["hub_sets_found"] = scores["hub_sets_total"] - len(missed)
        if missed:
            scores["proximity_missed"] = proximity(wanted[[hubs in missed for hubs in reference.hubs]], found)
    return scores


def union(fronts: Sequence[Front]) -> Front:
    hubs = [hubs for front in fronts for hubs in front.hubs] if all(front.hubs for front in fronts) else []
    return Front(np.vstack([front.points for front in fronts]), tuple(hubs)).efficient()
