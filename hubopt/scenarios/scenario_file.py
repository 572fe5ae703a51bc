"""A scenario file as a list of variants, each with all its settings. Nothing is read or solved here."""

import dataclasses
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hubopt.common.checks import amount, file_path, flag, known_keys, whole_number
from hubopt.common.errors import InputError, located
from hubopt.common.settings_file import check_format, read_toml, sweep_combinations, underscored
from hubopt.common.version import FORMAT
from hubopt.instances.settings import NETWORK_KEYS, PROBLEM_KEYS
from hubopt.scenarios.demand import demand_changes
from hubopt.solvers.options import Options

BASE = "base"
OPTION_KEYS = tuple(field.name for field in dataclasses.fields(Options))
_ADDED_RULES = {"also_require": "require", "also_forbid": "forbid"}
_SCENARIO_KEYS = (*NETWORK_KEYS, *PROBLEM_KEYS, *OPTION_KEYS, *_ADDED_RULES, "demand")
_MOST_RUNNERS_UP = 1000


@dataclass(frozen=True, kw_only=True)
class ComparisonOptions:
    """The settings of the comparison as a whole, which only the top of the file may give."""

    runners_up: int = 3
    runners_up_percent: float = 5.0
    within: float | None = None
    out: str | None = None
    no_report: bool = False
    json: bool = False
    quiet: bool = False

    def __post_init__(self) -> None:
        if whole_number("runners_up", self.runners_up) > _MOST_RUNNERS_UP:
            raise InputError(f"runners_up can be at most {_MOST_RUNNERS_UP:,}, not {self.runners_up:,}.")
        amount("runners_up_percent", self.runners_up_percent)
        if self.within is not None:
            amount("within", self.within)
        if not isinstance(self.out, str | os.PathLike | None):
            raise InputError(f"out must be the name of a folder, not {self.out!r}.")
        for name in ("no_report", "json", "quiet"):
            flag(name, getattr(self, name))


_COMPARISON_KEYS = tuple(field.name for field in dataclasses.fields(ComparisonOptions))


@dataclass(frozen=True, eq=False)
class Variant:
    """`changes` set it apart from the top. Variants of one `series` differ in nothing but p."""

    name: str
    series: str
    changes: Mapping[str, Any]
    settings: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class ScenarioFile:
    """`label` names it in messages, and its paths start from `folder`."""

    label: str
    folder: Path
    top: Mapping[str, Any]
    variants: tuple[Variant, ...]
    options: ComparisonOptions

    @property
    def out(self) -> Path | None:
        return None if self.options.out is None else self.folder / file_path("out", self.options.out)


def read_scenario_file(source: str | os.PathLike[str] | Mapping[str, Any]) -> ScenarioFile:
    if isinstance(source, Mapping):
        label, folder, content = "The settings", Path(), dict(source)
        check_format(content.pop("format", FORMAT), where=label)
    elif isinstance(source, str | os.PathLike):
        path = file_path("scenarios", source)
        label, folder, content = str(source), path.parent, read_toml(path)
    else:
        raise InputError(f"compare takes a TOML file or a mapping of settings, not {type(source).__name__}.")
    top = underscored(content, where=label)
    known_keys(top, (*_SCENARIO_KEYS, *_COMPARISON_KEYS, "scenarios", "sweep"), where=label)
    with located(label):
        options = ComparisonOptions(**{key: top.pop(key) for key in _COMPARISON_KEYS if key in top})
        if top.get("p") is not None:  # a sweep may hide it from every problem
            whole_number("p", top["p"], least=1)
    combinations = sweep_combinations(top.pop("sweep", {}), where=f"{label}, [sweep]")
    _check_keys(combinations[0], where=f"{label}, [sweep]")
    named = _named_scenarios(top.pop("scenarios", {}), combinations[0], label)
    top = _with_added_rules(top)
    variants = _variants(top, named, combinations)
    names = set()
    for variant in variants:
        if variant.name in names:
            raise InputError(
                f'{label}: two scenarios are named "{variant.name}". List each swept value once.'
            )
        names.add(variant.name)
    return ScenarioFile(label, folder, top, tuple(variants), options)


