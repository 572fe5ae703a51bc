"""What each release offered programs must still be there. Its record is never edited."""

import inspect
import json
from pathlib import Path

import pytest
import typer

import hubopt
from hubopt.cli.main import app

RECORDS = sorted(Path(__file__).parent.glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_its_names_and_arguments_remain(release):
    assert set(release["names"]) <= set(hubopt.__all__)
    for name, arguments in release["arguments"].items():
        now = inspect.signature(getattr(hubopt, name)).parameters
        positional = [argument for argument in arguments if not argument.startswith("*")]
        assert [key for key, one in now.items() if one.kind != one.KEYWORD_ONLY][
            : len(positional)
        ] == positional
        released = {argument.removeprefix("*") for argument in arguments}
        assert released <= now.keys(), name
        assert all(now[added].default is not inspect.Parameter.empty for added in now.keys() - released)


def test_its_attributes_remain(release):
    frontier = hubopt.solve(hubopt.Problem(hubopt.read_network("turkey")), points=2)
    for value in (frontier.problem.network, frontier.problem, frontier, frontier.knee()):
        assert [
            name for name in release["attributes"][type(value).__name__] if not hasattr(value, name)
        ] == []


def test_its_commands_and_flags_remain(release):
    commands = typer.main.get_command(app).commands
    for name, flags in release["flags"].items():
        assert set(flags) <= {flag for parameter in commands[name].params for flag in parameter.opts}, name
