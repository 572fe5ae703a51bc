"""A frontier in the terminal: its hub sets first, then the suggestion and what is proven."""

from collections import defaultdict
from collections.abc import Iterator

from hubopt.cli.console import note, print_table, say
from hubopt.common.words import count, figure, headed, share_words
from hubopt.model.claims import claim
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier
from hubopt.model.measures import COST
from hubopt.model.today import today_in_words


def _over(value: float, best: float) -> str:
    if value <= best:
        return "the least"
    return f"{share_words(value / best - 1)} over the least" if best else "the least is 0"


def _hub_set_rows(frontier: Frontier) -> Iterator[tuple[str, ...]]:
    stretches: dict[tuple[str, ...], list[tuple[Design, ...]]] = defaultdict(list)
    for stretch in frontier.stretches():
        stretches[stretch[0].hubs].append(stretch)
    knee = frontier.knee()
    for hubs, runs in stretches.items():
        ends = runs[0][0], runs[-1][-1]
        yield (
            ", ".join(ends[0].hub_names) + (" ← knee" if hubs == knee.hubs else ""),
            ", ".join("-".join(dict.fromkeys((str(run[0].id), str(run[-1].id)))) for run in runs),
            " to ".join(dict.fromkeys(figure(end.cost) for end in ends)),
            " to ".join(dict.fromkeys(frontier.problem.measure.text(end.second) for end in ends)),
        )


def print_frontier(frontier: Frontier) -> None:
    problem, knee, second = frontier.problem, frontier.knee(), frontier.objectives[1]
    size = f"{count(len(problem.network), 'node')}, {problem.hub_count_words}"
    say(f"{problem.network.name}: {size}, cost against {second}", "bold")
    units = (headed(one.name.capitalize(), one.unit(problem.money_unit)) for one in (COST, problem.measure))
    headers = ("Efficient hub set", "Designs", *units)
    print_table(headers, _hub_set_rows(frontier))
    say(f"Suggested: design {knee.id}, the knee, with {', '.join(knee.hub_names)}.", "bold")
    say(
        f"  Cost {figure(knee.cost)} ({_over(knee.cost, frontier.designs[0].cost)}), "
        f"{second} {problem.measure.text(knee.second)} ({_over(knee.second, frontier.designs[-1].second)})."
    )
    for sentence in (*today_in_words(frontier), claim(frontier)):
        say(sentence)
    seconds = figure(frontier.seconds, digits=2)
    say(f"Method {frontier.method}: {count(len(frontier), 'design')} in {seconds} s.")


def warn_of_overload(frontier: Frontier) -> None:
    problem, knee = frontier.problem, frontier.knee()
    overloaded = [design for design in frontier if design.overloaded]
    if not overloaded or problem.capacities is None:
        return
    if problem.measure.full:
        if len(overloaded) == len(frontier):
            note("Warning: every design has a hub over its capacity. Raise p or the capacities.", "yellow")
        return
    design = knee if knee in overloaded else overloaded[0]
    hubs = zip(design.hub_names, design.price.loads, problem.capacities[list(design.sites)], strict=True)
    details = "; ".join(
        f"{name} collects {figure(load, digits=4)} and holds {figure(capacity, digits=4)}"
        for name, load, capacity in hubs
        if load > capacity
    )
    note(
        f"Warning: a hub is overloaded in {len(overloaded)} of {count(len(frontier), 'design')}. "
        f"In design {design.id}, {details}. "
        "To keep within capacity, use --objective congestion --limit congestion=1.",
        "yellow",
    )
