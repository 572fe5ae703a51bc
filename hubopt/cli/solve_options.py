"""The options that `solve` and `evaluate` share. One that is not given keeps the Python API's default."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from hubopt.cli.groups import given_values, options_in
from hubopt.common.errors import InputError

_question, _costs, _sites, _method, _output = map(
    options_in, ("Question", "Costs", "Sites", "Method", "Output")
)


def assignments(option: str, texts: list[str], example: str) -> dict[str, float | bool | str]:
    """`NAME=VALUE` options, with each value as the number or truth value that it spells."""
    values: dict[str, float | bool | str] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f'{option} takes NAME=VALUE, as in {option} {example}; not "{text}".')
        if name in values:
            raise InputError(f"{option} is given twice for {name}.")
        values[name] = _typed(value)
    return values


def _typed(text: str) -> float | bool | str:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


@dataclass(frozen=True)
class ProblemOptions:
    p: Annotated[
        int | None, _question("The number of hubs. Needed unless the network has its own.", "N", "-p")
    ] = None
    objective: Annotated[
        str | None, _question("What to trade against cost: access (default) or congestion.", "NAME")
    ] = None
    limit: Annotated[
        list[str] | None,
        _question("Keep designs at or under a value, as in congestion=1.", "OBJECTIVE=VALUE"),
    ] = None
    capacities: Annotated[
        str | None, _question("loose, tight, generated or a table. Default: the nodes' own.", "WHICH")
    ] = None
    split: Annotated[bool, _question("Let a pair's flow take several routes.", None, "--split")] = False
    collection: Annotated[float | None, _costs("Rate from origin to first hub. Default 1; AP 3.", "RATE")] = (
        None
    )
    transfer: Annotated[float | None, _costs("Rate between hubs. Default 0.75.", "RATE")] = None
    distribution: Annotated[
        float | None, _costs("Rate from last hub to destination. Default 1; AP 2.", "RATE")
    ] = None
    unit_cost: Annotated[
        float | None, _costs("Multiplies all three rates, to give money. Default 1.", "X")
    ] = None
    fixed_costs: Annotated[
        str | None,
        _costs(
            "The cost of a hub: a number, loose, tight or a table. Default: the nodes' own, else 0.", "WHICH"
        ),
    ] = None
    money_unit: Annotated[str | None, _costs("A label for money, such as EUR.", "LABEL")] = None
    flow_unit: Annotated[str | None, _costs("A label for flow, such as parcels.", "LABEL")] = None
    distance_unit: Annotated[str | None, _costs("A label for distance, such as km.", "LABEL")] = None
    require: Annotated[
        list[str] | None, _sites("Sites that must be hubs, by id or name. Repeatable.", "A,B")
    ] = None
    forbid: Annotated[list[str] | None, _sites("Sites that must not be hubs.", "A,B")] = None
    candidates: Annotated[
        list[str] | None, _sites("The only sites that may be hubs, beside the required.", "A,B")
    ] = None
    current: Annotated[list[str] | None, _sites("Today's hubs, to compare with.", "A,B")] = None
    max_changes: Annotated[int | None, _sites("Open at most this many hubs beyond today's.", "K")] = None

    def settings(self) -> dict[str, Any]:
        return given_values(self) | {"limit": assignments("--limit", self.limit or [], "congestion=1")}


@dataclass(frozen=True)
class MethodOptions:
    method: Annotated[
        str | None,
        _method("auto (default: a proof if one fits in time, else fwea), branch, epsilon or fwea.", "NAME"),
    ] = None
    points: Annotated[
        int | None, _method("At most this many designs; 0 for all, up to 20,000. Default 200.", "N")
    ] = None
    time_limit: Annotated[
        float | None,
        _method("Stop and keep the best found; 0 for none. Default: 60 for auto, else none.", "SECONDS"),
    ] = None
    levels: Annotated[int | None, _method("epsilon: even levels; 0 for every point. Default 100.", "N")] = (
        None
    )
    level_time_limit: Annotated[
        float | None,
        _method("epsilon: the time cap of one level; 0 for none. Default 5; full 60.", "SECONDS"),
    ] = None
    formulation: Annotated[str | None, _method("epsilon: families (default) or full.", "NAME")] = None
    solver: Annotated[str | None, _method("epsilon: cbc (default) or highs.", "NAME")] = None
    preset: Annotated[str | None, _method("fwea: tuned (default) or thesis.", "NAME")] = None
    set: Annotated[list[str] | None, _method("fwea: change one parameter. Repeatable.", "NAME=VALUE")] = None
    seed: Annotated[int | None, _method("The seed of random choices. Default 0.", "N")] = None
    threads: Annotated[int | None, _method("Default: all cores.", "N")] = None

    def settings(self) -> dict[str, Any]:
        return given_values(self) | {"set": assignments("--set", self.set or [], "beta=0.5")}


@dataclass(frozen=True)
class OutputOptions:
    out: Annotated[Path | None, _output("The result folder. Default: one under results/.", "FOLDER")] = None
    no_report: Annotated[bool, _output("Don't write report.html.", None, "--no-report")] = False
    json: Annotated[bool, _output("Print result.json instead of the table.", None, "--json")] = False
    quiet: Annotated[bool, _output("Show no progress.", None, "--quiet")] = False
    write_model: Annotated[
        Path | None,
        _output("Write the MIP as .mps or .lp instead of solving; --limit sets its level.", "FILE"),
    ] = None
