"""From everything that was read to a network of the nodes that matter. The others wait in reserve."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubopt.common.arrays import Bools, Floats, Ints, sealed
from hubopt.common.errors import InputError
from hubopt.instances.build import gazetteer
from hubopt.instances.build.estimates import straight_distances
from hubopt.instances.build.nodes import Nodes
from hubopt.instances.build.pair_matrices import Block
from hubopt.instances.build.places import look_up
from hubopt.instances.build.roads import Roads, connected_nodes, place_junctions, shortest_paths
from hubopt.instances.build.warnings import far_node_warnings
from hubopt.instances.tables import limits
from hubopt.instances.tables.diagnostics import Findings, listed
from hubopt.model.network import Defaults, Network
from hubopt.model.wording import count


@dataclass(frozen=True, eq=False)
class Draft:
    name: str
    nodes: Nodes
    flows: Block
    distances: Block | Roads | None  # None for straight lines
    detour: float
    defaults: Defaults
    base: Network | None  # the network that the tables were laid over
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LeftOut:
    """A network's `Reserve`."""

    draft: Draft
    needed: Bools
    kept: Bools  # with the junctions

    def knows(self, label: str) -> bool:
        return bool(self.draft.nodes.labels.matches(label))

    def restore(self, labels: Sequence[str]) -> Network | None:
        needed = self.needed.copy()
        for fit in map(self.draft.nodes.labels.matches, labels):
            needed[fit] |= not self.kept[fit].any()
        if (needed == self.needed).all():
            return None
        return build(self.draft, Findings(notes=list(self.draft.notes)), needed)


def build(draft: Draft, findings: Findings, needed: Bools | None = None) -> Network:
    """Raises the problems of `findings`, with any that are found here."""
    nodes = draft.nodes
    if needed is None:
        needed = np.zeros(len(nodes), dtype=bool) if nodes.candidates is None else nodes.candidates.copy()
        needed[draft.flows.nodes] = True
    with findings.attempt():
        limits.check_node_count(int(needed.sum()), where=nodes.source)
        roads = draft.distances if isinstance(draft.distances, Roads) else None
        keep = connected_nodes(roads, needed, nodes) if roads else needed
        kept = np.flatnonzero(keep)
        coordinates, looked_up = _coordinates(draft, kept, ~needed[kept], findings)
        geographic = coordinates is not None and (nodes.geographic or looked_up)
        distances = _distances(draft, kept, coordinates, geographic, findings)
    findings.settle()
    if not keep.all():
        names = listed([nodes.ids[node] for node in np.flatnonzero(~keep)], 5)
        findings.note(f"Left out {count(int((~keep).sum()), 'node')} with no flow: {names}.")
    _warn_of_far_nodes(draft, kept, distances, coordinates, geographic, findings)
    ids = tuple(nodes.ids[node] for node in kept)
    credits = [draft.base.credit if draft.base else "", gazetteer.CREDIT if looked_up else ""]
    return Network(
        ids,
        sealed(draft.flows.over(kept, 0.0)),
        sealed(distances),
        name=draft.name,
        names=tuple(nodes.names[node] for node in kept),
        coordinates=coordinates,
        geographic=geographic,
        capacities=None if nodes.capacities is None else nodes.capacities[kept],
        fixed_costs=_fixed_costs(nodes, kept, needed, findings),
        candidates=None if nodes.candidates is None else nodes.candidates[kept],
        populations=None if nodes.populations is None else nodes.populations[kept],
        links=roads.among(kept) if roads else None,
        published_capacities=_published(draft.base, "published_capacities", ids),
        published_fixed_costs=_published(draft.base, "published_fixed_costs", ids),
        defaults=_defaults(draft, ids, geographic),
        credit=" ".join(filter(None, credits)),
        notes=tuple(findings.notes),
        reserve=None if keep.all() else LeftOut(draft, needed, keep),
    )


