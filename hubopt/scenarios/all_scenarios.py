"""Solving a file's scenarios, and pricing their hub sets against each other."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

from hubopt.model.comparison.changes import plain_setting
from hubopt.model.comparison.results import Comparison, Outage, Ranked, Scenario, SolvedScenario
from hubopt.model.comparison.standings import standings
from hubopt.runner.running import Runner
from hubopt.runner.runs import Outcome, Run
from hubopt.scenarios.one_scenario import Extras, PageWriter, solve_scenario
from hubopt.scenarios.outages import outages_of
from hubopt.scenarios.problems import PreparedScenario, prepare_scenarios
from hubopt.scenarios.regret import known_hub_sets, regret_rows
from hubopt.scenarios.scenario_file import ScenarioFile
from hubopt.solvers.search.least_cost import LeastCosts
from hubopt.storage.comparisons import read_alternatives
from hubopt.storage.results import read_result


def run_scenarios(
    file: ScenarioFile, runner: Runner, folder: Path, write_page: PageWriter | None
) -> Comparison:
    prepared, options = prepare_scenarios(file, runner.progress), file.options
    extras = Extras(options["runners_up"], options["runners_up_percent"] / 100, options["within"], write_page)
    scenarios = _solve(prepared, extras, runner, folder)
    efficient = known_hub_sets(scenarios).values()
    regret, outages, runners_up = [], list[Outage](), list[Ranked]()
    for done, (one, scenario) in enumerate(zip(prepared, scenarios, strict=True)):
        runner.cancel.check()
        runner.progress.update("Pricing each hub set in each scenario", done / len(prepared))
        its_outages, ranked = read_alternatives(folder / scenario.result) if scenario.result else ((), ())
        problem = one.problem or one.today
        costs = (
            LeastCosts(problem, scenario.frontier.designs if scenario.frontier else ()) if problem else None
        )
        regret += regret_rows(scenario, efficient, costs, ranked)
        outages += its_outages
        runners_up += ranked
    p = file.top.get("p", prepared[0].network.defaults.p)
    rows = tuple(regret), tuple(outages), tuple(runners_up)
    return _with_outages_of_the_safest(
        Comparison(scenarios, *rows, plain_setting(p), options["within"], options["runners_up_percent"])
    )


def _solve(
    prepared: Sequence[PreparedScenario], extras: Extras, runner: Runner, folder: Path
) -> tuple[Scenario, ...]:
    runs = {
        one: Run(name, folder / one.folder, solve_scenario, (name, one.problem, one.options, extras))
        for one in prepared
        if one.problem and (name := one.variant.name)
    }
    outcomes = dict(zip(runs, runner.perform(list(runs.values()), task="Scenarios"), strict=True))
    return tuple(
        _scenario(one, outcomes.get(one, Outcome("infeasible", one.refusal)), folder) for one in prepared
    )


def _scenario(one: PreparedScenario, outcome: Outcome, folder: Path) -> Scenario:
    variant, settings = one.variant, one.recorded_settings()
    origin = plain_setting(variant.changes), variant.series
    if outcome.status != "done":
        return Scenario(variant.name, settings, outcome.status, None, *origin, outcome.message, None)
    frontier = read_result(folder / one.folder)
    return SolvedScenario(variant.name, settings, str(frontier.status), one.folder, *origin, "", frontier)


def _with_outages_of_the_safest(comparison: Comparison) -> Comparison:
    """The hub set of least regret needs its outages also in the scenarios where it is not efficient."""
    known, added = {(row.scenario, frozenset(row.hubs)) for row in comparison.outages}, []
    for p in comparison.hub_counts:
        safest = standings(comparison, p)[0]
        for name in safest.regrets:
            if (name, frozenset(safest.hubs)) not in known:
                added += outages_of(safest.hubs, name, LeastCosts(comparison.solved[name].frontier.problem))
    return dataclasses.replace(comparison, outages=(*comparison.outages, *added))
