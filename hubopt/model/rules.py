"""Which hub sets are allowed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from hubopt.common.arrays import Bools, Floats, StaysFrozen, frozen
from hubopt.common.errors import InfeasibleError, InputError
from hubopt.model.network import Network
from hubopt.model.settings import settings_in

Sites = str | int | Iterable[str | int] | None
Hubs = tuple[int, ...]  # positions in the network, sorted
SITE_RULES = tuple(name for name, setting in settings_in("Sites").items() if setting.type is list)


@dataclass(frozen=True, eq=False)
class Rules(StaysFrozen):
    """Masks over the nodes. A hub set has `p` allowed sites, all the required ones among them,
    and at most `max_new` that are `new`, which means not hubs today."""

    p: int
    allowed: Bools
    required: Bools
    new: Bools
    max_new: int

    def breach(self, hubs: Sequence[int]) -> str | None:
        """The first rule that a hub set breaks, in a few words."""
        sites = list(hubs)
        if not len(set(sites)) == len(sites) == self.p:
            return "another number of hubs"
        if not self.allowed[sites].all():
            return "site not allowed"
        if self.required[sites].sum() < self.required.sum():
            return "lacks a required site"
        return "too many changes" if self.new[sites].sum() > self.max_new else None

    def admits(self, hubs: Sequence[int]) -> bool:
        return self.breach(hubs) is None

    @property
    def hub_set_count(self) -> int:
        free, wanted = self.allowed & ~self.required, self.p - int(self.required.sum())
        new, old = int((free & self.new).sum()), int((free & ~self.new).sum())
        most_new = min(wanted, self.max_new - int((self.required & self.new).sum()))
        return sum(math.comb(new, opened) * math.comb(old, wanted - opened) for opened in range(most_new + 1))

    def best_hubs(self, scores: Floats) -> tuple[int, ...]:
        """The allowed hub set with the highest total score. Greedy is exact: the rules form a matroid."""
        hubs = np.flatnonzero(self.required).tolist()
        new_left = self.max_new - int(self.new[hubs].sum())
        for site in np.argsort(-scores, kind="stable").tolist():
            free = self.allowed[site] and not self.required[site]
            if len(hubs) < self.p and free and new_left >= self.new[site]:
                hubs.append(site)
                new_left -= int(self.new[site])
        return tuple(sorted(hubs))


def only_hubs(ids: Sequence[str]) -> dict[str, Any]:
    """The settings that allow this hub set and no other."""
    return {"p": len(ids), "require": ids, "candidates": ids}


def site_labels(network: Network, sites: Sites) -> list[str]:
    """The labels in a setting. Commas separate them, unless the whole text names a node."""
    if sites is None:
        return []
    if not isinstance(sites, Iterable | Real):
        raise InputError(f"Sites are ids or names, such as design.hubs, not {type(sites).__name__}.")
    labels = []
    for text in map(str, sites if isinstance(sites, Iterable) and not isinstance(sites, str) else [sites]):
        whole = "," not in text or network.including([text]).labels.matches(text)
        labels += [text] if whole else [part.strip() for part in text.split(",") if part.strip()]
    return labels


def site_ids(network: Network, sites: Sites, *, where: str) -> tuple[str, ...]:
    """The ids of the named sites, once each, in the network's order."""
    positions = {network.labels.position(label, where=where) for label in site_labels(network, sites)}
    return tuple(network.ids[position] for position in sorted(positions))


def build_rules(
    network: Network,
    p: int,
    *,
    require: Sequence[str],
    forbid: Sequence[str],
    candidates: Sequence[str],
    current: Sequence[str],
    max_changes: int | None,
) -> Rules:
    """Turn the settings into masks, or refuse them with the numbers."""

    def mask(ids: Sequence[str]) -> Bools:
        wanted = set(ids)
        return np.array([node in wanted for node in network.ids])

    required, today = mask(require), mask(current)
    if both := np.flatnonzero(required & mask(forbid)).tolist():
        names = ", ".join(network.names[site] for site in both)
        raise InfeasibleError(f"No design exists: {names} is both required and forbidden. Drop one rule.")
    if max_changes is not None and not current:
        raise InputError("max_changes counts changes to today's hubs. Name them with --current.")
    if candidates:
        eligible = mask(candidates)
    else:
        eligible = network.has_flow | today if network.candidates is None else network.candidates
    allowed = (eligible | required) & ~mask(forbid)
    if required.sum() > p:
        raise InfeasibleError(
            f"No design exists: {required.sum()} sites are required, but p is {p}. "
            f"Raise p to {required.sum()} or require fewer."
        )
    if allowed.sum() < p:
        remedy = f"Lower p to {allowed.sum()} or allow more sites." if allowed.any() else "Allow some sites."
        raise InfeasibleError(
            f"No design exists: p is {p}, but only {allowed.sum()} of the {len(network)} nodes "
            f"may be hubs. {remedy}"
        )
    fewest_new = max(int((required & ~today).sum()), p - int((allowed & today).sum()))
    if max_changes is not None and max_changes < fewest_new:
        raise InfeasibleError(
            f"No design exists: {p} hubs under these site rules take at least {fewest_new} new ones, "
            f"but max_changes is {max_changes}. Raise it to {fewest_new}."
        )
    max_new = p if max_changes is None else min(p, max_changes)
    return Rules(p, frozen(allowed, bool), frozen(required, bool), frozen(~today, bool), max_new)
