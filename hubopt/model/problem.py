"""A network and the question asked of it."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hubopt.common.arrays import Bools, Floats, FrozenDict, StaysFrozen
from hubopt.common.checks import check_kind, known_keys
from hubopt.common.errors import InputError
from hubopt.common.words import count
from hubopt.model.limits import check_capacities, checked_limits
from hubopt.model.measures import COST, MEASURES, OBJECTIVES, Kind, Measure
from hubopt.model.network import Network
from hubopt.model.rules import SITE_RULES, Rules, Sites, build_rules, only_hubs, site_ids, site_labels
from hubopt.model.settings import PROBLEM_SETTINGS
from hubopt.model.site_values import (
    SiteSetting,
    SiteValues,
    resolve_site_values,
)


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
    site_values: Mapping[str, SiteValues | None]
    _given: Mapping[str, Any]

    def __init__(
        self,
        network: Network,
        p: int | None = None,
        *,
        objective: str = OBJECTIVES[0],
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
        held = {
            name: setting.checked(
                getattr(network.defaults, name, None) if given[name] is None else given[name]
            )
            for name, setting in PROBLEM_SETTINGS.items()
        }
        if (p := held["p"]) is None:
            raise InputError(f"{network.name} has no number of hubs of its own. Give one, as in -p 3.")
        site_values = {
            role: resolve_site_values(role, network, given[role], p) for role in ("capacities", "fixed_costs")
        }
        vars(self).update(
            held | sites | {name: resolved and resolved.values for name, resolved in site_values.items()},
            network=network,
            limit=checked_limits(limit, held["objective"]),
            rules=build_rules(network, p, max_changes=held["max_changes"], **sites),
            site_values=FrozenDict(site_values),
            # Copies, so that what the caller does to them later can't reach `replace`.
            _given=given | {key: copy.copy(given[key]) for key in (*site_values, "limit")},
        )
        if self.measure.kind is Kind.RATIO:
            check_capacities(self)

    @property
    def hub_count_words(self) -> str:
        return count(self.p, "hub")

    @property
    def measure(self) -> Measure:
        """The second objective."""
        return MEASURES[self.objective]

    @property
    def objectives(self) -> tuple[str, str]:
        return COST.name, self.objective

    @property
    def ceilings(self) -> tuple[float, float]:
        """The limits on both objectives; infinite where there is none."""
        return self.limit.get(COST.name, math.inf), self.limit.get(self.objective, math.inf)

    @property
    def site_costs(self) -> Floats:
        """What each site adds to a design's cost by being a hub. Pricing and every solver read it here."""
        return self.fixed_costs

    @property
    def collectors(self) -> Bools:
        """The sites that may be a first hub. One without capacity would have an infinite ratio."""
        if self.measure.kind is Kind.RATIO and self.capacities is not None:
            return self.capacities > 0
        return np.ones(len(self.network), bool)

    @property
    def largest_hubs(self) -> tuple[int, ...]:
        """The allowed hub set with the most capacity."""
        assert self.capacities is not None
        return self.rules.best_hubs(self.capacities)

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
        dropped = dict.fromkeys(("forbid", "limit", "current", "max_changes"))
        generated = {role: one for role, one in self.site_values.items() if one and one.source == "generated"}
        return self.replace(network=self.network, **generated, **dropped, **only_hubs(ids))

    def defaulted(self) -> list[str]:
        """The settings that were left to the network."""
        own = vars(self.network.defaults).keys() | self.site_values.keys()
        return [name for name in PROBLEM_SETTINGS if name in own and self._given[name] is None]

    def settings(self) -> dict[str, Any]:
        """The settings as plain values, as results record them."""
        held = {name: getattr(self, name) for name in PROBLEM_SETTINGS}
        held |= {name: resolved and resolved.source for name, resolved in self.site_values.items()}
        held |= {name: list(held[name]) for name in SITE_RULES} | {"limit": dict(self.limit)}
        return {"network": self.network.name, "allocation": "multiple", **held}
