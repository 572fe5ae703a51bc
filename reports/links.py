"""The links that a design uses, each with the nodes that it passes."""

from typing import NamedTuple

from hubopt.model.design import Design
from hubopt.reports.roads import Roads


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


def used_links(design: Design) -> list[UsedLink]:
    network = design.problem.network
    hubs, roads = set(design.hubs), Roads(network)
    position = {label: node for node, label in enumerate(network.ids)}
    links = []
    for tail, head, edge in design.to_networkx().edges(data=True):
        inward = tail not in hubs
        node, hub = (tail, head) if inward else (head, tail)
        path = roads.path(position[node], position[hub], inward=inward)
        links.append(UsedLink(path, *(edge[field] for field in UsedLink._fields[1:])))
    return links
