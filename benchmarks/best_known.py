"""Try to prove the AP costs that were published as best known. Run: python -m benchmarks.best_known [SECONDS]

A limit on cost just over the published figure confines the proof to the cheapest end of the frontier.
"""

import sys

import hubopt
from benchmarks.harness import hardware
from hubopt.model.frontier import Frontier
from tests.support.reference import PUBLISHED_COSTS, UNPROVEN

# The published figures are rounded, and may be off in their last digit.
SAME = 0.1


def verdict(frontier: Frontier, published: float) -> str:
    cost = frontier.designs[0].cost
    finding = "improved" if cost < published - SAME else "matched"
    if frontier.status == "proven":
        return "improved, and proven optimal" if finding == "improved" else "proven optimal"
    floor = frontier.bound[0][0, 0] if frontier.bound else 0.0
    return f"{finding}; at most {1 - floor / cost:.2%} over the optimum"


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 180
    print("| Network | p | Published | Found | Outcome | Seconds |\n| --- | --- | --- | --- | --- | --- |")
    for nodes, p in UNPROVEN:
        published = PUBLISHED_COSTS[nodes][p]
        problem = hubopt.Problem(hubopt.read_network(f"ap{nodes}"), p, limit={"cost": published + SAME})
        frontier = hubopt.solve(problem, time_limit=seconds)
        costs = f"{published:,.2f} | {frontier.designs[0].cost:,.2f}"
        print(
            f"| AP{nodes} | {p} | {costs} | {verdict(frontier, published)} | {frontier.seconds:.1f} |",
            flush=True,
        )
    print(f"\nHardware: {hardware()}.")
