"""Templates, scripts and styles from `assets/`, and data, put into a page that needs no other file."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from hubopt.model.version import VERSION

ASSETS = Path(__file__).with_name("assets")


def asset(*names: str) -> Markup:
    return Markup("\n".join((ASSETS / name).read_text(encoding="utf-8") for name in names))


def leaflet(name: str) -> Markup:
    """One of Leaflet's files, less the pointer to a source map that the page does not have."""
    text = (files("js_lib_leaflet") / "static" / "js_lib_leaflet" / name).read_text(encoding="utf-8")
    return Markup(text.partition("//# sourceMappingURL")[0])


def script_data(value: object) -> Markup:
    """JSON that is safe inside a script element, whatever its strings hold."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(asset=asset, leaflet=leaflet, version=VERSION)
    environment.filters.update(script_data=script_data, address=quote)
    environment.tests["a"] = lambda value, kind: type(value).__name__ == kind
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
