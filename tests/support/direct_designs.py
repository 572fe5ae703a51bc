"""Designs with direct routes and times, made without a solver so that their figures are known."""

import dataclasses

import numpy as np

from hubopt import Frontier, Problem
from hubopt.model.design import Design
from hubopt.model.frontier import Proof, Status
from hubopt.model.given_designs import actual_design
from hubopt.model.routing import DIRECT, Routing
from support.report_networks import line_network

NEIGHBOURS = ("AC", "CA", "DF", "FD")
FAR_ENDS = ("AF", "FA")


def line_problem(network=None, **changes):
    """Depots A to F at 0, 10, 20, 100, 110 and 120 km, driven at 10 km/h, with an hour in each hub."""
    settings = {"direct": 1.2, "speed": 10, "hub_time": 1, "promise": 12.5, "time_unit": "h"}
    return Problem(
        network or line_network(),
        2,
        **{"allocation": "single", "objective": "longest", **settings, **changes},
    )


def line_design(problem, hubs="BE", direct=()):
    """The first three depots use the first hub, and the others the second."""
    network = problem.network
    routing = Routing.assigned(network.positions(hubs), [0, 0, 0, 1, 1, 1], network.pairs)
    pairs = ["ABCDEF"[i] + "ABCDEF"[j] for i, j in zip(*network.pairs[:2], strict=True)]
    routing.routes[np.isin(pairs, list(direct))] = DIRECT
    return Design.priced(problem, routing if problem.is_single else routing._replace(assignment=None))


def frontier_of(*designs):
    problem = designs[0].problem
    return Frontier(
        problem,
        tuple(dataclasses.replace(design, id=id) for id, design in enumerate(designs, start=1)),
        method="branch",
        status=Status.PROVEN,
        proof=Proof.COMPLETE,
        gap=0.0,
        scales=dict.fromkeys(problem.objectives, 1.0),
        cost_bound=designs[0].cost,
    )


def line_frontier(**changes):
    """Two designs of B and E. In the second the far ends go direct too. Today's hubs are B and D."""
    problem = line_problem(**changes)
    with_direct, without = (problem.with_hubs("B,D", direct=rate) for rate in (problem.direct, None))
    return dataclasses.replace(
        frontier_of(
            line_design(problem, direct=NEIGHBOURS), line_design(problem, direct=NEIGHBOURS + FAR_ENDS)
        ),
        current=frontier_of(line_design(with_direct, "BD", ("EF", "FE"))),
        current_without_direct=frontier_of(line_design(without, "BD")),
        actual=actual_design(problem),
    )
