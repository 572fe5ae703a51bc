import re
import tomllib
from pathlib import Path

import hubopt

MANUAL = Path(__file__).parents[2] / "docs" / "scenarios.md"


def first_block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_worked_example_ends_in_the_findings_that_the_manual_shows():
    comparison = hubopt.compare({**tomllib.loads(first_block("toml")), "runners_up": 0})
    assert " ".join(comparison.findings).split() == first_block("text").split()
    cheapest = comparison.tables["scenarios"].cheapest_hubs
    assert comparison.tables["hub_sets"].query("p == 4").hubs.iloc[0] not in set(cheapest)


def test_the_findings_name_the_best_choice_without_a_scenario_that_bars_it():
    scenarios = {"no-ankara": {"forbid": "Ankara"}, "later": {"demand": 2}}
    comparison = hubopt.compare(
        {"network": "turkey", "p": 3, "transfer": 0.6, "scenarios": scenarios}, jobs=1
    )
    choice, aside = comparison.findings[0].split("If you can set “no-ankara” aside, take ")
    assert "Ankara" not in choice
    assert aside.startswith("Ankara in place of Konya: in the other scenarios that is the cheapest.")
