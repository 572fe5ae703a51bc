"""Small networks of every kind that a map must draw."""

import networkx as nx
import numpy as np

from hubopt import Network, Problem, read_network, solve
from hubopt.model.network import Links
from support.browser import AWKWARD_NAMES
from support.networks import random_network

PACIFIC = {
    "Tokyo": (139.7, 35.7),
    "Sydney": (151.2, -33.9),
    "Auckland": (174.8, -36.8),
    "Suva": (178.4, -18.1),
    "Apia": (-171.8, -13.8),
    "Honolulu": (-157.9, 21.3),
    "Los Angeles": (-118.2, 34.1),
}
WORLD = {
    **PACIFIC,
    "New York": (-74, 40.7),
    "London": (0, 51.5),
    "Dubai": (55.3, 25.2),
    "Delhi": (77.2, 28.6),
}
RIGHT_TO_LEFT = {
    "القاهرة": (31.2, 30.0),
    "أسوان": (32.9, 24.1),
    "عمان": (35.9, 31.9),
    "بيروت": (35.5, 33.9),
    "بغداد": (44.4, 33.3),
    "חיפה": (35.0, 32.8),
    "الكويت": (48.0, 29.4),
}
LONG_NAMES = {
    "WH_Gelsenkirchen_Regional_Sorting_Depot": (7.1, 51.5),
    "WH_Friedrichshafen_Regional_Sorting_Depot": (9.5, 47.7),
    "WH_Neubrandenburg_Regional_Sorting_Depot": (13.3, 53.6),
    "Wilhelmshaven/Containerterminal/Nordschleuse": (8.1, 53.5),
    "Garmisch-Partenkirchen Güterverkehrszentrum": (11.1, 47.5),
    "Mönchengladbach": (6.4, 51.2),
    "Bischofswerda": (14.2, 51.1),
}
HARBOUR_CITY = {
    "Karaköy": (28.974, 41.022),
    "Üsküdar": (29.015, 41.026),
    "Kadıköy": (29.023, 40.991),
    "Bakırköy": (28.872, 40.975),
    "Sarıyer": (29.057, 41.167),
}


def on_earth(places, *, ids=None):
    """Equal flows between places of (longitude, latitude)."""
    coordinates = np.array(list(places.values()), dtype=float)
    x, y = np.radians(coordinates).T
    cosines = np.outer(np.sin(y), np.sin(y)) + np.outer(np.cos(y), np.cos(y)) * np.cos(x[:, None] - x)
    apart = 1 - np.eye(len(places))
    distances = 6371 * np.arccos(cosines.clip(-1, 1)) * apart
    names = tuple(places)
    return Network(ids or names, 10 * apart, distances, names=names, coordinates=coordinates, geographic=True)


def awkward_network():
    """Ids, names and the network's own name are all awkward."""
    places = {name: (27 + 1.7 * at, 37 + at * 7 % 5) for at, name in enumerate(AWKWARD_NAMES)}
    return on_earth(places).replace(name="</title>{{ 7*7 }} $x_$", credit="<b>${1+1}</b>")


def road_network():
    """The Turkish example, with a road from each city to its three nearest and no others."""
    network = read_network("turkey")
    graph = nx.minimum_spanning_tree(nx.from_numpy_array(network.distances))
    for city, row in enumerate(network.distances):
        graph.add_weighted_edges_from((city, near, row[near]) for near in np.argsort(row)[1:4].tolist())
    links = Links(*map(np.array, zip(*graph.to_directed().edges(data="weight"), strict=True)))
    return network.replace(links=links, distances=nx.floyd_warshall_numpy(graph, range(len(network))))


def filled_to(share):
    """A frontier whose one hub, Tokyo, collects this share of its capacity."""
    network = on_earth(PACIFIC)
    capacity = network.flows.sum() / share
    return solve(Problem(network, 1, require="Tokyo", objective="congestion", capacities=capacity))


def line_network(**changes):
    """Six depots on a road, a unit of flow between any two. Today C and F use the farther of B and D."""
    x = np.array([0.0, 10, 20, 100, 110, 120])
    today = dict(zip("ABCDEF", "BBDDDB", strict=True))
    coordinates = np.column_stack([x, 0 * x])
    network = Network(
        "ABCDEF", 1 - np.eye(6), abs(x[:, None] - x), coordinates=coordinates, current_hubs=today
    )
    return network.replace(**changes)


def awkward_today():
    """Today every depot uses one of two hubs with awkward names, every second one each."""
    hubs = AWKWARD_NAMES[3:5]
    today = {name: hubs[(at + 1) % 2] for at, name in enumerate(AWKWARD_NAMES)}
    return awkward_network().replace(current_hubs=today)


def unplaced_network():
    return random_network(3, 9).replace(coordinates=None)
