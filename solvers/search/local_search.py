"""A good envelope quickly: start from each end, then swap single hubs of the efficient hub sets."""

import numpy as np

from hubopt.common.arrays import Ints
from hubopt.model.rules import Hubs
from hubopt.solvers.routers.weighted import additions
from hubopt.solvers.search.state import Search

# A hub is swapped for this many of the sites nearest to it.
_NEAREST_SITES = 12


def start(search: Search) -> None:
    """Give the envelope its first families. It has one afterwards, time or no time, if the limits allow."""
    for hubs in search.router.starts(search.rules, search.stopped):
        if not (search.stopped() and search.envelope.hub_sets()):
            search.add(hubs)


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
    """Offer the swaps of every hub set on the envelope, until none is new or time is up."""
    turn = 0
    while not search.stopped():
        waiting = [hubs for hubs in search.envelope.hub_sets() if hubs not in search.explored]
        if not waiting:
            return
        # Steps of the golden ratio visit all parts of the frontier early.
        hubs = waiting[int(turn * 0.618034 % 1 * len(waiting))]
        search.explored.add(hubs)
        search.control.progress.update(f"Searching: {search.evaluations:,} hub sets tried")
        search.offer(swaps(search, hubs))
        turn += 1
