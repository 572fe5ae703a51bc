"""The part of a report that shows one hub problem."""

from collections.abc import Sequence

from hubopt.common.words import count, figure
from hubopt.reports.blocks.document import Block, Details, Heading, SideBySide
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.reports.result.chart import objective_axes
from hubopt.studies.cases import Case
from hubopt.studies.hub_runs import HubCase
from hubopt.studies.measures import INDICATORS
from hubopt.studies.sections import box_plots, front_chart

HUB_INDICATORS = (
    "proximity",
    "proximity_missed",
    "hypervolume",
    "hypervolume_share",
    "hub_sets_found",
    "hub_sets_total",
    "seconds",
)
HUB_SCORING = (
    "Both objectives are scaled between the reference frontier's ideal and nadir. Proximity (IGD) is the "
    "mean distance from a reference point to the nearest point found; for missed hub sets, only their "
    "points count, and only runs that missed one. Hypervolume is the area dominated up to the nadir. A run "
    "can pass 100% of the reference's, because neither epsilon nor branch lists every efficient design. "
    "Seconds are on one thread, without compiling."
)


def unproven_references(cases: Sequence[Case]) -> list[str]:
    names = [case.name for case in cases if case.reference.front and case.reference.status != "proven"]
    text = f"The reference frontier is not proven for {'; '.join(names)}. There, a run may beat it."
    return [text] if names else []


def hub_section(case: HubCase, more: Sequence[Block] = ()) -> list[Block]:
    plots = [front_chart(case, objective_axes(case.problem)), *more]
    reference = case.reference.front
    if reference is None:
        return [
            Heading(case.name),
            "There is no reference frontier, so the runs have no scores.",
            SideBySide(plots),
        ]
    size = f"{count(len(reference.points), 'design')} of {count(len(set(reference.hubs)), 'hub set')}"
    area = figure(case.reference.scores["hypervolume"], digits=5)
    seconds = figure(case.reference.scores["seconds"], digits=3)
    facts = f"The reference has {size} and a hypervolume of {area}. "
    facts += f"It took {seconds} s, and its status is {reference.status}."
    tables = Details(
        "Hub sets, and the union of each method's runs", [_hub_set_table(case), _union_table(case)]
    )
    return [Heading(case.name), facts, SideBySide([*plots, *box_plots(case)]), tables]


def _hub_set_table(case: Case) -> Table:
    assert case.reference.front
    found = {
        method: [set(front.hubs) for front in case.fronts(method).values() if front.hubs]
        for method in case.methods
    }
    found = {method: runs for method, runs in found.items() if runs}
    rows: list[list[Cell]] = [
        [", ".join(hubs), *(sum(hubs in run for run in runs) for runs in found.values())]
        for hubs in dict.fromkeys(case.reference.front.hubs)
    ]
    others = (set().union(*runs).difference(case.reference.front.hubs) for runs in found.values())
    note = "The reference's hub sets, cheapest first, and the number of runs whose front holds each."
    heads = [f"{method} (of {len(runs)})" for method, runs in found.items()]
    rows.append(["Other hub sets, in any run", *map(len, others)])
    return Table(f"{case.name}: hub sets found", ["Hub set", *heads], rows, note=note)


def _union_table(case: Case) -> Table:
    indicators = [indicator for indicator in HUB_INDICATORS if indicator != "seconds"]
    columns: list[str | Column] = ["Method", *(INDICATORS[indicator].column for indicator in indicators)]
    rows: list[list[Cell]] = [
        [method, *map(union.scores.get, indicators)] for method, union in case.unions.items()
    ]
    return Table(f"{case.name}: the union of the runs", columns, rows)
