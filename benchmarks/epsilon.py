"""The ε-constraint method's goals. Run: python -m benchmarks.epsilon [speed] [thesis] [agreement]"""

import argparse
import math
from collections.abc import Iterator

import numpy as np

import hubopt
from benchmarks.harness import Goal, markdown_table, report, timed
from benchmarks.textbook import textbook_level
from hubopt.common.dominance import hypervolume
from hubopt.model.frontier import Level
from hubopt.model.study.fronts import Scaling
from tests.support.thesis_hub_sets import ENTRIES, Entry, HubSet

# H.I. (Pareto) in Table 4.12 of the thesis, by transfer rate.
HYPERVOLUMES = {0.2: 0.78995, 0.5: 0.84384, 0.8: 0.82445}
UNEXPLAINED = "UNEXPLAINED"


def problem_of(
    network: str, p: int, objective: str = "access", transfer: float | None = None
) -> hubopt.Problem:
    return hubopt.Problem(hubopt.read_network(network), p, objective=objective, transfer=transfer)


def speed(yardstick: float | None) -> Iterator[Goal]:
    for objective in ("access", "congestion"):  # compile the kernels first
        hubopt.solve(problem_of("ap20", 3, objective), "epsilon", levels=2, level_time_limit=1)
    problem = problem_of("ap25", 5)
    if yardstick is None:
        level = textbook_level(problem)
        ours = hubopt.solve(problem.replace(limit={"access": level.level}), "epsilon", levels=1).designs[0]
        same = level.proven and math.isclose(ours.cost, level.cost or 0, rel_tol=1e-7)
        yield Goal("AP25, p = 5: the textbook level's cost", f"{level.cost:,.2f}", f"{ours.cost:,.2f}", same)
        yardstick = level.seconds
    frontier, seconds = timed(lambda: hubopt.solve(problem, "epsilon"))
    met = frontier.status == "proven" and seconds < yardstick / 3
    yield Goal(
        "AP25, p = 5, access: 100 levels", f"{seconds:.1f} s", f"under T / 3, T = {yardstick:.0f} s", met
    )

    frontier, seconds = timed(lambda: hubopt.solve(problem_of("ap25", 5, "congestion"), "epsilon", levels=20))
    gaps = [1 - level.bound / level.cost for level in frontier.levels if level.bound and level.cost]
    proven = sum(level.proven for level in frontier.levels)
    measured = f"{seconds:.0f} s; {proven} of {len(frontier.levels)} proven, all within {max(gaps):.2%}"
    met = seconds < 120 and len(gaps) == len(frontier.levels)
    yield Goal(
        "AP25, p = 5, congestion: 20 levels and the lowest end", measured, "under 120 s, with bounds", met
    )


def least_cost(problem: hubopt.Problem, hubs: HubSet, level: float) -> float:
    """A bound on what one hub set costs at a level."""
    try:
        alone = problem.with_hubs(hubs).replace(limit={problem.objective: level})
        return hubopt.solve(alone, "epsilon", levels=1, level_time_limit=2).levels[0].bound or 0.0
    except hubopt.InfeasibleError as error:
        return math.inf if "design exists" in str(error) else 0.0


def why_only_here(entry: Entry, frontier: hubopt.Frontier, hubs: HubSet) -> str:
    designs = [design for design in frontier if design.hubs == hubs]
    for design in designs:
        rival = min(least_cost(frontier.problem, other, design.second) for other in entry.hub_sets)
        if design.cost < rival:
            margin = (
                "no set of the thesis gets there"
                if math.isinf(rival)
                else f"{1 - design.cost / rival:.3%} cheaper"
            )
            return f"{len(designs)} of our designs; at level {design.second:.6g}, {margin}"
    return UNEXPLAINED


def why_only_there(frontier: hubopt.Frontier, hubs: HubSet) -> str:
    """A set that we lack must own no level of ours, and is efficient between two of them or nowhere."""
    problem = frontier.problem
    own = hubopt.solve(problem.with_hubs(hubs), "branch", points=2000)
    unbeaten = [d for d in own if not any(o.cost <= d.cost and o.second <= d.second for o in frontier)]
    for level in frontier.levels:
        if any(d.second <= level.epsilon and d.cost < (level.bound or 0) * (1 - 1e-9) for d in own):
            return UNEXPLAINED
    if hubs in hubopt.solve(problem.replace(split=True), "branch", points=2).hub_sets:
        return "efficient, but between two of our levels"
    return "not on the split frontier; wins none of our levels" if unbeaten else "our designs dominate it"


def thesis() -> Iterator[Goal]:
    rows = []
    for entry in ENTRIES:
        frontier = hubopt.solve(entry.problem(), "epsilon")
        ours = set(frontier.hub_sets)
        for hubs in sorted(ours ^ entry.hub_sets):
            why = why_only_here(entry, frontier, hubs) if hubs in ours else why_only_there(frontier, hubs)
            rows.append((entry.name, ", ".join(hubs), "here" if hubs in ours else "thesis", why))
        if (entry.network, entry.p) == ("cab25", 5):
            points = np.array([(design.cost, design.second) for design in frontier])
            found = hypervolume(Scaling.between(points.min(axis=0), points.max(axis=0))(points))
            wanted = HYPERVOLUMES[float(entry.setting)]
            name = f"CAB25, p = 5, transfer {entry.setting}: hypervolume"
            yield Goal(name, f"{found:.5f}", f"{wanted} ± 0.005", abs(found - wanted) <= 0.005)
    print(markdown_table(("Case", "Hub set", "Only in", "Why"), rows), end="\n\n")
    same = len(ENTRIES) - len({row[0] for row in rows})
    explained = all(row[-1] != UNEXPLAINED for row in rows)
    yield Goal(
        "Cases with the thesis's hub sets", f"{same} of {len(ENTRIES)}", "the rest explained", explained
    )


def agreement() -> Iterator[Goal]:
    def proven_values(frontier: hubopt.Frontier, level: Level) -> tuple[float, float, float]:
        design = frontier.design(level.design or 0)
        return level.epsilon, design.cost, design.second

    for network in ("ap10", "cab10"):
        for objective in ("access", "congestion"):
            problem = problem_of(network, 3, objective)
            one, other = (
                hubopt.solve(problem, "epsilon", levels=20, formulation=formulation, level_time_limit=10)
                for formulation in ("families", "full")
            )
            same = [
                np.allclose(proven_values(one, ours), proven_values(other, theirs), rtol=1e-9, atol=0)
                for ours, theirs in zip(one.levels, other.levels, strict=True)
                if ours.proven and theirs.proven
            ]
            name = f"{network.upper()}, p = 3, {objective}: levels on which full and families agree"
            yield Goal(name, f"{sum(same)} of {len(same)}", "all that both prove", any(same) and all(same))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="speed, thesis or agreement; all by default")
    parser.add_argument("--yardstick", type=float, help="T in seconds, if it was measured on this machine")
    arguments = parser.parse_args()
    parts = {"speed": speed(arguments.yardstick), "thesis": thesis(), "agreement": agreement()}
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    report([goal for name in arguments.parts or parts for goal in parts[name]])


if __name__ == "__main__":
    main()
