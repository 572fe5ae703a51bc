"""A network and the question asked of it."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hubopt.common.arrays import Floats, StaysFrozen
from hubopt.common.checks import amount, check_kind, choice, flag, known_keys, whole_number
from hubopt.common.errors import InfeasibleError, InputError
from hubopt.common.tolerances import ROUNDING
from hubopt.model.network import Network
from hubopt.model.rules import SITE_RULES, Rules, Sites, build_rules, site_ids, site_labels
from hubopt.model.site_values import SiteSetting, SiteValues, resolve_capacities, resolve_fixed_costs

OBJECTIVES = ("access", "congestion")


class Rates(NamedTuple):
    """The cost of a unit of flow over a unit of distance, with `unit_cost` applied."""

    collection: float
    transfer: float
    distribution: float


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Problem(StaysFrozen):
    """Where should `p` hubs go, trading cost against `objective`? Keywords match the options of `solve`.

    Sites are named by id or name. `capacities` and `fixed_costs` take a word (`"loose"`), one number,
    or a mapping from sites to numbers. `limit` maps an objective to its highest acceptable value.
    """

    network: Network
    p: int
    objective: str
    collection: float
    transfer: float
    distribution: float
    unit_cost: float
    require: tuple[str, ...]
    forbid: tuple[str, ...]
    candidates: tuple[str, ...]
    capacities: Floats | None
    fixed_costs: Floats
    limit: Mapping[str, float]
    current: tuple[str, ...]
    max_changes: int | None
    split: bool
    money_unit: str
    flow_unit: str
    distance_unit: str
    rules: Rules
    _site_values: Mapping[str, SiteValues | None]
    _given: Mapping[str, Any]

    def __init__(
        self,
        network: Network,
        p: int | None = None,
        *,
        objective: str = "access",
        collection: float | None = None,
        transfer: float | None = None,
        distribution: float | None = None,
        unit_cost: float = 1.0,
        require: Sites = None,
        forbid: Sites = None,
        candidates: Sites = None,
        capacities: SiteSetting = None,
        fixed_costs: SiteSetting = None,
        limit: Mapping[str, float] | None = None,
        current: Sites = None,
        max_changes: int | None = None,
        split: bool = False,
        money_unit: str = "",
        flow_unit: str | None = None,
        distance_unit: str | None = None,
    ) -> None:
        given = {key: value for key, value in locals().items() if key != "self"}
        check_kind(network, Network, wanted="Problem takes a network from read_network")
        given.update({role: site_labels(network, given[role]) for role in SITE_RULES})
        network = network.including(label for role in SITE_RULES for label in given[role])
        sites = {role: site_ids(network, given[role], where=role) for role in SITE_RULES}

        def setting(key: str) -> Any:
            return getattr(network.defaults, key) if given[key] is None else given[key]

        if setting("p") is None:
            raise InputError(f"{network.name} has no number of hubs of its own. Give one, as in -p 3.")
        p = whole_number("p", setting("p"), least=1)
        objective = choice("objective", objective, OBJECTIVES)
        if max_changes is not None:
            max_changes = whole_number("max_changes", max_changes)
        capacity = resolve_capacities(network, capacities, p)
        fixed = resolve_fixed_costs(network, fixed_costs)
        vars(self).update(
            sites,
            **{key: amount(key, setting(key)) for key in Rates._fields},
            network=network,
            p=p,
            objective=objective,
            unit_cost=amount("unit_cost", unit_cost, positive=True),
            capacities=capacity.values if capacity else None,
            fixed_costs=fixed.values,
            limit=_checked_limit(limit, objective),
            max_changes=max_changes,
            split=flag("split", split),
            money_unit=str(money_unit),
            flow_unit=str(setting("flow_unit")),
            distance_unit=str(setting("distance_unit")),
            rules=build_rules(network, p, max_changes=max_changes, **sites),
            _site_values={"capacities": capacity, "fixed_costs": fixed},
            # Copies, so that what the caller does to them later can't reach `replace`.
            _given=given | {key: copy.copy(given[key]) for key in ("capacities", "fixed_costs", "limit")},
        )
        if objective == "congestion":
            self._check_capacities()

    def _check_capacities(self) -> None:
        if self.capacities is None:
            raise InputError(
                f"Congestion needs capacities, and {self.network.name} has none. "
                "Add a capacity column to the nodes, name yours with --column capacity=HEADER, "
                "or use --capacities generated."
            )
        if missing := np.flatnonzero(self.rules.allowed & np.isnan(self.capacities)).tolist():
            names = ", ".join(self.network.names[site] for site in missing[:5])
            raise InputError(
                f"Congestion needs a capacity for every site that may be a hub; {len(missing)} have none "
                f"({names}). Give them one, or forbid them."
            )
        room, flow = self.most_capacity(), float(self.network.flows.sum())
        if room == 0:
            raise InfeasibleError(
                f"No design exists: every allowed hub set has capacity 0, and the flow is {flow:,.6g}. "
                "Allow a site that has capacity."
            )
        if flow / room > self.limit.get("congestion", math.inf) * (1 + ROUNDING):
            raise InfeasibleError(
                f"No design exists: the {self.p} largest allowed hubs hold {room:,.6g} of a total flow of "
                f"{flow:,.6g}, so congestion is at least {flow / room:.6g}. "
                "Raise the limit, p or the capacities."
            )

    def most_capacity(self) -> float:
        """The largest total capacity of any allowed hub set."""
        assert self.capacities is not None
        return float(self.capacities[list(self.rules.best_hubs(self.capacities))].sum())

    def __repr__(self) -> str:
        return f"<Problem {self.network.name}: p={self.p}, cost against {self.objective}>"

    @property
    def rates(self) -> Rates:
        return Rates(*(self.unit_cost * getattr(self, leg) for leg in Rates._fields))

    def replace(self, **changes: Any) -> "Problem":
        """The problem that the same arguments give with some of them changed."""
        known_keys(changes, self._given, where="Problem.replace")
        return Problem(**{**self._given, **changes})

    def with_hubs(self, hubs: Sites) -> "Problem":
        """The problem of routing through one given hub set, whatever p, the site rules and the limits say.

        Capacities stay as they are, although generated ones depend on p.
        """
        labels = site_labels(self.network, hubs)
        if not labels:
            raise InputError("hubs: name at least one site.")
        if (network := self.network.including(labels)) is not self.network:
            return self.replace(network=network).with_hubs(labels)
        ids = site_ids(self.network, labels, where="hubs")
        return self.replace(
            **self._site_values,
            **dict.fromkeys(("forbid", "limit", "current", "max_changes")),
            network=self.network,
            p=len(ids),
            require=ids,
            candidates=ids,
        )

    def settings(self) -> dict[str, Any]:
        """The settings as plain values, as results record them."""
        plain = ("p", "objective", *Rates._fields, "unit_cost", "max_changes", "split")
        return {
            "network": self.network.name,
            "allocation": "multiple",
            **{key: getattr(self, key) for key in plain},
            **{key: list(getattr(self, key)) for key in SITE_RULES},
            **{key: values and values.source for key, values in self._site_values.items()},
            "limit": dict(self.limit),
            **{key: getattr(self, key) for key in ("money_unit", "flow_unit", "distance_unit")},
        }


def _checked_limit(limit: Mapping[str, float] | None, objective: str) -> dict[str, float]:
    if limit is None:
        return {}
    if not isinstance(limit, Mapping):
        raise InputError(f'limit maps an objective to a number, as in {{"cost": 1000}}; not {limit!r}.')
    for key in limit:
        if key in OBJECTIVES and key != objective:
            raise InputError(f"A limit on {key} needs --objective {key}; the objective is {objective}.")
        choice("A limit's objective", key, ("cost", objective))
    return {key: amount(f"The limit on {key}", value) for key, value in limit.items()}
