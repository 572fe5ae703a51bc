"""Proofs and FWEA under single allocation. Run: python -m benchmarks.single_allocation"""

from collections.abc import Callable

import hubopt
from benchmarks.harness import Goal, report
from benchmarks.timed_proofs import Work, proof_goals
from tests.support.single_costs import SINGLE_COSTS, Published


def published(chosen: Callable[[Published], object], divisor: float) -> Work:
    return Work(lambda: [(case.problem(), case.cost) for case in filter(chosen, SINGLE_COSTS)], divisor)


def access_frontier(network: str, p: int, divisor: float) -> Work:
    return Work(
        lambda: [(hubopt.Problem(hubopt.read_network(network), p, allocation="single"), None)], divisor
    )


def is_plain(case: Published) -> bool:
    return not (case.capacities or case.fixed_costs)


WORKS = {
    "AP100, cheapest, p = 5, 10, 20": published(lambda case: case.nodes == 100 and is_plain(case), 100),
    "AP200, cheapest, p = 5, 10, 20": published(lambda case: case.nodes == 200 and is_plain(case), 10),
    "AP100 and AP200, 12 cases with capacities or fixed costs": published(
        lambda case: case.nodes in (100, 200) and not is_plain(case), 5
    ),
    "500IIIi, any p": published(lambda case: case.nodes == 500, 1),
    "AP100, p = 5, frontier of access": access_frontier("ap100", 5, 20),
    "AP200, p = 5, frontier of access": access_frontier("ap200", 5, 2),
    "TR81, p = 6, frontier of access": access_frontier("tr81", 6, 10),
}


def fwea_goals() -> list[Goal]:
    costs = ((hubopt.solve(case.problem(), "fwea").designs[0].cost, case.cost) for case in SINGLE_COSTS)
    excess = max(found / least - 1 for found, least in costs)
    name = f"FWEA, {len(SINGLE_COSTS)} published costs: largest excess"
    goals = [Goal(name, f"{excess:.4%}", "0.1%", excess <= 0.001)]
    network = hubopt.read_network("random1000")
    for objective in ("cost", "access", "congestion"):
        problem = hubopt.Problem(network, 10, allocation="single", objective=objective)
        seconds = hubopt.solve(problem, "fwea").seconds
        goals.append(
            Goal(f"FWEA, 1,000 nodes, p = 10, {objective}", f"{seconds:.0f} s", "60 s", seconds < 60)
        )
    return goals


if __name__ == "__main__":
    report([*proof_goals("benchmarks.single_allocation", WORKS), *fwea_goals()])
