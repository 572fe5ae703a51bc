"""The yardstick T: one mid-range level of the textbook path model. Run: python -m benchmarks.textbook"""

import math
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import highspy
import numpy as np

import hubopt
from benchmarks.harness import hardware, timed
from hubopt.solvers.epsilon.mip.cbc import find_cbc
from hubopt.solvers.epsilon.mip.program import Mip, Rows, write_mip


class Yardstick(NamedTuple):
    """`seconds` are the solver's alone. Cost and bound are None where it has none."""

    seconds: float
    level: float
    cost: float | None
    bound: float | None
    proven: bool


def mid_range_level(problem: hubopt.Problem) -> float:
    frontier = hubopt.solve(problem.replace(split=True), "branch", points=2)
    return (frontier.designs[0].second + frontier.designs[-1].second) / 2


def textbook_model(problem: hubopt.Problem, level: float) -> Mip:
    """Constraints 4.1 to 4.6 and the level, with a binary for every route of every pair that has flow."""
    network, rates, n = problem.network, problem.rates, len(problem.network)
    if not problem.rules.allowed.all() or problem.require or problem.max_changes is not None or problem.limit:
        raise ValueError("The textbook model has no site rules and no limits.")
    origin, destination, flow = network.pairs
    pair, first, last = np.indices((len(flow), n, n)).reshape(3, -1)
    d, routes, hubs = network.distances, np.arange(len(pair)), len(pair) + np.arange(n)
    access = flow[pair] * (
        rates.collection * d[origin[pair], first] + rates.distribution * d[last, destination[pair]]
    )
    cost = access + flow[pair] * rates.transfer * d[first, last]
    cells = np.arange(len(flow) * n)
    opened = cells, hubs[cells % n], -1
    if problem.objective == "access":
        within = Rows.of("access", level, (0, routes, access))
    else:
        assert problem.capacities is not None
        within = Rows.of("congestion", level * problem.capacities, (first, routes, flow[pair]))
    rows = (
        Rows.of("hubs", problem.p, (0, hubs, 1), exact=True),
        Rows.of("pair", np.ones(len(flow)), (pair, routes, 1), exact=True),
        Rows.of("last", np.zeros(len(cells)), (pair * n + last, routes, 1), opened),
        Rows.of("first", np.zeros(len(cells)), (pair * n + first, routes, 1), opened),
        within,
    )
    return Mip(np.concatenate([cost, problem.fixed_costs]), np.ones(len(pair) + n, bool), rows)


def _in_highs(path: Path, time_limit: float) -> tuple[float, float, bool]:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": time_limit}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))
    highs.run()
    info, proven = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return info.objective_function_value, info.mip_dual_bound, proven


def _in_cbc(path: Path, time_limit: float) -> tuple[float, float, bool]:
    limit = ["-timeMode", "elapsed", "-seconds", str(time_limit)] if math.isfinite(time_limit) else []
    command = [find_cbc(), path.name, "-ratioGap", "0", *limit, "-solve"]
    log = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, check=True).stdout
    found = (re.search(rf"{label}:\s+(\S+)", log) for label in ("Objective value", "Lower bound"))
    cost, bound = (float(match[1]) if match else math.inf for match in found)
    proven = "Result - Optimal solution found" in log
    return cost, cost if proven else bound, proven


def textbook_level(problem: hubopt.Problem, *, solver: str = "highs", time_limit: float = 0) -> Yardstick:
    """Solve the level halfway along the split frontier, with the solver's own settings and a gap of 0."""
    level, solve = mid_range_level(problem), {"highs": _in_highs, "cbc": _in_cbc}[solver]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "textbook.mps"
        write_mip(textbook_model(problem, level), path)
        (*values, proven), seconds = timed(lambda: solve(path, time_limit or math.inf))
    cost, bound = (value if math.isfinite(value) else None for value in values)
    return Yardstick(seconds, level, cost, bound, proven)


if __name__ == "__main__":
    print(textbook_level(hubopt.Problem(hubopt.read_network("ap25"), 5)), f"\nHardware: {hardware()}.")
