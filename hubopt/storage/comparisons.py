"""`comparison.json`: with the result folders beside it, all that the report and the exports need."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from hubopt.common.errors import InputError
from hubopt.common.files import write_text
from hubopt.common.tolerances import AGREEMENT
from hubopt.common.version import FORMAT, VERSION
from hubopt.model.comparison import (
    COMPARISON_FILE,
    Comparison,
    Outage,
    Ranked,
    Regret,
    Scenario,
    SolvedScenario,
)
from hubopt.storage.results import read_json, read_result
from hubopt.storage.summary import readable_json

Row = TypeVar("Row", Regret, Outage, Ranked)

_SCENARIO_KEYS = [field.name for field in dataclasses.fields(Scenario) if field.name != "frontier"]
_SETTING_KEYS = ("p", "within", "runners_up_percent")


def records(rows: Iterable[Row]) -> list[dict[str, Any]]:
    return [row._asdict() for row in rows]


def rows_of(kind: type[Row], stored: Iterable[Mapping[str, Any]]) -> tuple[Row, ...]:
    def value(row: Mapping[str, Any], key: str) -> Any:
        if not isinstance(row[key], kind.__annotations__[key] | int):
            raise ValueError(f"{key} can't be {row[key]!r}")
        return row[key]

    return tuple(kind(tuple(row["hubs"]), *(value(row, key) for key in kind._fields[1:])) for row in stored)


def write_comparison(comparison: Comparison, folder: Path) -> None:
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "settings": {key: getattr(comparison, key) for key in _SETTING_KEYS},
        "scenarios": [{key: getattr(one, key) for key in _SCENARIO_KEYS} for one in comparison.scenarios],
        "regret": records(comparison.regret),
        "outages": records(comparison.outages),
        "runners_up": records(comparison.runners_up),
    }
    write_text(folder / COMPARISON_FILE, readable_json(summary))


def _file(path: str | os.PathLike[str]) -> Path:
    return Path(path) / COMPARISON_FILE if Path(path).is_dir() else Path(path)


def is_comparison(path: str | os.PathLike[str]) -> bool:
    """Whether this is a comparison's folder or its JSON file, rather than the result of one solve."""
    return _file(path).is_file() and "scenarios" in read_json(_file(path))


def read_comparison(path: str | os.PathLike[str]) -> Comparison:
    file = _file(path)
    stored = read_json(file)
    try:
        comparison = Comparison(
            tuple(_scenario(entry, file.parent) for entry in stored["scenarios"]),
            rows_of(Regret, stored["regret"]),
            rows_of(Outage, stored["outages"]),
            rows_of(Ranked, stored["runners_up"]),
            **{key: stored["settings"][key] for key in _SETTING_KEYS},
        )
        _check_agreement(comparison)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"{file} is damaged or was edited ({error}). Run hubopt compare again.") from error
    return comparison


def _scenario(entry: Mapping[str, Any], folder: Path) -> Scenario:
    fields, result = {key: entry[key] for key in _SCENARIO_KEYS}, entry["result"]
    if not isinstance(entry["settings"]["p"], int):
        raise ValueError("p is not a whole number")
    if result is None:
        return Scenario(**fields, frontier=None)
    if Path(result).name != result or result == "..":
        raise ValueError(f'"{result}" is not a folder beside it')
    return SolvedScenario(**fields, frontier=read_result(folder / result))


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