def _coordinates(
    draft: Draft, kept: Ints, junctions: Bools, findings: Findings
) -> tuple[Floats | None, bool]:
    """None unless every node has a position; and whether some came from the gazetteer."""
    nodes = draft.nodes
    points = np.full((len(kept), 2), np.nan) if nodes.coordinates is None else nodes.coordinates[kept]
    # Where distances don't rest on coordinates, their lack costs only the map.
    own = findings if draft.distances is None else Findings(notes=findings.notes)
    lost, looked_up = np.isnan(points).any(axis=1) & ~junctions, False
    if lost.any() and nodes.addresses and (nodes.geographic or nodes.coordinates is None):
        with own.attempt():
            points[lost], looked_up = look_up(nodes, kept[lost], own), True
    elif nodes.coordinates is not None:
        own.refuse_each(kept[lost], lambda node: f"{nodes.at(node)}: {nodes.shown(node)} has no coordinates.")
    elif draft.distances is None:
        raise InputError(
            f"There are no distances, and {nodes.source} has no coordinates. Give --distances or --links, or "
            "--nodes with latitude and longitude, x and y, or city and country."
        )
    if own is not findings and own.problems:
        findings.warn(f"the map can't show true positions. {own.problems[0]}")
    if isinstance(draft.distances, Roads):
        points = place_junctions(points, draft.distances.among(kept), junctions)
    return (None, False) if np.isnan(points).any() else (points, looked_up)


def _distances(
    draft: Draft, kept: Ints, coordinates: Floats | None, geographic: bool, findings: Findings
) -> Floats:
    source, nodes = draft.distances, draft.nodes
    if source is None:
        lines = "great-circle kilometres" if geographic else "straight lines between planar coordinates"
        findings.details.append(f"Distances are {lines}{f', times {draft.detour:g}' * (draft.detour != 1)}.")
        points = np.zeros((len(kept), 2)) if coordinates is None else coordinates  # None only with a problem
        distances = straight_distances(points, geographic=geographic)
        distances *= draft.detour
        return distances
    if isinstance(source, Roads):
        findings.details.append(f"Distances are the shortest paths over {source.source}.")
        return shortest_paths(source.among(kept), len(kept))
    distances, absent = source.over(kept, np.nan), ~np.isin(kept, source.nodes)
    findings.refuse_each(
        kept[absent],
        lambda node: f"{nodes.at(node)}: {nodes.shown(node)} has no distance in {source.source}.",
    )
    missing = np.argwhere(np.triu(np.isnan(distances) & ~absent & ~absent[:, None]))
    sparse = len(missing) > len(kept) ** 2 / 4

    def describe(place: int) -> str:
        one, other = (nodes.shown(node) for node in kept[missing[place]])
        row = source.first_rows[np.searchsorted(source.nodes, kept[missing[place][0]])]
        hint = " If the table lists roads, give it as --links." if sparse and place == 0 else ""
        return (
            f"{source.source}, row {row}: {one} has a distance here, but the one to {other} is missing.{hint}"
        )

    findings.refuse_each(range(len(missing)), describe)
    return distances


def _warn_of_far_nodes(
    draft: Draft, kept: Ints, distances: Floats, points: Floats | None, geographic: bool, findings: Findings
) -> None:
    given = None if draft.distances is None else distances
    lines = None if points is None else distances
    if given is not None and points is not None:
        lines = straight_distances(points, geographic=geographic)
    for warning in far_node_warnings(draft.nodes, kept, given, lines, geographic):
        findings.warn(warning)


def _fixed_costs(nodes: Nodes, kept: Ints, needed: Bools, findings: Findings) -> Floats | None:
    if nodes.fixed_costs is None:
        return None
    sites = needed if nodes.candidates is None else nodes.candidates
    if free := [nodes.shown(node) for node in np.flatnonzero(np.isnan(nodes.fixed_costs) & sites)]:
        findings.warn(f"{nodes.source}: a blank fixed cost counts as 0, for {listed(free)}.")
    return np.nan_to_num(nodes.fixed_costs[kept])


def _published(base: Network | None, field: str, ids: tuple[str, ...]) -> dict[str, Floats]:
    if base is None or not set(ids) <= set(base.ids):
        return {}
    places = [base.labels.matches(node)[0] for node in ids]
    return {level: values[places] for level, values in getattr(base, field).items()}


def _defaults(draft: Draft, ids: tuple[str, ...], geographic: bool) -> Defaults:
    defaults = draft.defaults
    published = _published(draft.base, "published_capacities", ids)
    return dataclasses.replace(
        defaults,
        centre=defaults.centre if defaults.centre in ids else None,
        capacities=defaults.capacities if defaults.capacities in ("generated", *published) else None,
        distance_unit="km" if draft.distances is None and geographic else defaults.distance_unit,
    )
