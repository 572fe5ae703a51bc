"""Options that several commands share, declared once as the fields of a dataclass."""

import dataclasses
import inspect
from collections.abc import Callable
from typing import Any

import typer


def options_in(panel: str) -> Callable[..., Any]:
    """A maker of the options that stand in one panel of the help. A flag gives its name, not a metavar."""

    def option(help: str, metavar: str | None = None, *names: str) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False)

    return option


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer must see it: each dataclass parameter replaced by its fields."""
    parameters = inspect.signature(command).parameters
    groups = {
        name: parameter.annotation
        for name, parameter in parameters.items()
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation)
    }
    flat = [
        member.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in parameters.items()
        for member in (inspect.signature(groups[name]).parameters.values() if name in groups else [parameter])
    ]

    def call(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in dataclasses.fields(group)})
        try:
            command(**given)
        except KeyboardInterrupt:
            raise SystemExit(130) from None

    call.__doc__ = command.__doc__
    call.__annotations__ = {member.name: member.annotation for member in flat}
    vars(call)["__signature__"] = inspect.Signature(flat)
    return call


def given_values(group: Any) -> dict[str, Any]:
    """The options that the user gave, by name, so that the others keep the defaults of the Python API."""
    return {name: value for name, value in vars(group).items() if value is not None and value != []}
