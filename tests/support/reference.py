"""Expected values that were computed without the product."""

import csv
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hubopt

# The least costs published for AP, by nodes and p (Stanimirović, Control and Cybernetics 37(3), 2008).
PUBLISHED_COSTS = {
    10: {2: 163603.94, 3: 131581.79, 4: 107354.73, 5: 86028.88, 6: 72427.73, 7: 63466.81, 8: 54628.75},
    20: {2: 168599.79, 3: 148048.3, 4: 131665.43, 5: 118934.97, 6: 107005.85, 7: 97697.75, 8: 91454.83},
    25: {2: 171298.1, 3: 151080.66, 4: 135638.58, 5: 120581.99, 6: 110835.82, 7: 103880.23, 8: 97795.59},
    40: {
        2: 173415.96,
        3: 155458.61,
        4: 140682.74,
        5: 130384.74,
        6: 122171.26,
        7: 116036.38,
        8: 109971.92,
        9: 104212.42,
        10: 99452.67,
    },
    50: {
        2: 174390.03,
        3: 156014.72,
        4: 141153.38,
        5: 129412.6,
        6: 121671.76,
        7: 115911.64,
        8: 109926.6,
        9: 104968.27,
        10: 100508.95,
        11: 96186.22,
        12: 93171.96,
        13: 90409.79,
        14: 87654.61,
        15: 85032.89,
        20: 73490.33,
    },
    100: {
        2: 176245.38,
        3: 157869.93,
        4: 143004.31,
        5: 133482.57,
        6: 126107.56,
        7: 120165.15,
        8: 114295.92,
        9: 109448.87,
        10: 104794.05,
        15: 88882.05,
        20: 79191.02,
    },
    200: {
        2: 178093.99,
        3: 159725.11,
        4: 144508.2,
        5: 136761.83,
        6: 129560.6,
        7: 123609.44,
        8: 117709.98,
        9: 112380.66,
        10: 107846.82,
        15: 92669.64,
        20: 83385.94,
    },
}
# Those of them that were only the best known.
UNPROVEN = [
    (40, 7),
    (40, 8),
    (40, 9),
    (40, 10),
    (50, 7),
    (50, 8),
    (50, 9),
    (50, 11),
    (50, 12),
    (50, 13),
    (50, 14),
    (50, 15),
    (50, 20),
    (100, 6),
    (100, 7),
    (100, 8),
    (100, 9),
    (100, 10),
    (100, 15),
    (100, 20),
    (200, 4),
    (200, 5),
    (200, 6),
    (200, 7),
    (200, 8),
    (200, 9),
    (200, 10),
    (200, 15),
    (200, 20),
]


class Case(NamedTuple):
    """A frontier of split flows: least `costs` at 21 `levels`, hub sets, and scaled hypervolume."""

    network: str
    p: int
    objective: str
    transfer: float
    capacities: str | None
    hypervolume: float
    hub_sets: list[tuple[str, ...]]
    levels: np.ndarray
    costs: np.ndarray

    @property
    def nodes(self) -> int:
        return int(self.network.lstrip("abcp"))

    @property
    def name(self) -> str:
        return f"{self.network}-p{self.p}-{self.transfer}-{self.capacities or self.objective}"

    def problem(self, *, split: bool = False) -> hubopt.Problem:
        network = hubopt.read_network(self.network)
        return hubopt.Problem(
            network,
            self.p,
            objective=self.objective,
            transfer=self.transfer,
            capacities=self.capacities,
            split=split,
        )

    def matches(self, frontier: hubopt.Frontier) -> bool:
        """Whether a frontier of split flows passes through all 21 points and has all the hub sets."""
        found = [least_cost_at(frontier, level) for level in self.levels]
        return np.allclose(found, self.costs, rtol=1e-6, atol=0) and set(self.hub_sets) <= set(
            frontier.hub_sets
        )


def least_cost_at(frontier: hubopt.Frontier, level: float) -> float:
    """The least cost on the straight lines within the stretches, at a level or under."""
    level *= 1 + 1e-9
    lines = [np.array([(design.second, design.cost) for design in run[::-1]]) for run in frontier.stretches()]
    return min((float(np.interp(level, *line.T)) for line in lines if line[0, 0] <= level), default=np.inf)


def _case(row: dict[str, str]) -> Case:
    hub_sets = [tuple(hubs.split("-")) for hubs in row["hub_sets"].split()]
    settings = (
        row["network"],
        int(row["p"]),
        row["objective"],
        float(row["transfer"]),
        row["capacities"] or None,
    )
    levels, costs = (np.array(row[column].split(), float) for column in ("levels", "costs"))
    return Case(*settings, float(row["hypervolume"]), hub_sets, levels, costs)


class Complete(NamedTuple):
    """Every efficient point of a problem, cheapest first."""

    network: str
    settings: dict[str, Any]
    points: np.ndarray

    @property
    def name(self) -> str:
        return "-".join([self.network, *map(str, self.settings.values())])

    def problem(self) -> hubopt.Problem:
        return hubopt.Problem(hubopt.read_network(self.network), **self.settings)


def _complete(row: dict[str, str]) -> Complete:
    settings: dict[str, Any] = {"p": int(row["p"]), "transfer": float(row["transfer"])}
    settings |= {name: row[name] for name in ("allocation", "objective")}
    settings |= {"transfer_time_factor": float(row["time_factor"])} if row["objective"] == "longest" else {}
    points = np.array([row[column].split() for column in ("costs", "levels")], float).T
    return Complete(row["network"], settings, points)


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(__file__).with_name(name).read_text().splitlines()))


CASES = [_case(row) for row in _rows("reference_frontiers.csv")]
COMPLETE = [_complete(row) for row in _rows("complete_frontiers.csv")]
