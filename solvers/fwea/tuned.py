"""The tuned FWEA_loc: children climb by local search, and the envelope is an archive of all that was found."""

import numpy as np

from hubopt.solvers.families import local_search
from hubopt.solvers.families.curve import Hubs
from hubopt.solvers.families.search import Search
from hubopt.solvers.families.weighted import descend
from hubopt.solvers.fwea.hub_genes import HubGenes
from hubopt.solvers.fwea.location import Child, Families, Sketches
from hubopt.solvers.fwea.parameters import Parameters, hub_parameters
from hubopt.solvers.fwea.stages import StageLog
from hubopt.solvers.options import Options

_NEAREST_SITES = 12


def evolve_hub_sets(search: Search, options: Options, log: StageLog) -> None:
    parameters = hub_parameters(search.problem, options)
    local_search.start(search)
    local_search.explore(search, _NEAREST_SITES)
    log.record_envelope("local search", search.evaluations, search.envelope)
    before = search.evaluations
    _evolve(search, parameters, np.random.default_rng(options.seed))
    log.record_envelope("FWEA_loc", search.evaluations - before, search.envelope)


def _evolve(search: Search, parameters: Parameters, rng: np.random.Generator) -> None:
    genes, sketches = HubGenes(search.problem.rules, rng), Sketches(search, parameters.loc_points)
    for piece in search.envelope.pieces:
        if piece.curve:
            sketches.note(piece.curve.hubs, piece.curve)
    founders = [*search.envelope.hub_sets(), *genes.scattered(parameters.loc.initial)]
    families, idle = Families(sketches, parameters, founders), 0
    for _ in range(parameters.loc.generations):
        if idle >= parameters.patience or search.stopped():
            return
        idle += 1
        for child in families.breed(genes, rng, search.problem.p):
            hubs = _climb(search, child)
            if search.offer([hubs]):
                local_search.explore(search, _NEAREST_SITES)
                idle = 0
            families.offer(hubs)


def _climb(search: Search, child: Child) -> Hubs:
    grid, (on_cost, on_level) = search.objective.grid, child.weights
    weight = float(on_cost / (on_cost + on_level))
    if search.problem.objective == "congestion":
        worth = on_level / on_cost * child.level**2 / grid.unit
        grid, weight = grid._replace(fixed=grid.fixed + worth * (grid.capacity.max() - grid.capacity)), 1.0
    return descend(grid, search.problem.rules, weight, child.hubs, search.stopped)
