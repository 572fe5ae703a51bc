"""A result as tables to export. Columns have the names that scripts know from `result.json`."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields
from functools import cached_property, partial
from typing import Any

from hubopt.common.version import VERSION
from hubopt.common.words import figure
from hubopt.model.claims import claim, cost_guarantee
from hubopt.model.design import Design
from hubopt.model.figures import Figures, design_figures, figures_of
from hubopt.model.frontier import Frontier, Level, Stage
from hubopt.model.measures import MEASURES
from hubopt.model.pricing import COST_PARTS
from hubopt.reports.blocks.design_rows import STOPS, cells, detours, hub_loads
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.reports.maps.links import used_links
from hubopt.reports.result import sentences
from hubopt.reports.result.chart import hub_sets_of
from hubopt.reports.result.page_data import usual_reach
from hubopt.reports.result.run_tables import setting_rows

_COLUMN_NOTES = {
    "longest_distance": "The longest spoke in use, between a place and a hub. A whole trip may be longer.",
    "share_one_stop": "The share of flow that passes one hub, counting a hub where it starts or ends.",
    "share_two_stops": "The share of flow that passes two hubs. Flow straight from one hub to another does.",
}


def _records(title: str, records: Sequence[Level | Stage]) -> Table:
    return Table(title, [each.name for each in fields(records[0])], [astuple(record) for record in records])


@dataclass(frozen=True)
class ResultTables:
    """`design` is the one whose loads, links, detours and routes are listed."""

    frontier: Frontier
    design: Design
    within: float | None = None

    def by_name(self) -> dict[str, Callable[[], Table]]:
        """Each table is made when it is called for, since routes may run to a million rows."""
        frontier = self.frontier
        return {
            "summary": self.summary,
            "hub-sets": self.hub_sets,
            "designs": lambda: self.designs("Designs", frontier),
            **({"today": partial(self.designs, "Today", frontier.current)} if frontier.current else {}),
            "hub-loads": self.hub_loads,
            "links": self.links,
            "detours": self.detours,
            "routes": self.routes,
            **({"stages": partial(_records, "Stages", frontier.stages)} if frontier.stages else {}),
            **({"levels": partial(_records, "Levels", frontier.levels)} if frontier.levels else {}),
        }

    @cached_property
    def _figures(self) -> Figures:
        return figures_of(self.design)

    def summary(self) -> Table:
        frontier, design, problem = self.frontier, self.design, self.frontier.problem
        knee = frontier.knee()
        rows: list[tuple[str, Cell]] = [
            ("question", f"{sentences.question(problem)} {sentences.setting(problem)}"),
            ("finding", sentences.hub_set_finding(frontier)),
            ("trade-off", sentences.trade_off(frontier)),
            ("capacities", sentences.overloaded_designs(frontier)),
            *(("today", sentence) for sentence in sentences.against_today(frontier)),
            ("suggested design", knee.id),
            ("suggested hubs", ", ".join(knee.hub_names)),
            ("suggested cost", knee.cost),
            ("why", sentences.reason(frontier)),
            ("warning", sentences.overload(knee)),
            ("guarantee", cost_guarantee(frontier, knee)),
            ("proof", claim(frontier)),
            ("cost_bound", "none is known" if frontier.cost_bound is None else frontier.cost_bound),
            ("design in the detailed tables", design.id),
            ("its hubs", ", ".join(design.hub_names)),
            ("its cost", design.cost),
            (f"its {problem.objective}", design.second),
            ("its overloads", sentences.overload(design)),
            *setting_rows(frontier),
            *((f"column {name}", text) for name, text in _COLUMN_NOTES.items()),
            *(("note", text) for text in (*problem.network.notes, *frontier.notes)),
            *([("credit", problem.network.credit)] if problem.network.credit else []),
            ("made with", f"hubopt {VERSION}"),
        ]
        return Table("Summary", ["item", "value"], [row for row in rows if row[1] != ""])

    def hub_sets(self) -> Table:
        second = self.frontier.problem.objective
        ranges = ["least_cost", "most_cost", f"least_{second}", f"most_{second}"]
        rows = [
            (
                *(letter, ", ".join(pick.hubs), ", ".join(pick.hub_names), len(own), pick.id),
                *(own[0].cost, own[-1].cost, own[-1].second, own[0].second),
            )
            for letter, _, own, pick in hub_sets_of(self.frontier).values()
        ]
        return Table("Hub sets", ["hub_set", "hubs", "hub_names", "designs", "best_balanced", *ranges], rows)

    def designs(self, title: str, frontier: Frontier) -> Table:
        knee = self.frontier.knee()
        reach = usual_reach(figures_of(knee)) if self.within is None else self.within
        others = [name for name in MEASURES if name not in frontier.objectives]
        shares = (f"share_within_{figure(reach).replace(',', '')}", "share_one_stop", "share_two_stops")
        columns: list[str | Column] = [
            *("id", "hubs", "hub_names", *frontier.objectives, "knee", *others),
            *(f"{leg}_cost" for leg in COST_PARTS),
            *("mean_distance", "longest_distance"),
            *(Column(name, "percent") for name in shares),
            *("places_feeding_several_hubs", "overloaded"),
        ]
        rows: list[Sequence[Any]] = [
            (
                *(d.id, ", ".join(d.hubs), ", ".join(d.hub_names), d.cost, d.second, d is knee),
                *(d.measures[name] for name in others),
                *d.price.parts,
                *(f.mean_distance, f.longest_distance, f.share_within(reach), f.one_stop, f.two_stops),
                *(f.places_feeding_several_hubs, d.overloaded),
            )
            for d, f in zip(frontier, design_figures(frontier), strict=True)
        ]
        return Table(title, columns, rows)

    def hub_loads(self) -> Table:
        hubs = zip(hub_loads(self._figures), self._figures.design.overloaded_hubs, strict=True)
        records = [record | {"overloaded": overloaded} for record, overloaded in hubs]
        columns = [Column(name, "percent" if name == "utilisation" else "figure") for name in records[0]]
        return Table("Hub loads", columns, cells(records, list(records[0])))

    def links(self) -> Table:
        ids, names = self.frontier.problem.network.ids, self.frontier.problem.network.names
        rows: list[Sequence[Cell]] = [
            (ids[tail], ids[head], names[tail], names[head], link.distance, link.flow, *link[2:])
            for link in used_links(self.design)
            for tail, head in [(link.path[0], link.path[-1])]
        ]
        ends = ["origin", "destination", "origin_name", "destination_name"]
        return Table("Links", [*ends, "distance", "flow", *COST_PARTS[:3]], rows)

    def detours(self) -> Table:
        columns = [*STOPS, *(f"{stop}_name" for stop in STOPS), "direct", "routed"]
        return Table("Detours", columns, cells(detours(self._figures), columns))

    def routes(self) -> Table:
        routes = self.design.routes()
        return Table("Routes", list(routes.columns), list(routes.itertuples(index=False, name=None)))
