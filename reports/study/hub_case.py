"""The part of a report that shows one hub problem."""

from collections.abc import Sequence

from hubopt.common.words import count, figure
from hubopt.model.study.cases import Case
from hubopt.model.study.fronts import CURVE_POINTS, FAMILY_POINTS
from hubopt.reports.blocks.document import Block, Details, SideBySide
from hubopt.reports.blocks.tables import Cell, Column, Table
from hubopt.reports.study.charts import box_plots, fit_chart, front_charts
from hubopt.reports.study.tables import indicator_column

HUB_INDICATORS = (
    *("proximity", "proximity_missed", "hypervolume", "hypervolume_share"),
    *("hub_sets_found", "hub_sets_total", "seconds"),
)
HUB_SCORING = (
    "Both objectives are scaled between the reference frontier's ideal and nadir. Proximity (IGD) is the "
    "mean distance from a reference point to the nearest point found; for missed hub sets, only their "
    "points count, and only runs that missed one. Hypervolume is the area dominated up to the nadir. A run "
    "can pass 100% of the reference's, because neither epsilon nor branch lists every efficient design. "
    "Seconds are on one thread, without compiling."
)
_SINGLE_SCORING = (
    "Under single allocation a frontier is a staircase: only its designs count, and nothing between them. "
    "There, branch does list every efficient design, unless a time limit or a gap stops it."
)
_COST_SCORING = (
    "Where cost is the only objective, a front is one design. Proximity is the share by which its cost "
    "differs from the reference's, and hypervolume is 1 less the share by which it is over: 1% dearer gives "
    "0.01 and 0.99."
)
_FIT_FIGURES = ("q", "Family to Lq", "Lq to family", "Family to line", "Line to family")
FIT_COLUMNS = (Column("Hub set"), *(Column(head, digits=3) for head in _FIT_FIGURES))
FIT_NOTE = (
    "Mean distances to the nearest point, within the family's range, between its designs "
    f"(at most {FAMILY_POINTS}) and {CURVE_POINTS} points of the curve, or of the line between its ends."
)


def scoring_texts(cases: Sequence[Case]) -> list[str]:
    traded = [case for case in cases if case.has_trade_off]
    texts = [HUB_SCORING] * bool(traded)
    texts += [_SINGLE_SCORING] * any(case.settings.get("allocation") == "single" for case in traded)
    return texts + [_COST_SCORING] * (len(traded) < len(cases))


def network_credits(cases: Sequence[Case]) -> list[str]:
    return list(filter(None, dict.fromkeys(case.credit for case in cases)))


def hub_blocks(case: Case) -> list[Block]:
    plots, reference = front_charts(case), case.reference.front
    if reference is None:
        return [
            "There is no reference frontier, so the runs have no scores.",
            *[SideBySide(plots)] * bool(plots),
        ]
    size = f"{count(len(reference.points), 'design')} of {count(len(case.reference.hub_sets), 'hub set')}"
    area = figure(case.reference.scores["hypervolume"], digits=5)
    seconds = figure(case.reference.scores["seconds"], digits=3)
    facts = f"The reference has {size} and a hypervolume of {area}. "
    if not case.has_trade_off:
        facts = f"The reference's design costs {figure(float(reference.points[0, 0]))}. "
    facts += f"It took {seconds} s, and its status is {reference.status}"
    facts += (
        f", to a gap of {figure(case.reference.scores['gap'], digits=2)}."
        if case.reference.stopped_at_gap
        else "."
    )
    if len(reference.points) == 2 and case.settings.get("allocation") == "single":
        facts += " Two designs span no area up to their nadir, so only proximity tells the runs apart."
    tables = [_hub_set_table(case), _union_table(case)]
    details = [Details("Hub sets, and the union of each method's runs", tables)]
    if case.fits:
        plots.append(fit_chart(f"{case.name}: families and their Lq curves", case))
        rows: list[list[Cell]] = [[", ".join(fit.hubs), fit.q, *fit.distances] for fit in case.fits]
        table = Table(f"{case.name}: Lq curves", FIT_COLUMNS, rows, note=FIT_NOTE)
        details.append(Details("How close the Lq curves are", [table]))
    return [facts, SideBySide([*plots, *box_plots(case)]), *details]


def _hub_set_table(case: Case) -> Table:
    found = {
        method: [set(run.hub_sets) for run in case.runs(method) if run.hub_sets] for method in case.methods
    }
    found = {method: runs for method, runs in found.items() if runs}
    rows: list[list[Cell]] = [
        [", ".join(hubs), *(sum(hubs in run for run in runs) for runs in found.values())]
        for hubs in case.reference.hub_sets
    ]
    others = (set().union(*runs).difference(case.reference.hub_sets) for runs in found.values())
    note = "The reference's hub sets, cheapest first, and the number of runs whose front holds each."
    heads = [f"{method} (of {len(runs)})" for method, runs in found.items()]
    rows.append(["Other hub sets, in any run", *map(len, others)])
    return Table(f"{case.name}: hub sets found", ["Hub set", *heads], rows, note=note)


def _union_table(case: Case) -> Table:
    indicators = [indicator for indicator in HUB_INDICATORS if indicator != "seconds"]
    columns: list[str | Column] = ["Method", *map(indicator_column, indicators)]
    rows: list[list[Cell]] = [
        [method, *map(union.scores.get, indicators)] for method, union in case.unions.items()
    ]
    return Table(f"{case.name}: the union of the runs", columns, rows)
