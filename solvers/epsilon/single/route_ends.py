"""Single allocation in the path model: all the routes of a node meet the hubs at one site."""

from collections.abc import Iterator

import numpy as np

from hubopt.common.arrays import Floats, Ints
from hubopt.model.problem import Problem
from hubopt.model.routing import DIRECT, Routing
from hubopt.solvers.epsilon.mip.program import Rows
from hubopt.solvers.epsilon.route_table import RouteTable


def with_agreeing_ends(problem: Problem, table: RouteTable) -> RouteTable:
    """A node can't have a hub with which one of its pairs has no route, nor one that can't be its own.

    Afterwards, a pair with only one route has settled the hubs of both its nodes, unless it goes direct.
    """
    origin, destination, flow = problem.network.pairs
    sites, before = np.setdiff1d(np.append(table.first, table.last), DIRECT), -1
    while len(sites) and len(table.pair) != before:
        before, direct = len(table.pair), table.first == DIRECT
        routes, allowed = table.take(~direct), np.ones((len(problem.network), len(sites)), bool)
        first, last = sites.searchsorted(routes.first), sites.searchsorted(routes.last)
        for node, slot in ((origin, first), (destination, last)):
            served = np.zeros((len(flow), len(sites)), bool)
            served[routes.pair, slot] = served[table.pair[direct]] = True
            unserved, site = np.nonzero(~served)
            allowed[node[unserved], site] = False
        allowed &= allowed[sites, np.arange(len(sites))]
        kept = direct.copy()
        kept[~direct] = allowed[origin[routes.pair], first] & allowed[destination[routes.pair], last]
        table = table.take(kept)
    return table


class RouteEnds:
    """A binary variable for each node and hub at which one of the `routes` begins or ends.

    The model's variables are the routes, then the `sites` unless the hubs are given, then these. A site's
    own variable says that it has itself. A node whose flow all goes direct needs none.
    """

    def __init__(self, problem: Problem, routes: RouteTable, sites: Ints) -> None:
        origin, destination, _ = problem.network.pairs
        self._sites, self._first_site, self._nodes = sites, len(routes.pair), len(problem.network)
        self._routes = np.flatnonzero(routes.first != DIRECT)
        self._pair, first, last = routes.take(self._routes)[:3]
        self._ends = {
            "leaves": (origin[self._pair], first),
            "arrives": (destination[self._pair], last),
        }
        used = np.zeros((self._nodes, self._nodes), bool)
        for cells in self._ends.values():
            used[cells] = True
        used[sites, sites] = False
        self.node, self.hub = np.nonzero(used)

    def rows(self) -> Iterator[Rows]:
        sites = self._sites
        node, hub = np.append(sites, self.node), np.append(sites, self.hub)
        columns = self._first_site + np.arange(len(node))
        column_of = np.zeros((self._nodes, self._nodes), np.int64)
        column_of[node, hub] = columns
        yield Rows.of("node", np.ones(self._nodes), (node, columns, 1))
        if len(sites):
            row = np.arange(len(self.node))
            opening = column_of[self.hub, self.hub]
            yield Rows.of("open", 0.0 * row, (row, columns[len(sites) :], 1), (row, opening, -1))
        for name, (end, site) in self._ends.items():
            _, one, row = np.unique(self._pair * self._nodes + site, return_index=True, return_inverse=True)
            chosen = np.arange(len(one)), column_of[end[one], site[one]], -1
            yield Rows.of(name, np.zeros(len(one)), (row, self._routes, 1), chosen)

    def values(self, routing: Routing) -> Floats:
        return np.asarray(np.array(routing.hubs)[routing.assignment][self.node] == self.hub, float)
