"""`--method fwea`: FWEA_loc finds hub sets, and then their families get designs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from hubopt.model.frontier import Frontier
from hubopt.model.problem import Problem
from hubopt.model.rules import Hubs
from hubopt.model.solutions import Solution
from hubopt.solvers.control import Control
from hubopt.solvers.fwea.hub.allocation import evolve_routings
from hubopt.solvers.fwea.hub.genes import HubGenes
from hubopt.solvers.fwea.hub.location import FamilyPopulation, Sketches
from hubopt.solvers.fwea.hub.parameters import Parameters, hub_parameters
from hubopt.solvers.fwea.hub.routings import efficient_solutions, frontier_of, three_seeds
from hubopt.solvers.fwea.hub.stages import StageLog
from hubopt.solvers.fwea.hub.tuned import evolve_hub_sets
from hubopt.solvers.options import Options
from hubopt.solvers.search.pick_designs import leaving_time_to_pick, pick_designs
from hubopt.solvers.search.state import Search


def solve_fwea(problem: Problem, options: Options, control: Control) -> Frontier:
    parameters = hub_parameters(problem, options)
    log, search = StageLog(control), Search(problem, control)
    return (_thesis if options.preset == "thesis" else _tuned)(search, options, parameters, log)


def _thesis(search: Search, options: Options, parameters: Parameters, log: StageLog) -> Frontier:
    with _locating(search, options, log, share=0.5):
        hub_sets = _locate(search, parameters, options.seed, log)
    if hub_sets and not search.problem.split:
        return _allocate(search, hub_sets, partial(three_seeds, search), [], options, parameters, log)
    # Split flows need no search: a family's curve is its frontier.
    for hubs in hub_sets:
        with log.watching():
            if not (search.stopped() and search.envelope.hub_sets()):
                search.add(hubs)
    return _draw(search, options, log)


def _tuned(search: Search, options: Options, parameters: Parameters, log: StageLog) -> Frontier:
    allocating = parameters.alloc.generations > 0 and not search.problem.split
    with _locating(search, options, log, share=0.5 if allocating else 1):
        evolve_hub_sets(search, options, log)
    frontier = _draw(search, options, log)
    if not allocating:
        return frontier
    drawn = list(map(Solution.of, frontier))
    seeds: dict[Hubs, list[Solution]] = {}
    for solution in drawn:
        seeds.setdefault(solution.routing.hubs, []).append(solution)
    return _allocate(search, list(seeds), seeds.__getitem__, drawn, options, parameters, log)


@contextmanager
def _locating(search: Search, options: Options, log: StageLog, *, share: float) -> Iterator[None]:
    """FWEA_loc may have this share of the time limit, and must leave time to draw."""
    deadline = search.control.time_limit * share
    with leaving_time_to_pick(search, options), search.control.until(deadline), log.watching():
        yield


def _draw(search: Search, options: Options, log: StageLog) -> Frontier:
    frontier = pick_designs(search, options, method="fwea", status=log.status)
    return log.finish("designs", len(frontier), frontier)


def _locate(search: Search, parameters: Parameters, seed: int, log: StageLog) -> list[Hubs]:
    """FWEA_loc as in section 4.4.11. Returns the efficient families that meet the limits."""
    rng, generations = np.random.default_rng(seed), parameters.loc.generations
    genes, sketches = HubGenes(search.rules, rng), Sketches(search, parameters.loc_points)
    families = FamilyPopulation(sketches, parameters, genes.covering(parameters.loc.initial))
    for generation in range(generations):
        search.control.progress.update("FWEA_loc", generation / generations)
        for child in families.breed(genes, rng):
            if not search.stopped():
                families.offer(child.hubs)
        if search.stopped():
            break
    found = {hubs: points for hubs in families.efficient() if (points := sketches[hubs].points) is not None}
    log.record("FWEA_loc", len(sketches), len(found), np.vstack([np.empty((0, 2)), *found.values()]))
    return list(found)


def _allocate(
    search: Search,
    hub_sets: Sequence[Hubs],
    seeds_of: Callable[[Hubs], list[Solution]],
    solutions: list[Solution],
    options: Options,
    parameters: Parameters,
    log: StageLog,
) -> Frontier:
    """Improve on `solutions` by FWEA_alloc on each family in turn. They share the time that is left."""
    control, evaluations = search.control, 0
    with leaving_time_to_pick(search, options):
        for number, hubs in enumerate(hub_sets):
            control.progress.update("FWEA_alloc", number / len(hub_sets))
            seeds = [] if control.stopped and solutions else seeds_of(hubs)
            with (
                control.until(control.elapsed + control.remaining / (len(hub_sets) - number)),
                log.watching(),
            ):
                if seeds:
                    rng = np.random.default_rng([options.seed, *hubs])
                    found, children = evolve_routings(search, seeds, parameters, rng)
                    solutions = efficient_solutions(solutions + found, options.most_points)
                    evaluations += children
    return log.finish("FWEA_alloc", evaluations, frontier_of(search, solutions, log.status))
