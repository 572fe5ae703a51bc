"""The front door: solve a file's scenarios, price their hub sets against each other, and write it all."""

import dataclasses
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from hubopt.common.checks import file_path
from hubopt.common.files import REPORT_FILE, check_writable
from hubopt.model.comparison import WORKBOOK_FILE, Comparison, Outage, Ranked, Scenario, SolvedScenario
from hubopt.model.frontier import Frontier
from hubopt.model.standings import standings
from hubopt.reports.blocks.tables import Table, plain
from hubopt.reports.comparison.caveats import caveats
from hubopt.reports.comparison.findings import findings
from hubopt.reports.comparison.page import write_comparison_report
from hubopt.reports.comparison.tables import TABLES
from hubopt.reports.export.workbook import write_workbook
from hubopt.runner.running import Runner
from hubopt.runner.runs import Outcome, Run
from hubopt.scenarios.outages import outages_of
from hubopt.scenarios.planning import PreparedScenario, plan_scenarios
from hubopt.scenarios.regret import known_hub_sets, regret_rows
from hubopt.scenarios.scenario_file import ScenarioFile, plain_setting, read_scenario_file
from hubopt.scenarios.solving import Extras, read_alternatives, solve_scenario
from hubopt.solvers.search.least_cost import LeastCosts
from hubopt.storage.comparisons import write_comparison
from hubopt.storage.results import read_result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonResult:
    """`frontiers` are those of the scenarios that have a result, by name. `tables` are the workbook's."""

    findings: tuple[str, ...]
    frontiers: Mapping[str, Frontier]
    tables: Mapping[str, "pd.DataFrame"]

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.frontiers)} of {len(self.tables['scenarios'])} scenarios solved>"

    def _repr_html_(self) -> str:
        return self.tables["scenarios"].to_html(max_rows=30, notebook=True)


def compare(
    scenarios: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> ComparisonResult:
    """Solve and compare the scenarios of a TOML file, or of a mapping with the same keys.

    With `out`, write there what `hubopt compare` writes, and reuse the scenarios that have not changed.
    A mistake in the settings raises InputError before anything is solved. An impossible scenario raises
    nothing: `tables["scenarios"]` says why it has no result.
    """
    file, runner = read_scenario_file(scenarios), Runner(jobs=jobs, scheduler=scheduler)
    if folder := file.out if out is None else file_path("out", out):
        comparison = run_comparison(file, runner, folder)
    else:
        with tempfile.TemporaryDirectory(prefix="hubopt-") as scratch:
            comparison = _gather(file, runner, Path(scratch), reports=False)
    return ComparisonResult(
        (*findings(comparison), *caveats(comparison)),
        MappingProxyType({name: scenario.frontier for name, scenario in comparison.solved.items()}),
        MappingProxyType({name: _frame(table(comparison)) for name, table in TABLES.items()}),
    )


def _frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    columns = [re.sub(r"\W+", "_", name.lower()) for name in table.names]
    return pd.DataFrame([list(map(plain, row)) for row in table.rows], columns=columns)


def run_comparison(file: ScenarioFile, runner: Runner, folder: Path) -> Comparison:
    check_writable(folder)
    comparison = _gather(file, runner, folder, reports=not file.options.no_report)
    runner.progress.update("Writing the report")
    write_comparison(comparison, folder)
    write_workbook([table(comparison) for table in TABLES.values()], folder / WORKBOOK_FILE)
    if file.options.no_report:
        for place in (folder, *(folder / scenario.result for scenario in comparison.solved.values())):
            (place / REPORT_FILE).unlink(missing_ok=True)  # it would show an earlier result
    else:
        write_comparison_report(comparison, folder / REPORT_FILE, folder)
    return comparison


def _gather(file: ScenarioFile, runner: Runner, folder: Path, *, reports: bool) -> Comparison:
    plans, options = plan_scenarios(file, runner.progress), file.options
    extras = Extras(options.runners_up, options.runners_up_percent / 100, options.within, reports)
    scenarios = _solve(plans, extras, runner, folder)
    efficient = known_hub_sets(scenarios).values()
    regret, outages, runners_up = [], list[Outage](), list[Ranked]()
    for done, (plan, scenario) in enumerate(zip(plans, scenarios, strict=True)):
        runner.progress.update("Pricing each hub set in each scenario", done / len(plans))
        its_outages, ranked = read_alternatives(folder / scenario.result) if scenario.result else ((), ())
        problem = plan.problem or plan.today
        costs = (
            LeastCosts(problem, scenario.frontier.designs if scenario.frontier else ()) if problem else None
        )
        regret += regret_rows(scenario, efficient, costs, ranked)
        outages += its_outages
        runners_up += ranked
    p = file.top.get("p", plans[0].network.defaults.p)
    rows = tuple(regret), tuple(outages), tuple(runners_up)
    return _with_outages_of_the_safest(
        Comparison(scenarios, *rows, plain_setting(p), options.within, options.runners_up_percent)
    )


def _solve(
    plans: Sequence[PreparedScenario], extras: Extras, runner: Runner, folder: Path
) -> tuple[Scenario, ...]:
    runs = {}
    for plan in plans:
        name = plan.variant.name
        if plan.problem:
            runs[plan] = Run(
                name, folder / plan.folder, solve_scenario, (name, plan.problem, plan.options, extras)
            )
    outcomes = dict(zip(runs, runner.perform(list(runs.values()), task="Scenarios"), strict=True))
    return tuple(
        _scenario(plan, outcomes.get(plan, Outcome("infeasible", plan.refusal)), folder) for plan in plans
    )


def _scenario(plan: PreparedScenario, outcome: Outcome, folder: Path) -> Scenario:
    variant, settings = plan.variant, plan.recorded_settings()
    origin = plain_setting(variant.changes), variant.series
    if outcome.status != "done":
        return Scenario(variant.name, settings, outcome.status, None, *origin, outcome.message, None)
    frontier = read_result(folder / plan.folder)
    return SolvedScenario(variant.name, settings, str(frontier.status), plan.folder, *origin, "", frontier)


def _with_outages_of_the_safest(comparison: Comparison) -> Comparison:
    """The hub set of least regret needs its outages also in the scenarios where it is not efficient."""
    known, added = {(row.scenario, frozenset(row.hubs)) for row in comparison.outages}, []
    for p in comparison.hub_counts:
        safest = standings(comparison, p)[0]
        for name in safest.regrets:
            if (name, frozenset(safest.hubs)) not in known:
                added += outages_of(safest.hubs, name, LeastCosts(comparison.solved[name].frontier.problem))
    return dataclasses.replace(comparison, outages=(*comparison.outages, *added))
