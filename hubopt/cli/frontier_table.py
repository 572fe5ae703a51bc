"""A frontier in the terminal: its hub sets first, then the suggestion and what is proven."""

from collections import defaultdict
from collections.abc import Iterator

from hubopt.cli.console import note, print_table, say
from hubopt.common.words import count, figure, figure_apart, headed, share_words
from hubopt.model.claims import claim, cost_guarantee, least_words
from hubopt.model.design import Design
from hubopt.model.frontier import Frontier, Proof
from hubopt.model.measures import COST
from hubopt.model.today import today_in_words


def _over(value: float, best: float, least: str) -> str:
    if value <= best:
        return least
    return f"{share_words(value / best - 1)} over {least}" if best else f"{least} is 0"


def _hub_set_rows(frontier: Frontier) -> Iterator[tuple[str, ...]]:
    stretches: dict[tuple[str, ...], list[tuple[Design, ...]]] = defaultdict(list)
    for stretch in frontier.stretches():
        stretches[stretch[0].hubs].append(stretch)
    knee = frontier.knee()
    for hubs, runs in stretches.items():
        ends = runs[0][0], runs[-1][-1]
        yield (
            ", ".join(ends[0].hub_names) + (" ← suggested" if hubs == knee.hubs else ""),
            ", ".join("-".join(dict.fromkeys((str(run[0].id), str(run[-1].id)))) for run in runs),
            " to ".join(dict.fromkeys(figure(end.cost) for end in ends)),
            " to ".join(dict.fromkeys(frontier.problem.measure.text(end.second) for end in ends)),
        )


def print_frontier(frontier: Frontier) -> None:
    problem, knee, second = frontier.problem, frontier.knee(), frontier.problem.objective
    size = f"{count(len(problem.network), 'node')}, {problem.hub_count_words}"
    say(f"{problem.network.name}: {size}, cost against {second}", "bold")
    units = (headed(one.name.capitalize(), one.unit(problem.money_unit)) for one in (COST, problem.measure))
    headers = ("Efficient hub set" if frontier.proof else "Hub set found", "Designs", *units)
    print_table(headers, _hub_set_rows(frontier))
    say(f"Suggested: design {knee.id}, the best balance, with {', '.join(knee.hub_names)}.", "bold")
    level = problem.measure.text(knee.second)
    cost_over = _over(knee.cost, frontier.designs[0].cost, least_words(frontier, COST.name))
    second_over = _over(knee.second, frontier.designs[-1].second, least_words(frontier, second))
    say(f"  Cost {figure(knee.cost)} ({cost_over}), {second} {level} ({second_over}).")
    if guarantee := cost_guarantee(frontier, knee):
        say(f"  {guarantee}")
    for sentence in (*today_in_words(frontier), claim(frontier)):
        say(sentence)
    seconds = figure(frontier.seconds, digits=2)
    exact = frontier.proof == Proof.SPLIT_FRONTIER and not problem.split
    detail = " The frontier is exact if a pair's flow may be split." * exact
    say(f"Method {frontier.method}: {count(len(frontier), 'design')} in {seconds} s.{detail}")


def warn_of_overload(frontier: Frontier) -> None:
    problem, knee = frontier.problem, frontier.knee()
    overloaded = [design for design in frontier if design.overloaded]
    if not overloaded:
        return
    design = knee if knee.overloaded else overloaded[0]
    details = "; ".join(
        f"{name} collects {figure_apart(load, room, digits=4)} and holds {figure_apart(room, load, digits=4)}"
        for name, load, room in design.overloads
    )
    if not problem.measure.full:
        remedy = "To keep within capacity, use --objective congestion --limit congestion=1."
    elif not knee.overloaded:
        remedy = f"Designs from {len(overloaded) + 1} on are within capacity."
    elif frontier.has_least(problem.objective):
        remedy = f"Raise p or the capacities{', or the limit on cost' * (COST.name in problem.limit)}."
    else:
        remedy = "--limit congestion=1 looks for a design within capacity."
    share = f"{len(overloaded)} of {count(len(frontier), 'design')}"
    note(f"Warning: a hub is overloaded in {share}. In design {design.id}, {details}. {remedy}", "yellow")
