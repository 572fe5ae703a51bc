"""`--method fwea`: FWEA_loc finds hub sets, and then their families get designs."""

from collections.abc import Callable, Sequence

import numpy as np

from hubopt.model.assembly import Draft
from hubopt.model.frontier import Frontier, Status
from hubopt.model.problem import Problem
from hubopt.solvers.control import Control
from hubopt.solvers.families.curve import Hubs
from hubopt.solvers.families.drawing import draw_frontier, leaving_time_to_draw
from hubopt.solvers.families.search import Search
from hubopt.solvers.fwea.allocation import evolve_routings
from hubopt.solvers.fwea.hub_genes import HubGenes
from hubopt.solvers.fwea.location import Families, Sketches
from hubopt.solvers.fwea.parameters import Parameters, hub_parameters
from hubopt.solvers.fwea.routings import efficient_drafts, frontier_of, three_seeds
from hubopt.solvers.fwea.stages import StageLog
from hubopt.solvers.fwea.tuned import evolve_hub_sets
from hubopt.solvers.options import Options


def solve_fwea(problem: Problem, options: Options, control: Control) -> Frontier:
    parameters = hub_parameters(problem, options)
    log, search = StageLog(control), Search(problem, control)
    allocating = not problem.split and (options.preset == "thesis" or parameters.alloc.generations > 0)
    deadline = control.time_limit / (2 if allocating else 1)
    with leaving_time_to_draw(search, options), control.until(deadline):
        if options.preset == "thesis":
            hub_sets = _locate(search, parameters, options.seed, log)
        else:
            evolve_hub_sets(search, options, log)
        finished = not control.stopped
    status = Status.APPROXIMATE if finished else control.stop_status
    if options.preset == "thesis":
        if allocating and hub_sets:
            return _allocate(search, hub_sets, lambda hubs: three_seeds(search, hubs), options, status, log)
        for hubs in hub_sets:
            if not (search.stopped() and search.envelope.hub_sets()):
                search.add(hubs)
    with control.until(control.time_limit * 0.6 if allocating else control.time_limit):
        drawn = draw_frontier(search, options, method="fwea", status=status)
    drawn = log.finish("designs", len(drawn), drawn)
    if not allocating:
        return drawn

    def drawn_seeds(hubs: Hubs) -> list[Draft]:
        return [Draft(each.routing(), each.cost, each.second) for each in drawn if each.sites == hubs]

    return _allocate(search, list(dict.fromkeys(d.sites for d in drawn)), drawn_seeds, options, status, log)


def _locate(search: Search, parameters: Parameters, seed: int, log: StageLog) -> list[Hubs]:
    """FWEA_loc as in section 4.4.11. Returns the efficient families that meet the limits."""
    rng, generations = np.random.default_rng(seed), parameters.loc.generations
    genes, sketches = HubGenes(search.problem.rules, rng), Sketches(search, parameters.loc_points)
    families = Families(sketches, parameters, genes.covering(parameters.loc.initial))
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
    seeds_of: Callable[[Hubs], list[Draft]],
    options: Options,
    status: Status,
    log: StageLog,
) -> Frontier:
    """FWEA_alloc on each family in turn, which share the time that is left."""
    control, parameters = search.control, hub_parameters(search.problem, options)
    drafts: list[Draft] = []
    evaluations = 0
    with leaving_time_to_draw(search, options):
        for number, hubs in enumerate(hub_sets):
            control.progress.update("FWEA_alloc", number / len(hub_sets))
            seeds = [] if control.stopped and drafts else seeds_of(hubs)
            with control.until(control.elapsed + control.remaining / (len(hub_sets) - number)):
                if seeds:
                    rng = np.random.default_rng([options.seed, *hubs])
                    found, children = evolve_routings(search, seeds, parameters, rng)
                    drafts, evaluations = (
                        efficient_drafts(drafts + found, options.most_points),
                        evaluations + children,
                    )
                status = control.stop_status if control.stopped else status
    return log.finish("FWEA_alloc", evaluations, frontier_of(search, drafts, status))
