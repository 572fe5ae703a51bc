"""The nodes that a link passes, where the network has roads."""

from functools import cached_property
from typing import TYPE_CHECKING

from hubopt.model.network import Network

if TYPE_CHECKING:
    from networkx import DiGraph


class RoadPaths:
    """Shortest paths to and from hubs. Without roads, or off them, a link is one straight step."""

    def __init__(self, network: Network) -> None:
        self._size, self._links = len(network), network.links
        self._trees: dict[tuple[int, bool], list[int]] = {}

    @cached_property
    def _graph(self) -> "DiGraph[int]":
        import networkx as nx

        graph: DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(self._size))
        arcs = zip(*(column.tolist() for column in self._links or ()), strict=True)
        # Of two roads between the same nodes, the one added last stays.
        graph.add_weighted_edges_from(sorted(arcs, key=lambda arc: -arc[2]))
        return graph

    def tree(self, hub: int, *, inward: bool) -> list[int]:
        """For each node, its neighbour on the hub's side, on the way to the hub or on the way from it."""
        if (hub, inward) not in self._trees:
            steps = [hub] * self._size
            if self._links is not None:
                import networkx as nx

                graph = self._graph.reverse(copy=False) if inward else self._graph
                for node, before in nx.dijkstra_predecessor_and_distance(graph, hub)[0].items():
                    steps[node] = hub if node == hub else before[0]
            self._trees[hub, inward] = steps
        return self._trees[hub, inward]

    def path(self, node: int, hub: int, *, inward: bool) -> list[int]:
        """The nodes from `node` to the hub if `inward`, else from the hub to `node`."""
        steps, nodes = self.tree(hub, inward=inward), [node]
        while nodes[-1] != hub:
            nodes.append(steps[nodes[-1]])
        return nodes if inward else nodes[::-1]
