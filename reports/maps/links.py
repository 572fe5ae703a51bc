"""The links that a design uses, each with the nodes that it passes, and their flow summed step by step."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from hubopt.common.arrays import Ints
from hubopt.model.design import Design
from hubopt.reports.maps.roads import RoadPaths


class UsedLink(NamedTuple):
    """The flow from one node to another, by leg. `path` runs from the one to the other."""

    path: list[int]
    distance: float
    collection: float
    transfer: float
    distribution: float

    @property
    def flow(self) -> float:
        return self.collection + self.transfer + self.distribution


class Segment(NamedTuple):
    """The flow between two neighbouring nodes, both ways. A spoke belongs to its busiest hub.

    It is `main` if it lies between some node and that node's main hub.
    """

    ends: tuple[int, int]
    flow: float
    hub: int
    main: bool


def used_links(design: Design) -> list[UsedLink]:
    network = design.problem.network
    hubs, roads = set(design.hubs), RoadPaths(network)
    position = {label: node for node, label in enumerate(network.ids)}
    links = []
    for tail, head, edge in design.to_networkx().edges(data=True):
        inward = tail not in hubs
        node, hub = (tail, head) if inward else (head, tail)
        path = roads.path(position[node], position[hub], inward=inward)
        links.append(UsedLink(path, *(edge[field] for field in UsedLink._fields[1:])))
    return links


def trunks_and_spokes(design: Design, main_sites: Ints) -> tuple[list[Segment], list[Segment]]:
    """The lines of a map, as `assets/maps/map_data.js` sums them for the page."""
    trunks: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    spokes: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    main = set()
    for path, _, collection, transfer, distribution in used_links(design):
        tail, head = path[0], path[-1]
        legs = (
            (trunks, transfer, tail, head),
            (spokes, collection, head, tail),
            (spokes, distribution, tail, head),
        )
        for steps, flow, hub, node in legs:
            for a, b in pairwise(path) if flow else ():
                ends = min(a, b), max(a, b)
                steps[ends].update({hub: flow})
                if main_sites[node] == hub:
                    main.add(ends)

    def summed(steps: dict[tuple[int, int], Counter[int]]) -> list[Segment]:
        return [
            Segment(ends, by.total(), by.most_common(1)[0][0], ends in main) for ends, by in steps.items()
        ]

    return summed(trunks), summed(spokes)
