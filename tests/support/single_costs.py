"""The least costs published for single allocation.

Up to 50 nodes: Ernst and Krishnamoorthy, 1996 and 1999. Beyond: Zetina, Contreras and Jayaswal, 2021.
"""

import math
import os
from pathlib import Path
from typing import NamedTuple

import hubopt


class Published(NamedTuple):
    """Capacities, where given, bind."""

    network: str
    p: int | str
    cost: float
    fixed_costs: str | None = None
    capacities: str | None = None
    unit_cost: float = 1

    @property
    def name(self) -> str:
        parts = (Path(self.network).stem, f"p{self.p}", self.fixed_costs, self.capacities)
        return "-".join(filter(None, parts))

    @property
    def nodes(self) -> int:
        return int("".join(filter(str.isdigit, self.network)))

    def problem(self) -> hubopt.Problem:
        source = Path(os.environ["HUBOPT_DATA"], self.network) if "/" in self.network else self.network
        return hubopt.Problem(
            hubopt.read_network(source),
            self.p,
            allocation="single",
            objective="cost",
            fixed_costs=self.fixed_costs,
            capacities=self.capacities,
            unit_cost=self.unit_cost,
            limit={"congestion": 1} if self.capacities else None,
        )

    def matches(self, cost: float) -> bool:
        return math.isclose(cost, self.cost, rel_tol=2e-7)


SINGLE_COSTS = [
    Published("ap10", 2, 167493.06),
    Published("ap10", 3, 136008.13),
    Published("ap10", 4, 112396.07),
    Published("ap10", 5, 91105.37),
    Published("ap20", 2, 172816.69),
    Published("ap20", 3, 151533.08),
    Published("ap20", 4, 135624.88),
    Published("ap20", 5, 123130.09),
    Published("ap25", 2, 175541.98),
    Published("ap25", 3, 155256.32),
    Published("ap25", 4, 139197.17),
    Published("ap25", 5, 123574.29),
    Published("ap50", 2, 178484.29),
    Published("ap50", 3, 158569.93),
    Published("ap50", 4, 143378.05),
    Published("ap50", 5, 132366.95),
    Published("ap10", "any", 224250.05, fixed_costs="loose", capacities="loose"),
    Published("ap10", "any", 250992.26, fixed_costs="loose", capacities="tight"),
    Published("ap10", "any", 263399.94, fixed_costs="tight", capacities="loose"),
    Published("ap10", "any", 263399.94, fixed_costs="tight", capacities="tight"),
    Published("ap20", "any", 234690.96, fixed_costs="loose", capacities="loose"),
    Published("ap20", "any", 253517.40, fixed_costs="loose", capacities="tight"),
    Published("ap20", "any", 271128.18, fixed_costs="tight", capacities="loose"),
    Published("ap20", "any", 296035.40, fixed_costs="tight", capacities="tight"),
    Published("ap25", "any", 238977.95, fixed_costs="loose", capacities="loose"),
    Published("ap25", "any", 276372.50, fixed_costs="loose", capacities="tight"),
    Published("ap25", "any", 310317.64, fixed_costs="tight", capacities="loose"),
    Published("ap25", "any", 348369.15, fixed_costs="tight", capacities="tight"),
    Published("ap50", "any", 238520.59, fixed_costs="loose", capacities="loose"),
    Published("ap50", "any", 272897.49, fixed_costs="loose", capacities="tight"),
    Published("ap50", "any", 319015.77, fixed_costs="tight", capacities="loose"),
    Published("ap50", "any", 417440.99, fixed_costs="tight", capacities="tight"),
    Published("ap100", 5, 136929.44),
    Published("ap100", 10, 106469.57),
    Published("ap100", 20, 80270.96),
    Published("ap100", "any", 238016.28, fixed_costs="loose"),
    Published("ap100", "any", 305097.95, fixed_costs="tight"),
    Published("ap200", "any", 233802.98, fixed_costs="loose"),
    Published("ap200", "any", 272188.11, fixed_costs="tight"),
    Published("ap100", 5, 137232.52, capacities="loose"),
    Published("ap100", 10, 107207.72, capacities="loose"),
    Published("ap100", 20, 81034.59, capacities="loose"),
    Published("ap100", "any", 246713.97, fixed_costs="loose", capacities="loose"),
    Published("ap100", "any", 256155.33, fixed_costs="loose", capacities="tight"),
    Published("ap100", "any", 474068.96, fixed_costs="tight", capacities="tight"),
    Published("ap200", "any", 267218.35, fixed_costs="loose", capacities="tight"),
    Published("ap200", "any", 290582.04, fixed_costs="tight", capacities="tight"),
    Published("large/250IIIi.txt", "any", 7349579.02, unit_cost=5),
    Published("large/500IIIi.txt", "any", 35679997.04, unit_cost=5),
    Published("ap200", 5, 140062.65),
    Published("ap200", 10, 110147.66),
    Published("ap200", 20, 84955.37),
]
