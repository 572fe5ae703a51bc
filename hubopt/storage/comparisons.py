"""`comparison.json`: with the result folders beside it, all that the report and the exports need."""

import os
from collections.abc import Iterable
from pathlib import Path

from hubopt.common.errors import InputError
from hubopt.common.files import REPORT_FILE
from hubopt.common.tolerances import AGREEMENT
from hubopt.common.version import FORMAT, VERSION
from hubopt.model.comparison.results import Comparison, Outage, Ranked
from hubopt.model.frontier import Frontier
from hubopt.storage import format_1
from hubopt.storage.json_files import read_json, write_json
from hubopt.storage.results import read_result
from hubopt.storage.writer import fields_of, records

COMPARISON_FILE, WORKBOOK_FILE = "comparison.json", "comparison.xlsx"
OWN_FILES = COMPARISON_FILE, REPORT_FILE, WORKBOOK_FILE
_ALTERNATIVES_FILE = "alternatives.json"


def write_comparison(comparison: Comparison, folder: Path) -> None:
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "settings": fields_of(comparison, format_1.COMPARISON),
        "scenarios": [fields_of(one, format_1.SCENARIO) for one in comparison.scenarios],
        "regret": records(comparison.regret),
        "outages": records(comparison.outages),
        "runners_up": records(comparison.runners_up),
    }
    write_json(folder / COMPARISON_FILE, summary)


def write_alternatives(outages: Iterable[Outage], ranked: Iterable[Ranked], folder: Path) -> None:
    """One scenario's outages and runners-up, kept beside its result for a second start."""
    content = {"format": FORMAT, "outages": records(outages), "runners_up": records(ranked)}
    write_json(folder / _ALTERNATIVES_FILE, content)


def read_alternatives(folder: Path) -> tuple[tuple[Outage, ...], tuple[Ranked, ...]]:
    stored = read_json(folder / _ALTERNATIVES_FILE)
    return format_1.read_rows(Outage, stored["outages"]), format_1.read_rows(Ranked, stored["runners_up"])


def _file(path: str | os.PathLike[str]) -> Path:
    return Path(path) / COMPARISON_FILE if Path(path).is_dir() else Path(path)


def is_comparison(path: str | os.PathLike[str]) -> bool:
    """Whether this is a comparison's folder or its JSON file, rather than the result of one solve."""
    return _file(path).is_file() and "scenarios" in read_json(_file(path))


def read_comparison(path: str | os.PathLike[str]) -> Comparison:
    file = _file(path)
    stored = read_json(file)

    def result_in(name: str) -> Frontier:
        if Path(name).name != name or name == "..":
            raise ValueError(f'"{name}" is not a folder beside it')
        return read_result(file.parent / name)

    try:
        comparison = format_1.read_comparison(stored, result_in)
        _check_agreement(comparison)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"{file} is damaged or was edited ({error}). Run hubopt compare again.") from error
    return comparison


def _check_agreement(comparison: Comparison) -> None:
    """A later run that was cut short leaves newer results beside the older comparison."""
    costs = {(row.scenario, frozenset(row.hubs)): row.cost for row in comparison.regret}
    for scenario in comparison.solved.values():
        cheapest = scenario.frontier.designs[0]
        listed = costs.get((scenario.name, frozenset(cheapest.hubs)))
        rounded = scenario.frontier.problem.limit or scenario.status != "proven"
        if (
            listed is None
            or listed > cheapest.cost
            or (listed < cheapest.cost * (1 - AGREEMENT) and not rounded)
        ):
            raise ValueError(f'the result of "{scenario.name}" is not the one that was compared')
    unknown = {row.scenario for row in comparison.outages} | {row.scenario for row in comparison.runners_up}
    if unknown := unknown - set(comparison.solved):
        raise ValueError(f'"{min(unknown)}" has no result')
