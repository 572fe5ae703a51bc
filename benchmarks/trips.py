"""Proofs with direct routes and trip times, and the same at 1,000 nodes. Run: python -m benchmarks.trips"""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import hubopt
from benchmarks.harness import Goal, report, run_python
from benchmarks.timed_proofs import Work, proof_goals
from hubopt.model.trip_times import trip_times

MODULE, LARGE = "benchmarks.trips", "random1000"
MOST_MEGABYTES, TIME_LIMIT = 4000, 60
# Other runs that set a limit or a promise need no proof at 1,000 nodes.
_SETTING_SECONDS = 15.0


def flights() -> hubopt.Problem:
    folder = Path(os.environ["HUBOPT_DATA"], "flights")
    network = hubopt.read_network(nodes=folder / "airports.csv", flows=folder / "flights-airport.csv")
    return hubopt.Problem(network, 5, direct=1.2, direct_min_flow=1500)


def large_direct() -> hubopt.Problem:
    """The largest tenth of the pairs may go direct."""
    network = hubopt.read_network(LARGE)
    return hubopt.Problem(network, 5, direct=1.2, direct_min_flow=float(np.quantile(network.pairs.flow, 0.9)))


def longest(network: str, allocation: str) -> hubopt.Problem:
    return hubopt.Problem(hubopt.read_network(network), 5, objective="longest", allocation=allocation)


def _solved(problem: hubopt.Problem) -> hubopt.Frontier:
    return hubopt.solve(problem, time_limit=_SETTING_SECONDS if problem.network.name == LARGE else 0)


def halfway(network: str, allocation: str) -> hubopt.Problem:
    problem = longest(network, allocation)
    designs = _solved(problem).designs
    return problem.replace(objective="cost", limit={"longest": (designs[0].second + designs[-1].second) / 2})


def late(network: str) -> hubopt.Problem:
    """The promise is the median trip time of the cheapest design's pairs."""
    problem = hubopt.Problem(hubopt.read_network(network), 5, objective="cost")
    routing = _solved(problem).designs[0].routing()
    trips = trip_times(problem, routing.hubs, routing.shipments(problem.network.pairs))
    return problem.replace(objective="late", promise=float(np.median(trips)))


def work(divisor: float, make: Callable[..., hubopt.Problem], *arguments: Any) -> Work:
    return Work(lambda: [(make(*arguments), None)], divisor)


ALLOCATIONS = ("multiple", "single")
WORKS = {
    "305 airports with direct flights, access": work(2, flights),
    **{f"TR81, {one}, frontier of longest": work(2, longest, "tr81", one) for one in ALLOCATIONS},
    **{f"TR81, {one}, cheapest with longest halfway": work(10, halfway, "tr81", one) for one in ALLOCATIONS},
    "AP50, frontier of late": work(5, late, "ap50"),
}
LARGE_WORKS = {
    "direct routes, access": work(1, large_direct),
    **{f"{one}, longest": work(1, longest, LARGE, one) for one in ALLOCATIONS},
    **{f"{one}, longest halfway": work(1, halfway, LARGE, one) for one in ALLOCATIONS},
    "late": work(1, late, LARGE),
}


def large_goal(name: str) -> Goal:
    usage = run_python(["-m", MODULE, name])
    seconds, designs = json.loads(usage.output)
    met = seconds <= TIME_LIMIT and usage.megabytes < MOST_MEGABYTES
    measured = f"{seconds:.1f} s, {usage.megabytes:,.0f} MB, {designs} design{'s' * (designs > 1)}"
    return Goal(f"1,000 nodes, {name}", measured, f"{TIME_LIMIT} s, 4 GB", met)


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1] in LARGE_WORKS:
        frontier = hubopt.solve(LARGE_WORKS[sys.argv[1]].problems()[0][0])
        print(json.dumps([frontier.seconds, len(frontier)]))
    else:
        large = [] if sys.argv[1:] else list(map(large_goal, LARGE_WORKS))
        report([*proof_goals(MODULE, WORKS), *large])
