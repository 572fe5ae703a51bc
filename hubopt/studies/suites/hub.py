"""Sections 4.4.1 and 4.6 of the thesis: FWEA_loc and FWEA_alloc against the ε-constraint frontier."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from hubopt.common.checks import choice
from hubopt.instances.settings import build_problem
from hubopt.reports.blocks.document import Block, Heading, SideBySide
from hubopt.reports.blocks.tables import Cell, Table
from hubopt.runner.running import Runner
from hubopt.solvers.fwea.hub.parameters import hub_parameters
from hubopt.studies.cases import REFERENCE, Order, run_orders
from hubopt.studies.findings import Findings, require_a_front
from hubopt.studies.hub_runs import REFERENCES, HubCase, run_options, score_hub_case
from hubopt.studies.hub_sections import HUB_INDICATORS, HUB_SCORING, hub_section, unproven_references
from hubopt.studies.lq_fits import FIT_COLUMNS, FIT_NOTE, Fit, FitRequest, fit_all, fit_chart
from hubopt.studies.sections import winners
from hubopt.studies.suites.protocol import Algorithm, Protocol
from hubopt.studies.suites.suite_report import Suite, published_values, suite_findings
from hubopt.studies.suites.thesis import Published, compared, published


def _at_each_transfer(*networks: str, objective: str) -> dict[str, dict[str, Any]]:
    return {
        f"{network}-{transfer}": {"network": network, "transfer": transfer, "objective": objective}
        for network in networks
        for transfer in (0.2, 0.5, 0.8)
    }


_AP10 = {"network": "ap10", "objective": "congestion"}
_ACCESS = {"ap25": {"network": "ap25"}, **_at_each_transfer("tr25", "cab25", objective="access")}
_PROBLEMS = {
    **_ACCESS,
    **{f"ap10-{capacities}": {**_AP10, "capacities": capacities} for capacities in ("tight", "loose")},
    **_at_each_transfer("tr10", "cab10", objective="congestion"),
}
_LONG = "fwea-long"
_ALGORITHMS = (
    Algorithm("fwea-thesis", "FWEA_loc and then FWEA_alloc, as the thesis has them.", {"preset": "thesis"}),
    Algorithm(
        _LONG, "The same with 1000n generations of FWEA_loc in place of 100n.", {"preset": "thesis"}, _ACCESS
    ),
    Algorithm(
        "fwea-unrestricted",
        "fwea-thesis without the restriction to non-dominated routes.",
        {"preset": "thesis", "set": {"restricted": False}},
        ("ap25", "ap10-tight"),
    ),
)
# The figure's title, its problem and its families.
_FIGURES: Mapping[str, tuple[Mapping[str, Any], Sequence[str]]] = {
    "Figure 4.5: ap10, p = 3": ({"network": "ap10", "p": 3}, ("3 4 7", "1 4 7", "3 7 8", "2 3 7", "1 7 8")),
    "Figure 4.6: ap10, p = 2, loose capacities": (
        {**_AP10, "p": 2, "capacities": "loose"},
        ("3 7", "4 7", "7 8", "1 7"),
    ),
}
_SUITE = Suite(
    title="FWEA on the hub problems of the thesis",
    indicators=HUB_INDICATORS,
    tables={
        "4.10": "AP25, access",
        "4.11": "Turkey, access",
        "4.12": "CAB25, access",
        "4.13": "AP10, congestion",
        "4.14": "Turkey, congestion",
        "4.15": "CAB10, congestion",
        "4.16": "AP25, access, unrestricted",
        "4.17": "AP10, congestion, unrestricted",
    },
    scoring=f"Every problem has five hubs; a number after its name is the transfer rate. {HUB_SCORING}",
    caveats=(
        "The Turkish distances exist in two editions, so Tables 4.11 and 4.14 are for other problems than "
        "ours; only the share of the reference's hypervolume under access gets a verdict. The thesis's "
        "shares are worked out from its areas.",
        "Nor are figures comparable where the reference's own hypervolume differs from the thesis's, "
        "because its ends set the scale. Under congestion, the last small gain in balance can cost a great "
        "deal, so the nadir depends on how far that end was solved.",
    ),
    credits=(),
)


def validate(protocol: Protocol, runner: Runner, out: Path) -> Findings:
    protocol.refuse(
        "hub", ("alpha", "evaluations"), " Use --set NAME=VALUE for FWEA's weights and generations."
    )
    algorithms = protocol.chosen_algorithms(_ALGORITHMS, runner.progress)
    reference = _reference_settings(protocol)
    cases = [
        HubCase.of(name, build_problem({**_PROBLEMS[name], "p": 5}))
        for name in protocol.chosen_problems(_PROBLEMS)
    ]
    orders = [case.order(case.reference, reference) for case in cases]
    orders += [order for case in cases for one in algorithms for order in _orders(case, one, protocol)]
    run_orders(orders, runner, out)
    require_a_front(cases)
    for case in cases:
        score_hub_case(case)
    sections = _lq_section(runner, out)
    sections += [block for case in cases for block in hub_section(case)]
    ours = partial(published_values, cases, algorithms)
    return suite_findings(
        _SUITE._replace(credits=list(dict.fromkeys(case.problem.network.credit for case in cases))),
        protocol,
        algorithms,
        cases,
        comparisons=compared(_SUITE.tables, ours, partial(_is_comparable, _other_frontiers(ours))),
        lead=[*winners(cases, "hypervolume", "problem"), *unproven_references(cases)],
        sections=sections,
    )


def _other_frontiers(ours: Callable[[Published], Sequence[float]]) -> set[str]:
    """The problems whose reference frontier is not the one by which the thesis scales."""
    references = (
        c for c in compared(_SUITE.tables, ours, lambda _: True) if c.published.algorithm == REFERENCE
    )
    turkish = {name for name in _PROBLEMS if name.startswith("tr")}
    return turkish | {c.published.problem for c in references if c.kind != "agrees"}


def _is_comparable(other_frontiers: set[str], figure: Published) -> bool:
    """Under access the ends of a frontier are exact, so a share carries over to a like network."""
    like = figure.indicator == "hypervolume_share" and figure.problem in _ACCESS
    return like or figure.problem not in other_frontiers


def _reference_settings(protocol: Protocol) -> dict[str, Any]:
    method = choice("--reference", protocol.reference or "epsilon", REFERENCES)
    if method != "epsilon":
        protocol.refuse("hub", ("levels", "level_time_limit"), " It needs --reference epsilon.")
    given = {"method": method, "levels": protocol.levels, "level_time_limit": protocol.level_time_limit}
    return {name: value for name, value in given.items() if value is not None}


def _orders(case: HubCase, algorithm: Algorithm, protocol: Protocol) -> list[Order]:
    if not algorithm.runs_on(case.name):
        return []
    parameters = {**protocol.set, **algorithm.settings.get("set", {})}
    seeds = protocol.seed_range(5)
    if algorithm.name == _LONG:
        parameters["loc_generations"] = 1000 * len(case.problem.network)
        seeds = protocol.seed_range(1) if protocol.algorithms else range(1)
    settings = {**algorithm.settings, "method": "fwea", "set": parameters}
    hub_parameters(case.problem, run_options(settings))  # refuses a misspelt one now, not once a run
    return case.add_runs(algorithm.label, seeds, settings)


def _lq_section(runner: Runner, out: Path) -> list[Block]:
    figures = [
        FitRequest(title, build_problem(settings), [tuple(hubs.split()) for hubs in hub_sets])
        for title, (settings, hub_sets) in _FIGURES.items()
    ]
    charts, rows = [], []
    for figure, fits in zip(figures, fit_all(figures, runner, out), strict=True):
        charts.append(fit_chart(figure.name, figure.problem, fits))
        rows += [row for fit in fits for row in _lq_rows(figure.problem.objective, fit)]
    note = (
        f"{FIT_NOTE} The thesis does not say which points it took from a family or a curve, so these "
        "figures get no verdict. What carries over is how much closer the curve is than the line."
    )
    table = Table("Table 4.1: Lq curves", ["Objective", "Source", *FIT_COLUMNS], rows, note=note)
    return [Heading("Families and their Lq curves"), SideBySide(charts), table]


def _lq_rows(objective: str, fit: Fit) -> list[list[Cell]]:
    ours = fit.row()
    theirs = [figure.mean for figure in published() if figure.problem == " ".join([objective, *fit.hubs])]
    return [[objective, "ours", *ours], [objective, "thesis", ours[0], None, *theirs]]
