"""A good envelope quickly: start from each end, then swap single hubs of the efficient hub sets."""

from collections.abc import Iterator

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.model.rules import Hubs
from hubopt.solvers.routers.weighted import additions
from hubopt.solvers.search.state import Search

# A hub is swapped for this many of the sites nearest to it.
_NEAREST_SITES = 12
_LADDER = 1.5


def starts(search: Search) -> Iterator[Hubs]:
    """The router's, for numbers of hubs that grow by half, while so many may be worth their sites' costs."""
    counts, outline = search.rules.counts, search.envelope.outline
    ladder = {min(round(counts[0] * _LADDER**rung), counts[-1]) for rung in range(30)}
    for count in sorted(ladder):
        if count == counts[0] or search.count_floors[count] < outline().cost_low.max():
            yield from search.router.starts(search.rules.with_count(count), search.stopped)


def start(search: Search) -> None:
    """Give the envelope its first families. It has one afterwards, time or no time, if the limits allow."""
    for hubs in starts(search):
        if search.stopped() and search.envelope.hub_sets():
            return
        search.add(hubs)


def neighbours(search: Search, hubs: Hubs) -> list[Ints]:
    """Rows of allowed hub sets: the swaps, and in a range of p those with a hub fewer and a hub more."""
    rules, found = search.rules, [swaps(search, hubs)]
    if len(hubs) - 1 in rules.counts:
        fewer = [[hub for hub in hubs if hub != leaving] for leaving in hubs if not rules.required[leaving]]
        found.append(np.array(fewer, np.int64).reshape(-1, len(hubs) - 1))
    if len(hubs) + 1 in rules.counts:
        sites = additions(rules, list(hubs))
        found.append(np.column_stack([np.tile(hubs, (len(sites), 1)), sites]))
    return found


def swaps(search: Search, hubs: Hubs) -> Ints:
    """The allowed hub sets in which one hub has moved to a site nearby, the shortest moves first."""
    rules, distances = search.rules, search.problem.network.distances
    rows, ranks = [np.empty((0, len(hubs)), np.int64)], [np.empty(0, np.int64)]
    for slot, leaving in enumerate(hubs):
        if rules.required[leaving]:
            continue
        sites = additions(rules, [*hubs[:slot], *hubs[slot + 1 :]])
        sites = sites[sites != leaving]
        sites = sites[np.argsort(distances[leaving, sites], kind="stable")][:_NEAREST_SITES]
        rows.append(np.tile(hubs, (len(sites), 1)))
        rows[-1][:, slot] = sites
        ranks.append(np.arange(len(sites)))
    return np.concatenate(rows)[np.argsort(np.concatenate(ranks), kind="stable")]


def explore(search: Search) -> None:
    """Offer the neighbours of every hub set on the envelope, until none is new or time is up."""
    turn = 0
    while not search.stopped():
        waiting = [hubs for hubs in search.envelope.hub_sets() if hubs not in search.explored]
        if not waiting:
            return
        # Steps of the golden ratio visit all parts of the frontier early.
        hubs = waiting[int(turn * 0.618034 % 1 * len(waiting))]
        search.explored.add(hubs)
        search.control.progress.update(f"Searching: {search.evaluations:,} hub sets tried")
        for rows in neighbours(search, hubs):
            search.offer(rows)
        turn += 1