def _check_keys(settings: Mapping[str, Any], *, where: str) -> None:
    if misplaced := [key for key in settings if key in (*_COMPARISON_KEYS, "sweep")]:
        raise InputError(f"{where}: {misplaced[0]} holds for the whole comparison. Move it to the top.")
    known_keys(settings, _SCENARIO_KEYS, where=where)


def _named_scenarios(tables: object, swept: Mapping[str, Any], label: str) -> dict[str, dict[str, Any]]:
    if not isinstance(tables, Mapping):
        raise InputError(f"{label}: give each scenario a table of its own, as in [scenarios.east-grows].")
    named: dict[str, dict[str, Any]] = {BASE: {}}
    for key, table in tables.items():
        name, where = str(key), f'{label}, scenario "{key}"'
        if not name.strip():
            raise InputError(f"{label}: a scenario has no name. Give it one, as in [scenarios.east-grows].")
        changes = underscored(table, where=where)
        if name == BASE and changes:
            raise InputError(f'{where}: the settings at the top are "{BASE}". Give this one another name.')
        _check_keys(changes, where=where)
        if both := [setting for setting in changes if setting in swept]:
            raise InputError(f"{where}: {both[0]} is also swept. Take it out of the scenario or of [sweep].")
        named[name] = changes
    return named


def _variants(
    top: Mapping[str, Any], named: Mapping[str, Mapping[str, Any]], combinations: list[dict[str, Any]]
) -> list[Variant]:
    variants, first_names = [], dict[str, str]()
    for name, own in named.items():
        apart_from_p = json.dumps(
            sorted((key, value) for key, value in own.items() if key != "p"), default=id
        )
        series = first_names.setdefault(apart_from_p, name)
        for swept in combinations:
            parts = {key: f"{key}={setting_text(key, value)}" for key, value in swept.items()}
            others = [part for key, part in parts.items() if key != "p"]
            changes = {**own, **swept}
            settings = _with_added_rules({**top, **changes})
            variants.append(
                Variant(",".join([name, *parts.values()]), ",".join([series, *others]), changes, settings)
            )
    return variants


def _with_added_rules(settings: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(settings)
    for added, rule in _ADDED_RULES.items():
        if added in merged:
            merged[rule] = [*_as_list(merged.get(rule)), *_as_list(merged.pop(added))]
    return merged


def _as_list(sites: object) -> list[object]:
    return [] if sites is None else list(sites) if isinstance(sites, list | tuple | set) else [sites]


def plain_setting(value: Any) -> Any:
    """The value as JSON can hold it. A network or a table that Python handed over is only named."""
    if isinstance(value, Mapping):
        return {str(key): plain_setting(member) for key, member in value.items()}
    if isinstance(value, list | tuple | set):
        return [plain_setting(member) for member in value]
    if getattr(value, "shape", None) == ():
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return (
        value if isinstance(value, str | int | float | None) else str(getattr(value, "name", None) or "table")
    )


def setting_text(key: str, value: object) -> str:
    """A value as it stands in a scenario's name."""
    value = plain_setting(value)
    if key == "demand" and value:
        changes = (
            [change[part] for part in ("factor", "nodes") if part in change]
            for change in demand_changes(value)
        )
        return " and ".join(" at ".join(map(_text, parts)) for parts in changes)
    return _text(value)


def _text(value: object) -> str:
    if isinstance(value, dict):
        return " ".join(f"{key}:{_text(member)}" for key, member in value.items()) or "none"
    if isinstance(value, list):
        return "+".join(map(_text, value)) or "none"
    return str(value).lower() if isinstance(value, bool | None) else str(value)
