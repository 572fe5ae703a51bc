"""The top of a result's report: the question, the answer and the reason, in plain sentences."""

from hubopt.common.words import count, figure, share_words
from hubopt.model.design import Design
from hubopt.model.figures import figures_of
from hubopt.model.frontier import Frontier
from hubopt.model.measures import CONGESTION
from hubopt.model.problem import Problem
from hubopt.model.today import today_in_words
from hubopt.reports.blocks.design_words import hubs_in_words

_MOST_NAMES = 6
_MOST_COUNTED = 10**12


def _names(problem: Problem, sites: set[int]) -> str:
    names = [problem.network.names[site] for site in sorted(sites)]
    return hubs_in_words(names) if len(names) <= _MOST_NAMES else f"{len(names)} sites"


def _share(difference: float, base: float) -> str:
    return share_words(difference / base) if base else figure(difference)


def question(problem: Problem) -> str:
    hubs = problem.hub_count_words.removeprefix("1 ")
    return f"Where should the {hubs} go?" if problem.rules.hub_set_count > 1 else f"What can the {hubs} do?"


def setting(problem: Problem) -> str:
    places = count(int(problem.network.has_flow.sum()), "place")
    return (
        f"All flow among {places} passes through {problem.hub_count_words}. "
        f"Two things should be low: the total cost, and {problem.measure.meaning}."
    )


def hub_set_finding(frontier: Frontier) -> str:
    problem, choices = frontier.problem, frontier.problem.rules.hub_set_count
    sets = {design.sites for design in frontier}
    if choices == 1:
        return "The hubs are given, so the only choice is how to route the flow."
    possible = f"Of {choices:,} possible hub sets" if choices < _MOST_COUNTED else "Of all possible hub sets"
    among = "Of the hub sets tried" if frontier.proof is None else possible
    found = f"{among}, {'one stands' if len(sets) == 1 else f'{len(sets):,} stand'} out"
    if len(sets) == 1:
        return f"{found}: {hubs_in_words(frontier.designs[0].hub_names)}."
    size = max(map(len, sets))
    shared = set.intersection(*map(set, sets))
    others = _names(problem, set.union(*map(set, sets)) - shared)
    if not shared:
        return f"{found}. They draw on {others}" + ("." if size == 1 else ", and no site is in all of them.")
    rest = "the last hub is" if size - len(shared) == 1 else f"the other {size - len(shared)} hubs are"
    everyone = "Both" if len(sets) == 2 else "All"
    kept = _names(problem, shared) if len(shared) <= _MOST_NAMES else f"the same {len(shared)} sites"
    return f"{found}. {everyone} use {kept}; {rest} chosen from {others}."


def trade_off(frontier: Frontier) -> str:
    cheapest, dearest, objective = frontier.designs[0], frontier.designs[-1], frontier.problem.measure.words
    if cheapest is dearest:
        return f"There is no trade-off to make: one design has both the least cost and the least {objective}."
    return (
        f"From the cheapest design to the dearest, {objective} falls by "
        f"{_share(cheapest.second - dearest.second, cheapest.second)} and total cost rises by "
        f"{_share(dearest.cost - cheapest.cost, cheapest.cost)}."
    )


def against_today(frontier: Frontier) -> list[str]:
    return today_in_words(frontier, second=frontier.problem.measure.words)


def reason(frontier: Frontier) -> str:
    """Why the knee is suggested."""
    cheapest, dearest, knee = frontier.designs[0], frontier.designs[-1], frontier.knee()
    objective = frontier.problem.measure.words
    if cheapest is dearest:
        return "No other design found is better in either respect."
    fits = frontier.problem.measure.fits(knee.second) > frontier.problem.measure.fits(cheapest.second)
    balance = f"It strikes the best balance{' of the designs within capacity' if fits else ''}"
    if knee is cheapest:
        return f"{balance}, and it is also the cheapest design."
    gain, price = cheapest.second - knee.second, knee.cost - cheapest.cost
    trade = (
        f"{balance}. It costs {_share(price, cheapest.cost)} more than the cheapest design and cuts "
        f"{objective} by {_share(gain, cheapest.second)}"
    )
    if knee is dearest:
        return f"{trade}, to the least of any design listed."
    return (
        f"{trade}: {_share(gain, cheapest.second - dearest.second)} of the possible gain, for "
        f"{_share(price, dearest.cost - cheapest.cost)} of the extra cost."
    )


def overload(design: Design) -> str:
    """A warning if some hub of the design collects more than it can hold; else empty."""
    if not design.overloaded:
        return ""
    use = zip(design.sites, figures_of(design).utilisation, strict=True)
    names = _names(design.problem, {site for site, share in use if share > 0 and not CONGESTION.fits(share)})
    if design.problem.measure.full:
        return f"No design listed fits the capacities. This one overloads {names}."
    return f"It overloads {names}. Capacities played no part in this search."
