"""A frontier in the terminal: its hub sets first, then the suggestion and what is proven."""

from collections import defaultdict

from hubopt.cli.console import note, print_table, say
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.pricing import utilisation
from hubopt.model.today import today_in_words
from hubopt.model.wording import claim, count, figure


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _over(value: float, best: float) -> str:
    if value <= best:
        return "the least"
    return f"{figure((value / best - 1) * 100, digits=2)}% over the least" if best else "the least is 0"


def print_frontier(frontier: Frontier) -> None:
    problem, knee, second = frontier.problem, frontier.knee(), frontier.objectives[1]
    digits = 4 if second == "congestion" else 6
    say(
        f"{problem.network.name}: {count(len(problem.network), 'node')}, {count(problem.p, 'hub')}, cost against {second}",
        "bold",
    )
    stretches: dict[tuple[str, ...], list[tuple[Design, ...]]] = defaultdict(list)
    for stretch in frontier.stretches():
        stretches[stretch[0].hubs].append(stretch)
    rows = []
    for hubs, runs in stretches.items():
        cheapest, dearest = runs[0][0], runs[-1][-1]
        rows.append(
            (
                ", ".join(cheapest.hub_names) + ("  ← knee" if hubs == knee.hubs else ""),
                ", ".join(_span(str(run[0].id), str(run[-1].id)).replace(" to ", "-") for run in runs),
                _span(figure(cheapest.cost), figure(dearest.cost)),
                _span(figure(cheapest.second, digits=digits), figure(dearest.second, digits=digits)),
            )
        )
    money = f" ({problem.money_unit})" if problem.money_unit else ""
    print_table(("Efficient hub set", "Designs", f"Cost{money}", second.capitalize()), rows)
    say(f"Suggested: design {knee.id}, the knee, with {', '.join(knee.hub_names)}.", "bold")
    say(
        f"  Cost {figure(knee.cost)} ({_over(knee.cost, frontier.designs[0].cost)}), "
        f"{second} {figure(knee.second, digits=digits)} ({_over(knee.second, frontier.designs[-1].second)})."
    )
    for sentence in today_in_words(frontier):
        say(sentence)
    say(claim(frontier))
    say(
        f"Method {frontier.method}: {count(len(frontier), 'design')} in {figure(frontier.seconds, digits=2)} s."
    )


def warn_of_overload(frontier: Frontier) -> None:
    problem, knee = frontier.problem, frontier.knee()
    overloaded = [design for design in frontier if (design.congestion or 0) > 1 + 1e-9]
    if not overloaded or problem.capacities is None:
        return
    if problem.objective == "congestion":
        if len(overloaded) == len(frontier):
            note("Warning: every design has a hub over its capacity. Raise p or the capacities.", "yellow")
        return
    design = knee if knee in overloaded else overloaded[0]
    capacities = problem.capacities[list(design.sites)]
    hubs = [
        f"{name} collects {figure(load, digits=4)} and holds {figure(capacity, digits=4)}"
        for name, load, capacity, share in zip(
            design.hub_names,
            design.price.loads,
            capacities,
            utilisation(design.price.loads, capacities),
            strict=True,
        )
        if share > 1
    ]
    note(
        f"Warning: a hub is overloaded in {len(overloaded)} of {count(len(frontier), 'design')}. In design {design.id}, "
        f"{'; '.join(hubs)}. To keep within capacity, use --objective congestion --limit congestion=1.",
        "yellow",
    )
